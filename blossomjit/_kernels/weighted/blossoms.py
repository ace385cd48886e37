"""Shrinking and expanding blossoms inside an alternating tree."""

from ..climbing import ancestor_finder
from ..jit import inlined, kernel
from .events import queue_reach, queue_scan
from .forest import link_tops, nest_cycle, open_blossom
from .state import IDLE, OUTER, State
from .trees import (
    hang_inner,
    hang_outer,
    join_tree,
    leave_tree,
    note_step,
    outer_parent,
    start_ring,
)

_common_ancestor = ancestor_finder(outer_parent)


@kernel
def shrink_blossom(state: State, u: int, v: int) -> None:
    """Shrink the cycle that a tight edge closes between two outer tops of one tree."""
    search, vertices = state.search[0], state.vertices
    apex = _common_ancestor(vertices, vertices, vertices[u].top, vertices[v].top)
    tree, mate = vertices[apex].tree, vertices[apex].mate

    # The cycle runs down from the apex to u, across to v, and up again.
    link_tops(state, u, v)
    for end, downwards in ((u, True), (v, False)):
        outer = vertices[end].top
        while outer != apex:
            inner = vertices[vertices[outer].mate].top
            entered = vertices[inner]
            _link(state, entered.mate, vertices[outer].mate, downwards)
            _link(state, entered.entry_target, entered.entry_source, downwards)
            queue_scan(state, inner, tree)
            leave_tree(vertices, outer, search.clock)
            leave_tree(vertices, inner, search.clock)
            outer = vertices[entered.entry_source].top

    neighbour = vertices[apex].next_in_tree
    leave_tree(vertices, apex, search.clock)
    top = nest_cycle(state, vertices[apex].node)
    vertices[top].mate = mate
    if neighbour == apex:
        start_ring(vertices, top, tree, search.clock)
    else:
        join_tree(vertices, top, OUTER, neighbour, search.clock)
    note_step(state, u, v)
    search.shrinks += 1


@kernel
def expand_blossom(state: State, top: int) -> None:
    """Replace an inner blossom of dual 0 by the even path through it. The rest goes idle."""
    search, vertices, nodes = state.search[0], state.vertices, state.nodes
    source, target = vertices[top].entry_source, vertices[top].entry_target
    base = vertices[vertices[vertices[top].mate].top].mate
    note_step(state, target, -1)
    leave_tree(vertices, top, search.clock)
    open_blossom(state, top, base)

    # The even path from the entry to the base starts with a matched edge.
    entry = vertices[vertices[target].top]
    forwards = entry.mate == nodes[entry.node].link_target
    while True:
        hang_inner(state, source, target)
        inner = vertices[target].top
        if inner == vertices[base].top:
            break
        hang_outer(state, inner)
        outer = nodes[vertices[vertices[vertices[inner].mate].top].node]
        if forwards:
            source, target = outer.link_source, outer.link_target
        else:
            previous = nodes[outer.previous_sibling]
            source, target = previous.link_target, previous.link_source

    child = nodes[entry.node].next_sibling
    while child != entry.node:
        if vertices[nodes[child].representative].label == IDLE:
            queue_reach(state, nodes[child].representative)
        child = nodes[child].next_sibling
    search.expansions += 1


@inlined
def _link(state: State, lower: int, upper: int, downwards: bool) -> None:
    source, target = (upper, lower) if downwards else (lower, upper)
    link_tops(state, source, target)
