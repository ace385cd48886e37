"""The weighted f-factor engine. ``docs/algorithm.md`` explains the design."""
