"""Shrinking and expanding blossoms inside the tree."""

from ..climbing import ancestor_finder
from ..forest import is_blossom
from ..jit import inlined, kernel
from ..records import NONE
from .duals import other_end, set_label
from .events import queue_members, queue_top
from .forest import leaves_forwards, link_tops, link_towards, nest_cycle, open_blossom
from .state import IDLE, INNER, OUTER, State
from .trees import (
    dissolve_tree,
    entry_source,
    fill_deficiency,
    flip_to_root,
    hang_top,
    label_top,
    parent_top,
)

_common_ancestor = ancestor_finder(parent_top)


@kernel
def shrink_blossom(state: State, u: int, edge: int, matched: bool) -> None:
    """Shrink the cycle of a tight copy that is eligible at both ends.

    If an atom on it is deficient, a trail can now end there: augment, and undo the blossom.
    """
    search, vertices = state.search[0], state.vertices
    v = other_end(state.edges[edge], u)
    apex = _common_ancestor(state, vertices, vertices[u].top, vertices[v].top)
    entry = vertices[apex]
    base_edge, base, base_matched = entry.entry_edge, entry.entry_target, entry.entry_matched

    deficient = NONE
    link_tops(state, u, edge, matched)
    for end, downwards in ((u, True), (v, False)):
        top = int(vertices[end].top)
        while top != apex:
            holder, source = vertices[top], entry_source(state, top)
            link_source = source if downwards else holder.entry_target
            link_tops(state, link_source, holder.entry_edge, holder.entry_matched)
            state.nodes[holder.node].base_is_next = (holder.label == INNER) == downwards
            deficient = min(deficient, _absorb(state, top))
            top = int(vertices[source].top)
    deficient = min(deficient, _absorb(state, apex))

    top = nest_cycle(state, vertices[apex].node, base_edge, base, base_matched)
    label_top(state, top, OUTER, base_edge, base, base_matched)
    search.shrinks += 1
    if deficient != NONE:
        flip_to_root(state, deficient, NONE, False)
        fill_deficiency(state, deficient)
        dissolve_tree(state)
        open_blossom(state, top)


@inlined
def _absorb(state: State, top: int) -> int:
    """Make a top idle, ready to be nested. Return it if it is an atom with spare deficiency."""
    holder, is_atom = state.vertices[top], not is_blossom(state.vertices, top)
    if is_atom or holder.label == INNER:
        queue_members(state, top)
    set_label(state.vertices, top, IDLE, state.search[0].clock)
    return top if is_atom and holder.deficiency > (holder.entry_edge == NONE) else NONE


@kernel
def expand_blossom(state: State, top: int) -> None:
    """Replace an inner blossom of dual 0 by the trail through it. The rest goes idle."""
    search, vertices, nodes = state.search[0], state.vertices, state.nodes
    holder = vertices[top]
    edge, target, matched = holder.entry_edge, int(holder.entry_target), holder.entry_matched
    search.expansions += 1
    is_at_base = target == holder.base_vertex and nodes[target].parent == holder.node
    if is_at_base and matched == holder.base_matched:
        # The trail is the whole cycle, so the blossom stays, and hangs from a new base edge.
        holder.base_edge = edge
        set_label(vertices, top, OUTER, search.clock)
        queue_top(state, top)
        return

    set_label(vertices, top, IDLE, search.clock)
    base_child = open_blossom(state, top)
    child = int(vertices[vertices[target].top].node)
    forwards = leaves_forwards(state, child, matched)
    hang_top(state, edge, target, matched, False)
    while child != base_child:
        link, end, link_matched, following = link_towards(state, child, forwards)
        child = int(following)
        is_base = child != base_child and nodes[child].base_is_next != forwards
        hang_top(state, link, other_end(state.edges[link], end), link_matched, is_base)
    while True:
        queue_top(state, nodes[child].representative)
        child = int(nodes[child].next_sibling)
        if child == base_child:
            return
