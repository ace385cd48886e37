"""Nearest common ancestors in O(1), in a tree that gains leaves in O(log n) each, amortised.

A leaf joins the *group* of its parent, or if that is full starts a new one. A group is as large as
a word is wide, so each node can hold its ancestors within it as bits. Only full groups have others
below them. They are so few that their tree can afford the slower growth of ``heavy_paths``.
"""

from typing import NamedTuple

import numpy as np

from ..bits import highest_bit
from ..jit import inlined, kernel
from ..records import INDEX, NONE, Array, record_type, signed
from .heavy_paths import HeavyPaths, add_path_leaf, allocate_heavy_paths, branches_towards

NODE = record_type(
    ancestors=np.int64,  # bit i: member i of its group is this node, or above it
    group=INDEX,  # the first node of its group, at which the other fields are valid
    hook=INDEX,  # the node that the group hangs from, or NONE
    member_count=INDEX,
    full_number=INDEX,  # its node in the tree of full groups, or NONE
    members=np.int64,  # where its members are listed, with room up to a power of two
)
TOTALS = record_type(node_count=np.int64, listed=np.int64, group_size=np.int64)


class Ancestors(NamedTuple):
    totals: Array
    nodes: Array
    members: Array
    hooks: Array  # of the full groups
    full_groups: HeavyPaths


def allocate_ancestors(count: int, group_size: int = 63) -> Ancestors:
    totals, most_full = np.array([(0, 0, group_size)], TOTALS), count // group_size + 1
    return Ancestors(
        totals,
        np.empty(count, NODE),
        np.empty(4 * count, INDEX),
        np.empty(most_full, INDEX),
        allocate_heavy_paths(most_full),
    )


@inlined
def clear_tree(tree: Ancestors) -> None:
    tree.totals[0].node_count = tree.totals[0].listed = tree.full_groups.totals[0].node_count = 0


@inlined
def add_leaf(tree: Ancestors, parent: int) -> int:
    """Return the new node. The first, node 0, has the parent NONE."""
    totals, nodes = tree.totals[0], tree.nodes
    leaf = totals.node_count
    totals.node_count += 1
    node = nodes[leaf]
    if parent == NONE or nodes[nodes[parent].group].full_number != NONE:
        node.ancestors, node.group, node.hook = 0, leaf, parent
        node.member_count, node.full_number = 0, NONE
    else:
        node.ancestors, node.group = nodes[parent].ancestors, nodes[parent].group
    group = nodes[node.group]
    place = signed(group.member_count)
    if place & (place - 1) == 0:  # its list moves to where it has twice the room
        for earlier in range(place):
            tree.members[totals.listed + earlier] = tree.members[group.members + earlier]
        group.members = totals.listed
        totals.listed += max(1, 2 * place)
    tree.members[group.members + place] = leaf
    node.ancestors |= 1 << place
    group.member_count += 1
    if group.member_count == totals.group_size:
        above = NONE if group.hook == NONE else signed(nodes[nodes[group.hook].group].full_number)
        group.full_number = add_path_leaf(tree.full_groups, above)
        tree.hooks[group.full_number] = group.hook
    return leaf


@kernel
def common_ancestor(tree: Ancestors, first: int, second: int) -> int:
    nodes = tree.nodes
    if nodes[first].group != nodes[second].group:
        first, second = _in_full_group(nodes, first), _in_full_group(nodes, second)
    one, other = nodes[nodes[first].group].full_number, nodes[nodes[second].group].full_number
    if one != other:
        first_branch, second_branch = branches_towards(tree.full_groups, one, other)
        first = first if first_branch == NONE else signed(tree.hooks[first_branch])
        second = second if second_branch == NONE else signed(tree.hooks[second_branch])
    place = highest_bit(nodes[first].ancestors & nodes[second].ancestors)
    return signed(tree.members[nodes[nodes[first].group].members + place])


@inlined
def _in_full_group(nodes: Array, node: int) -> int:
    group = nodes[nodes[node].group]
    return node if group.full_number != NONE else signed(group.hook)
