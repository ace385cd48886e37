"""Reading the matching and the duals out of the engine."""

from ..jit import entry_point, inlined
from ..records import NONE, Array
from .duals import vertex_dual
from .forest import base_of, is_blossom
from .state import State


@entry_point
def extract_solution(
    state: State,
    mate: Array,
    dual: Array,
    parent: Array,
    scratch: Array,
    end: int,
    keeps_zeros: bool,
) -> int:
    """Fill in ``mate``, ``dual`` and ``parent`` for the touched tops, and mark them untouched.

    Blossoms are numbered from ``end`` on, a parent before its children; return the new end. Those
    of dual 0 are left out unless ``keeps_zeros``. ``scratch`` has three rows as long as
    ``state.nodes``. O(n).
    """
    vertices, clock = state.vertices, state.search[0].clock
    for v in range(len(vertices)):
        dual[v] = vertex_dual(vertices, v, clock)
    for top in range(len(vertices)):
        if vertices[top].top != top or not vertices[top].is_touched:
            continue
        vertices[top].is_touched = False
        partner = vertices[top].mate
        if not is_blossom(vertices, top):
            mate[top] = -1 if partner == NONE else partner
            parent[top] = -1
            continue
        base = base_of(state, top)
        mate[base] = -1 if partner == NONE else partner
        end = _number_blossoms(state, top, end, keeps_zeros, dual, parent, scratch)
        _match_inside(state, vertices[top].node, base, mate, scratch)
    return end


@inlined
def _number_blossoms(
    state: State, top: int, end: int, keeps_zeros: bool, dual: Array, parent: Array, scratch: Array
) -> int:
    """Number the blossoms of a top from ``end`` on, and note each node's parent in row 0."""
    nodes, n = state.nodes, len(state.vertices)
    root = state.vertices[top].node
    scratch[1, 0], scratch[2, 0] = root, -1
    depth = 1
    while depth > 0:
        depth -= 1
        blossom, number = scratch[1, depth], scratch[2, depth]
        half_dual = nodes[blossom].half_dual
        if blossom == root:
            half_dual -= dual[top]
        if half_dual > 0 or keeps_zeros:
            dual[end], parent[end] = 2 * half_dual, number
            number = end
            end += 1
        child = nodes[blossom].first_child
        while True:
            scratch[0, child] = blossom
            if child < n:
                parent[child] = number
            else:
                scratch[1, depth], scratch[2, depth] = child, number
                depth += 1
            child = nodes[child].next_sibling
            if child == nodes[blossom].first_child:
                break
    return end


@inlined
def _match_inside(state: State, root: int, root_base: int, mate: Array, scratch: Array) -> None:
    """Climb from each base to its blossom, pairing off the other children of every cycle."""
    nodes = state.nodes
    scratch[1, 0], scratch[2, 0] = root, root_base
    depth = 1
    while depth > 0:
        depth -= 1
        blossom, holder = scratch[1, depth], scratch[2, depth]
        while holder != blossom:
            child = nodes[holder].next_sibling
            while child != holder:
                node = nodes[child]
                mate[node.link_source], mate[node.link_target] = node.link_target, node.link_source
                scratch[1, depth], scratch[2, depth] = child, node.link_source
                scratch[1, depth + 1], scratch[2, depth + 1] = node.next_sibling, node.link_target
                depth += 2
                child = nodes[node.next_sibling].next_sibling
            holder = scratch[0, holder]
