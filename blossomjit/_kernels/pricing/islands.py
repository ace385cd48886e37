"""The connected components of a list of edges."""

from ..jit import entry_point, inlined
from ..records import Array


@entry_point
def join_islands(pairs: Array, island: Array) -> None:
    """``island`` names the lowest vertex of each one's component. Add some edges to them."""
    for row in range(len(pairs)):
        first, second = _lowest(island, pairs[row, 0]), _lowest(island, pairs[row, 1])
        island[max(first, second)] = min(first, second)
    for v in range(len(island)):
        island[v] = island[island[v]]


@inlined
def _lowest(island: Array, v: int) -> int:
    while island[v] != v:
        island[v] = island[island[v]]
        v = island[v]
    return v
