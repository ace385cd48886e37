"""Exact checkers of optimality. They import no engine, and share no code with the search."""
