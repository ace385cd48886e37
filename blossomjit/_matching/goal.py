"""Which matchings compete."""

from typing import NamedTuple

from .._arrays import Array


class Goal(NamedTuple):
    """Maximise ``sense * weight`` over the matchings of ``size`` pairs, or of any size if None.

    With ``largest``, no larger matching exists, and ``size`` is only an upper bound until the
    first solve has found it.
    """

    sense: int
    size: int | None = None
    largest: bool = False
    must_be_perfect: bool = False
    exact: bool = False  # whether float weights may leave no gap
    costs: Array | None = None  # what each vertex adds to the weight if it is left out
    by_gabow: bool = False  # whether to keep the bound of O(m + n log n) for each search


class NoPerfectMatching(Exception):
    """The engine found a vertex that must stay unmatched. The caller finds the proof."""
