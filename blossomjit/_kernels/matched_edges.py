"""Finding the edges of a matching that an engine knows only as pairs of vertices."""

import numpy as np

from .jit import entry_point
from .records import Array


def matched_edges(edges: Array, preference: Array, mate: Array) -> Array:
    """Return an edge for each pair, by lower end; of parallel ones, the first most preferred."""
    chosen = np.empty(len(mate), np.int64)
    return chosen[: choose_edges(edges, preference, mate, chosen)]


@entry_point
def choose_edges(edges: Array, preference: Array, mate: Array, chosen: Array) -> int:
    for v in range(len(mate)):
        chosen[v] = -1
    for edge in range(len(edges)):
        u, v = edges[edge, 0], edges[edge, 1]
        if mate[u] == v:
            rival = chosen[min(u, v)]
            if rival < 0 or preference[edge] > preference[rival]:
                chosen[min(u, v)] = edge
    count = 0
    for v in range(len(mate)):
        chosen[count] = chosen[v]
        count += chosen[v] >= 0
    return count
