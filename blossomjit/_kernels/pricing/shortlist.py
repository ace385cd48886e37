"""The pairs that pricing has found: the few best at each vertex, or else all of them."""

from typing import NamedTuple

import numpy as np

from ..jit import kernel
from ..records import Array


class Shortlist(NamedTuple):
    scores: Array  # (n, places); with no places, every pair goes to ``pairs``
    partners: Array  # (n, places), -1 where empty
    bar: Array  # the score that a pair must beat at each vertex
    pairs: Array  # row 0 counts those offered, which may be more than fit in the other rows


def allocate_shortlist(n: int, places: int, room: int, bar: float) -> Shortlist:
    return Shortlist(
        np.full((n, places), bar),
        np.full((n, places), -1, np.int32),
        np.full(n, bar),
        np.zeros((room + 1, 2), np.int64),
    )


@kernel
def offer(shortlist: Shortlist, u: int, v: int, score: float) -> None:
    """Put ``v`` on the list of ``u``, in place of the worst. The score must beat the bar."""
    scores, places = shortlist.scores, shortlist.scores.shape[1]
    if places == 0:
        if u < v:
            shortlist.pairs[0, 0] += 1
            row = shortlist.pairs[0, 0]
            if row < len(shortlist.pairs):
                shortlist.pairs[row, 0], shortlist.pairs[row, 1] = u, v
        return
    place = places - 1  # the list is sorted, best first
    while place > 0 and scores[u, place - 1] < score:
        scores[u, place] = scores[u, place - 1]
        shortlist.partners[u, place] = shortlist.partners[u, place - 1]
        place -= 1
    scores[u, place], shortlist.partners[u, place] = score, v
    shortlist.bar[u] = scores[u, places - 1]
