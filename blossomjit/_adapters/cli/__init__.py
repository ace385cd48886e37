"""The ``blossomjit`` command."""
