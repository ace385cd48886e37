"""The few best pairs that pricing has found at each vertex."""

from typing import NamedTuple

import numpy as np

from ..jit import kernel
from ..records import Array


class Shortlist(NamedTuple):
    scores: Array  # (n, places), best first
    partners: Array  # (n, places), -1 where empty
    bar: Array  # the score that a pair must beat at each vertex


def allocate_shortlist(n: int, places: int, bar: float) -> Shortlist:
    return Shortlist(np.full((n, places), bar), np.full((n, places), -1, np.int32), np.full(n, bar))


@kernel
def offer(shortlist: Shortlist, u: int, v: int, score: float) -> None:
    """Put ``v`` on the list of ``u``, in place of the worst. The score must beat the bar."""
    scores, partners = shortlist.scores, shortlist.partners
    place = last = scores.shape[1] - 1
    while place > 0 and scores[u, place - 1] < score:
        scores[u, place], partners[u, place] = scores[u, place - 1], partners[u, place - 1]
        place -= 1
    scores[u, place], partners[u, place] = score, v
    shortlist.bar[u] = scores[u, last]
