"""Subgraphs with given degrees: their public functions, result, and work around the engines."""
