"""The ways in from outside Python code: the command line, and NetworkX."""
