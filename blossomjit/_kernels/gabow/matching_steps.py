"""The steps of the matching engine, each followed by what it means for the supporting tree."""

from ..forest import member_run
from ..jit import inlined, kernel
from ..weighted.blossoms import expand_blossom, shrink_blossom
from ..weighted.extraction import match_inside
from ..weighted.forest import base_of
from ..weighted.state import IDLE, OUTER, State
from ..weighted.trees import grow_tree
from .agenda import Agenda, claim_tracing
from .fibonacci import withdraw
from .matching_scan import foresee_idle_top
from .merging import add_node, merge_path


@inlined
def grow(state: State, agenda: Agenda, source: int, target: int) -> None:
    vertices, node_of = state.vertices, agenda.node_of
    inner = vertices[target].top
    outer, base = vertices[vertices[inner].mate].top, base_of(state, inner)
    withdraw(agenda.reaches, inner)
    withdraw(agenda.reaches, outer)
    grow_tree(state, source, target)

    mate, onward = agenda.ways[0], agenda.ways[1]
    first, count = member_run(state, inner)
    if claim_tracing(agenda, vertices, first, count):
        match_inside(state, vertices[inner].node, base, mate, onward, agenda.stack)
    v, node_of[target] = target, add_node(agenda.merging, node_of[vertices[source].top])
    while v != base:
        node_of[mate[v]] = add_node(agenda.merging, node_of[v])
        node_of[onward[v]] = add_node(agenda.merging, node_of[mate[v]])
        v = onward[v]
    node_of[outer] = add_node(agenda.merging, node_of[base])


@inlined
def shrink(state: State, agenda: Agenda, u: int, v: int) -> None:
    node = agenda.node_of[state.vertices[u].top]
    merge_path(agenda.merging, node, agenda.node_of[state.vertices[v].top])
    shrink_blossom(state, u, v)
    agenda.node_of[state.vertices[u].top] = node


@kernel
def expand(state: State, agenda: Agenda, top: int) -> None:
    child = first_child = state.nodes[state.vertices[top].node].first_child
    expand_blossom(state, top)
    while True:
        child_top = state.nodes[child].representative
        if state.vertices[child_top].label == OUTER:
            agenda.node_of[child_top] = agenda.node_of[base_of(state, child_top)]
        elif state.vertices[child_top].label == IDLE:
            foresee_idle_top(state, agenda, child_top)
        child = state.nodes[child].next_sibling
        if child == first_child:
            return
