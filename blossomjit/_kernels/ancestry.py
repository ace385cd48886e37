"""The smallest blossom that holds two vertices, by heavy paths, in O(log n).

It serves the search: pricing, and refining wide weights. The checkers have their own.
"""

from collections.abc import Sequence

import numpy as np

from .jit import entry_point, inlined
from .records import Array, record_type

ANCESTOR = record_type(
    total=np.int64,  # the duals of this blossom and of all around it
    parent=np.int32,  # its number is lower
    head=np.int32,  # the outermost blossom of its heavy path
    descendants=np.int32,  # the number of blossoms within it, itself included
    heavy_child=np.int32,
)


def build_ancestry(forests: Sequence[tuple[Array, Array]]) -> tuple[Array, Array]:
    """Number the blossoms of some forests, each given as its ``parent`` array and its duals.

    Return the innermost blossom of each vertex in each forest, and the ancestry. Each forest gets
    one more blossom, of dual 0, that stands for the whole graph.
    """
    n = len(forests[0][0]) - len(forests[0][1])
    innermost = np.empty((n, len(forests)), np.int32)
    ancestry = np.zeros(sum(len(duals) + 1 for _, duals in forests), ANCESTOR)
    whole = 0
    for column, (parent, duals) in enumerate(forests):
        numbers = whole + np.maximum(parent - (n - 1), 0)
        innermost[:, column] = numbers[:n]
        blossoms = ancestry[whole + 1 : whole + 1 + len(duals)]
        blossoms["parent"], blossoms["total"] = numbers[n:], duals
        whole += 1 + len(duals)
    _find_heavy_paths(ancestry)
    return innermost, ancestry


def enclosing_duals(parent: Array, blossom_duals: Array) -> Array:
    """Return for each vertex the summed duals of the blossoms that hold it."""
    innermost, ancestry = build_ancestry([(parent, blossom_duals)])
    return ancestry["total"][innermost[:, 0]]


def shared_duals(parent: Array, blossom_duals: Array, edges: Array) -> Array:
    """Return for each edge the summed duals of the blossoms that hold both its ends."""
    totals = np.empty(len(edges), np.int64)
    _sum_shared_duals(*build_ancestry([(parent, blossom_duals)]), edges, totals)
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
        first, second = innermost[edges[edge, 0], 0], innermost[edges[edge, 1], 0]
        totals[edge] = ancestry[common_blossom(ancestry, first, second)].total
