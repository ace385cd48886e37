"""The search tree: growing, augmenting and dissolving."""

from ..forest import is_blossom
from ..jit import inlined, kernel
from ..minima import clear_minima
from ..records import NONE
from .duals import other_end, set_label
from .events import queue_top
from .forest import set_base
from .state import IDLE, INNER, LARGEST_DUAL, OUTER, State


@inlined
def label_top(state: State, top: int, label: int, edge: int, target: int, matched: bool) -> None:
    search, holder = state.search[0], state.vertices[top]
    set_label(state.vertices, top, label, search.clock)
    holder.entry_edge, holder.entry_target, holder.entry_matched = edge, target, matched
    if not holder.is_listed:
        holder.is_listed = True
        state.labelled[search.labelled_count] = top
        search.labelled_count += 1


@inlined
def hang_top(state: State, edge: int, target: int, matched: bool, is_base: bool) -> None:
    """An atom is outer if it is entered by a matched copy, and a blossom if by its base edge."""
    top = state.vertices[target].top
    is_outer = is_base if is_blossom(state.vertices, top) else matched
    label_top(state, top, OUTER if is_outer else INNER, edge, target, matched)


@inlined
def grow_tree(state: State, edge: int, target: int, matched: bool, is_base: bool) -> None:
    hang_top(state, edge, target, matched, is_base)
    queue_top(state, state.vertices[target].top)
    state.search[0].grows += 1


@inlined
def entry_source(state: State, top: int) -> int:
    holder = state.vertices[top]
    return other_end(state.edges[holder.entry_edge], holder.entry_target)


@inlined
def parent_top(state: State, top: int) -> int:
    if state.vertices[top].entry_edge == NONE:
        return NONE
    return int(state.vertices[entry_source(state, top)].top)


@kernel
def flip_to_root(state: State, end: int, edge: int, matched: bool) -> None:
    """Flip the trail from the root to ``end``, where a copy has just become ``matched`` or not.

    The insides of blossoms are left alone: they follow from the new base edge.
    """
    vertices = state.vertices
    while True:
        top = vertices[end].top
        holder = vertices[top]
        base = holder.base_vertex if is_blossom(vertices, top) else top
        if holder.label == INNER:
            set_base(holder, holder.entry_edge, holder.entry_target, not holder.entry_matched)
        else:
            set_base(holder, edge, end, matched)
        if holder.label == IDLE or holder.entry_edge == NONE:
            fill_deficiency(state, base)
            return
        edge, matched = holder.entry_edge, not holder.entry_matched
        state.edges[edge].count += 1 if matched else -1
        end = entry_source(state, top)


@inlined
def fill_deficiency(state: State, v: int) -> None:
    if v != len(state.vertices) - 1:
        state.vertices[v].deficiency -= 1
        state.search[0].missing -= 1


@inlined
def augment(state: State, u: int, edge: int, was_matched: bool) -> None:
    """Flip a trail that leaves the tree at ``u`` and ends at the other end of ``edge``."""
    state.edges[edge].count += -1 if was_matched else 1
    flip_to_root(state, u, edge, not was_matched)
    flip_to_root(state, other_end(state.edges[edge], u), edge, not was_matched)
    dissolve_tree(state)


@kernel
def dissolve_tree(state: State) -> None:
    search, vertices = state.search[0], state.vertices
    for position in range(search.labelled_count):
        v = state.labelled[position]
        vertices[v].is_listed = False
        if vertices[v].top == v:
            set_label(vertices, v, IDLE, search.clock)
        search.overflowed |= max(abs(vertices[v].centre), vertices[v].radius) > LARGEST_DUAL
    search.labelled_count = search.scan_count = search.clock = 0
    clear_minima(state.minima)
