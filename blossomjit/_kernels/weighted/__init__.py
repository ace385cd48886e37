"""The weighted matching engine. ``docs/algorithm.md`` explains the design."""
