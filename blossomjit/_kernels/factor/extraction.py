"""Reading out the duals, which takes the blossoms apart and so settles the counts inside them."""

import numpy as np

from ..forest import is_blossom, member_run
from ..jit import entry_point, inlined
from ..records import NONE, Array, record_type
from .forest import open_blossom
from .state import State
from .trees import dissolve_tree

BLOSSOM = record_type(radius=np.int64, base_edge=np.int64, base_matched=np.bool_)

# The whole forest, blossoms of dual 0 too. A blossom of one vertex is that vertex's node.
TREE_NODE = record_type(
    parent=np.int64,
    next_sibling=np.int64,
    link_edge=np.int64,
    link_vertex=np.int64,
    base_edge=np.int64,
    base_vertex=np.int64,
    top_node=np.int64,  # scratch, at a vertex: the node of the top that it represents
)


@entry_point
def extract_solution(state: State, parent: Array, blossoms: Array, tree: Array) -> tuple[int, int]:
    """Fill ``parent`` and ``blossoms``, leaving out those of dual 0.

    ``tree`` is filled too, unless it is empty. Return the numbers of blossoms and of its nodes.
    """
    vertices, stack, n = state.vertices, state.labelled, len(state.vertices)
    dissolve_tree(state)
    count, depth, node_count = 0, 0, n
    for v in range(n):
        if vertices[v].top == v:
            parent[v], stack[depth] = -1, v
            depth += 1
            if len(tree) > 0 and is_blossom(vertices, v):
                node_count = _add_node(state, tree, v, -1, node_count)
    while depth > 0:
        depth -= 1
        top = stack[depth]
        if not is_blossom(vertices, top):
            continue
        holder, around = vertices[top], parent[top]  # a top's entry holds its own parent for now
        radius = holder.radius + state.nodes[holder.node].radius
        if radius > 0:
            blossoms[count].radius, blossoms[count].base_matched = radius, holder.base_matched
            blossoms[count].base_edge = -1 if holder.base_edge == NONE else holder.base_edge
            parent[n + count], around = around, n + count
            holder.radius -= radius
            count += 1
        child = base_child = open_blossom(state, top)
        if len(tree) > 0 and state.nodes[child].next_sibling != child:
            node_count = _add_cycle(state, tree, tree[top].top_node, base_child, node_count)
        while True:
            parent[state.nodes[child].representative] = around
            stack[depth] = state.nodes[child].representative
            depth += 1
            child = state.nodes[child].next_sibling
            if child == base_child:
                break
    return count, node_count


@inlined
def _add_node(state: State, tree: Array, top: int, parent: int, node_count: int) -> int:
    is_cycle, holder = member_run(state, top)[1] > 1, state.vertices[top]
    tree[top].top_node = node_count if is_cycle else top
    node = tree[tree[top].top_node]
    node.parent, node.base_edge, node.base_vertex = parent, holder.base_edge, holder.base_vertex
    return node_count + is_cycle


@inlined
def _add_cycle(state: State, tree: Array, parent: int, first_child: int, node_count: int) -> int:
    nodes, child = state.nodes, first_child
    node_count = _add_node(state, tree, nodes[child].representative, parent, node_count)
    while True:
        following = nodes[child].next_sibling
        if following != first_child:
            node_count = _add_node(state, tree, nodes[following].representative, parent, node_count)
        node = tree[tree[nodes[child].representative].top_node]
        node.next_sibling = tree[nodes[following].representative].top_node
        node.link_edge, node.link_vertex = nodes[child].link_edge, nodes[child].link_source
        if following == first_child:
            return node_count
        child = following
