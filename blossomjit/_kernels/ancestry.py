"""The smallest blossom that holds two vertices, by heavy paths, in O(log n).

It serves the search: pricing, and refining wide weights. The checkers have their own.
"""

import numpy as np

from .jit import entry_point, inlined
from .records import Array, record_type

ANCESTOR = record_type(
    total=np.int64,  # the duals of this blossom and of all around it
    parent=np.int32,  # 0, the whole graph, for a top-level blossom
    head=np.int32,  # the outermost blossom of its heavy path
    descendants=np.int32,  # the number of blossoms within it, itself included
    heavy_child=np.int32,
)


def build_ancestry(parent: Array, blossom_duals: Array) -> tuple[Array, Array]:
    """Return the innermost blossom of each vertex, and the ancestry. Blossom j is number j + 1."""
    n = len(parent) - len(blossom_duals)
    numbers = np.maximum(parent - (n - 1), 0)
    ancestry = np.zeros(len(blossom_duals) + 1, ANCESTOR)
    ancestry["parent"][1:] = numbers[n:]
    ancestry["total"][1:] = blossom_duals
    _find_heavy_paths(ancestry)
    return numbers[:n].astype(np.int32), ancestry


def shared_duals(parent: Array, blossom_duals: Array, edges: Array) -> Array:
    """Return for each edge the summed duals of the blossoms that hold both its ends."""
    totals = np.empty(len(edges), np.int64)
    _sum_shared_duals(*build_ancestry(parent, blossom_duals), edges, totals)
    return totals


@inlined
def common_blossom(ancestry: Array, first: int, second: int) -> int:
    """A parent's number is below its children's, so the higher head is never the ancestor."""
    while ancestry[first].head != ancestry[second].head:
        if ancestry[first].head < ancestry[second].head:
            first, second = second, first
        first = ancestry[ancestry[first].head].parent
    return min(first, second)


@entry_point
def _find_heavy_paths(ancestry: Array) -> None:
    for number in range(len(ancestry) - 1, 0, -1):
        blossom = ancestry[number]
        blossom.descendants += 1
        parent = ancestry[blossom.parent]
        parent.descendants += blossom.descendants
        if (
            parent.heavy_child == 0
            or blossom.descendants > ancestry[parent.heavy_child].descendants
        ):
            parent.heavy_child = number
    for number in range(1, len(ancestry)):
        blossom = ancestry[number]
        parent = ancestry[blossom.parent]
        blossom.total += parent.total
        blossom.head = parent.head if parent.heavy_child == number else number


@entry_point
def _sum_shared_duals(innermost: Array, ancestry: Array, edges: Array, totals: Array) -> None:
    for edge in range(len(edges)):
        first, second = innermost[edges[edge, 0]], innermost[edges[edge, 1]]
        totals[edge] = ancestry[common_blossom(ancestry, first, second)].total
