"""Where two branches part, in O(1), in a tree that gains leaves in O(log² n) each, amortised.

The tree is cut into paths that follow the largest child. The *class* of a path is the logarithm of
the size of its top's subtree, to base √2. That subtree is cut up anew whenever its class rises.
Between two such times a side branch stays below 0.65 of its size, and so is of a lower class.

A node's *address* names the paths from the root to it, in two words. ``classes`` has a bit for the
class of each. In ``numbers``, the bits from a path's class up to that of the path above tell it
from that path's other branches of its class; they suffice because those branches are disjoint. So
the highest bit in which two addresses differ tells where their routes part.
"""

from typing import NamedTuple

import numpy as np

from ..bits import highest_bit, lowest_bit
from ..jit import inlined, kernel
from ..records import INDEX, NONE, Array, record_type, signed

NODE = record_type(
    classes=np.int64,
    numbers=np.int64,
    node_count=np.int64,  # of its subtree; kept up to date only at the top of a path
    parent=INDEX,  # NONE at the root, node 0
    depth=INDEX,
    first_child=INDEX,
    next_sibling=INDEX,
    heavy_child=INDEX,  # the next node of its path, or NONE
    path_top=INDEX,
)
TOTALS = record_type(node_count=np.int64, steps=np.int64)


class HeavyPaths(NamedTuple):
    totals: Array
    nodes: Array
    tops: Array  # [top of a path, class]: the top of that class on the route to it
    branch_counts: Array  # [top of a path, class]: the numbers that it has given out
    queue: Array


def allocate_heavy_paths(count: int) -> HeavyPaths:
    tops, branch_counts = np.empty((2, count, (count * count).bit_length()), INDEX)
    return HeavyPaths(
        np.zeros(1, TOTALS), np.empty(count, NODE), tops, branch_counts, np.empty(count, INDEX)
    )


@kernel
def add_path_leaf(paths: HeavyPaths, parent: int) -> int:
    """Return the new node. The first has the parent NONE."""
    nodes, leaf = paths.nodes, paths.totals[0].node_count
    paths.totals[0].node_count += 1
    node = nodes[leaf]
    node.parent, node.first_child, node.depth = parent, NONE, 0
    if parent != NONE:
        node.depth = nodes[parent].depth + 1
        node.next_sibling, nodes[parent].first_child = nodes[parent].first_child, leaf
    outgrown = leaf
    while parent != NONE:
        top = signed(nodes[parent].path_top)
        nodes[top].node_count += 1
        if _size_class(nodes[top].node_count) > lowest_bit(nodes[top].classes):
            outgrown = top
        parent = signed(nodes[top].parent)
        paths.totals[0].steps += 1
    _cut_into_paths(paths, outgrown)
    return leaf


@kernel
def branches_towards(paths: HeavyPaths, first: int, second: int) -> tuple[int, int]:
    """Return the children of the nearest common ancestor that lead to two distinct nodes.

    For a node that is itself that ancestor, return NONE.
    """
    nodes = paths.nodes
    one, other = nodes[nodes[first].path_top], nodes[nodes[second].path_top]
    parting = highest_bit((one.classes ^ other.classes) | (one.numbers ^ other.numbers))
    first_exit, first_branch = _leave_shared_path(paths, first, parting)
    second_exit, second_branch = _leave_shared_path(paths, second, parting)
    if nodes[first_exit].depth < nodes[second_exit].depth:
        second_branch = signed(nodes[first_exit].heavy_child)
    elif first_exit != second_exit:
        first_branch = signed(nodes[second_exit].heavy_child)
    return first_branch, second_branch


@inlined
def _leave_shared_path(paths: HeavyPaths, node: int, parting: int) -> tuple[int, int]:
    """Return a route's last node on paths of a class above ``parting``, and its next or NONE."""
    top = paths.nodes[node].path_top
    own_classes = paths.nodes[top].classes & ((1 << (parting + 1)) - 1)
    if own_classes == 0:
        return node, NONE
    branch = signed(paths.tops[top, highest_bit(own_classes)])
    return signed(paths.nodes[branch].parent), branch


@inlined
def _size_class(size: int) -> int:
    return highest_bit(size * size)


@inlined
def _cut_into_paths(paths: HeavyPaths, top: int) -> None:
    """Give new paths and addresses to a subtree. O(log n) for each of its nodes."""
    nodes, queue = paths.nodes, paths.queue
    queue[0], place, count = top, 0, 1
    while place < count:
        node = nodes[queue[place]]
        node.node_count, node.heavy_child, child = 1, NONE, node.first_child
        while child != NONE:
            queue[count], child = child, nodes[child].next_sibling
            count += 1
        place += 1
    for place in range(count - 1, 0, -1):
        node = nodes[queue[place]]
        above = nodes[node.parent]
        above.node_count += node.node_count
        if above.heavy_child == NONE or node.node_count > nodes[above.heavy_child].node_count:
            above.heavy_child = queue[place]
    for place in range(count):
        node = nodes[queue[place]]
        if place > 0 and nodes[node.parent].heavy_child == queue[place]:
            node.path_top = nodes[node.parent].path_top
        else:
            _start_path(paths, queue[place])
    paths.totals[0].steps += count


@inlined
def _start_path(paths: HeavyPaths, top: int) -> None:
    node = paths.nodes[top]
    own_class = _size_class(node.node_count)
    node.path_top, node.classes, node.numbers = top, 1 << own_class, 0
    if node.parent != NONE:
        above = paths.nodes[node.parent].path_top
        node.classes |= paths.nodes[above].classes
        node.numbers = (
            paths.nodes[above].numbers | signed(paths.branch_counts[above, own_class]) << own_class
        )
        paths.branch_counts[above, own_class] += 1
        for higher in range(own_class + 1, highest_bit(node.classes) + 1):
            paths.tops[top, higher] = paths.tops[above, higher]
    paths.tops[top, own_class] = top
    for lower in range(own_class):
        paths.branch_counts[top, lower] = 0
    paths.totals[0].steps += highest_bit(node.classes)
