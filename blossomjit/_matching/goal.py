"""Which matchings compete."""

from typing import NamedTuple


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


class NoPerfectMatching(Exception):
    """The engine found a vertex that must stay unmatched. The caller finds the proof."""
