"""Reading out the duals, which takes the blossoms apart and so settles the counts inside them."""

import numpy as np

from ..forest import is_blossom
from ..jit import entry_point, inlined
from ..records import NONE, Array, record_type
from .forest import link_towards, open_blossom
from .state import State
from .trees import dissolve_tree

BLOSSOM = record_type(radius=np.int64, base_edge=np.int64, base_matched=np.bool_)

# How shortest paths run, for the largest blossom that has this vertex as its base. A path comes
# in by ``edge``. If that edge is also the base edge at its other end, the path went backwards
# through the blossom there: in by ``side_edge`` at ``side_vertex``, and out through the base.
ROUTE = record_type(
    edge=np.int64,
    side_edge=np.int64,
    side_vertex=np.int64,
    is_backwards=np.bool_,  # at the other end of edge
    is_side_backwards=np.bool_,  # at the other end of side_edge
)


@entry_point
def extract_solution(state: State, parent: Array, blossoms: Array, routes: Array) -> int:
    """Fill ``parent`` and ``blossoms``, leaving out those of dual 0, and return their number.

    ``routes`` is filled too, unless it is empty.
    """
    vertices, stack, n = state.vertices, state.labelled, len(state.vertices)
    dissolve_tree(state)
    count = depth = 0
    for v in range(n):
        if vertices[v].top == v:
            parent[v], stack[depth] = -1, v
            depth += 1
            if len(routes) > 0 and is_blossom(vertices, v):
                routes[vertices[v].base_vertex].edge = vertices[v].base_edge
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
        while True:
            parent[state.nodes[child].representative] = around
            stack[depth] = state.nodes[child].representative
            depth += 1
            if len(routes) > 0 and child != base_child:
                _note_route(state, routes, child, base_child)
            child = state.nodes[child].next_sibling
            if child == base_child:
                break
    return count


@inlined
def _note_route(state: State, routes: Array, child: int, base_child: int) -> None:
    forwards = state.nodes[child].base_is_next
    edge, base, _, sibling = link_towards(state, child, forwards)
    route = routes[base]
    route.edge = edge
    route.is_backwards = sibling != base_child and state.nodes[sibling].base_is_next != forwards
    route.side_edge, route.side_vertex, _, sibling = link_towards(state, child, not forwards)
    is_its_base = state.nodes[sibling].base_is_next == forwards
    route.is_side_backwards = sibling != base_child and is_its_base
