"""Pictures of matchings, their duals and their traces. Needs matplotlib, the ``plot`` extra.

Each function draws on ``ax``, or on a new figure, and returns the axes. Whatever colour shows is
also shown by lightness, width or shape.
"""

try:
    import matplotlib  # noqa: F401
except ImportError as error:
    raise ImportError("blossomjit.plot needs matplotlib: install blossomjit[plot]") from error

from ._forest import blossom_forest
from ._history import animate, dual_history
from ._plane import matching, moats

__all__ = ["animate", "blossom_forest", "dual_history", "matching", "moats"]
