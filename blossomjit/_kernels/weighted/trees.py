"""Alternating trees: planting, growing, augmenting and dissolving."""

from ..jit import inlined, kernel
from ..records import NONE, Array
from .duals import set_label
from .events import queue_expansion, queue_reach, queue_scan
from .state import IDLE, INNER, NO_DEADLINE, NO_TREE, OUTER, State


@inlined
def note_step(state: State, source: int, target: int) -> None:
    state.search[0].last_source, state.search[0].last_target = source, target


@inlined
def join_tree(vertices: Array, top: int, label: int, beside: int, clock: int) -> None:
    """Label an idle top, and add it to the tree of the top ``beside``."""
    joining, anchor = vertices[top], vertices[beside]
    set_label(joining, label, clock)
    joining.tree = anchor.tree
    joining.previous_in_tree, joining.next_in_tree = beside, anchor.next_in_tree
    vertices[anchor.next_in_tree].previous_in_tree = top
    anchor.next_in_tree = top


@inlined
def leave_tree(vertices: Array, top: int, clock: int) -> None:
    leaving = vertices[top]
    set_label(leaving, IDLE, clock)
    leaving.tree = NO_TREE
    vertices[leaving.previous_in_tree].next_in_tree = leaving.next_in_tree
    vertices[leaving.next_in_tree].previous_in_tree = leaving.previous_in_tree


@inlined
def start_ring(vertices: Array, top: int, tree: int, clock: int) -> None:
    """Make an idle top the only, outer, member of ``tree``."""
    root = vertices[top]
    set_label(root, OUTER, clock)
    root.tree = tree
    root.next_in_tree = root.previous_in_tree = top


@inlined
def plant_tree(state: State, position: int) -> None:
    """Start a tree at the unmatched, idle top of ``roots[position]``."""
    search, root = state.search[0], state.roots[position]
    top, tree = state.vertices[root.vertex].top, search.first_tree + position
    root.deadline = NO_DEADLINE
    start_ring(state.vertices, top, tree, search.clock)
    queue_scan(state, top, tree)
    search.live_trees += 1


@inlined
def hang_inner(state: State, source: int, target: int) -> None:
    """Hang the idle top of ``target`` from the outer vertex ``source``."""
    vertices = state.vertices
    top = vertices[target].top
    join_tree(vertices, top, INNER, vertices[source].top, state.search[0].clock)
    vertices[top].entry_source, vertices[top].entry_target = source, target
    queue_expansion(state, top)


@inlined
def hang_outer(state: State, inner: int) -> None:
    """Hang from an inner top the idle top that it is matched to."""
    vertices = state.vertices
    top = vertices[vertices[inner].mate].top
    join_tree(vertices, top, OUTER, inner, state.search[0].clock)
    queue_scan(state, top, vertices[inner].tree)


@inlined
def grow_tree(state: State, source: int, target: int) -> None:
    """Follow a tight edge from an outer vertex to a matched, idle top."""
    note_step(state, source, target)
    hang_inner(state, source, target)
    hang_outer(state, state.vertices[target].top)
    state.search[0].grows += 1


@inlined
def outer_parent(vertices: Array, top: int) -> int:
    """Return the outer top two levels above an outer top, or NONE at the root."""
    mate = vertices[top].mate
    if mate == NONE:
        return NONE
    return int(vertices[vertices[vertices[mate].top].entry_source].top)


@kernel
def flip_path(vertices: Array, top: int, partner: int) -> None:
    """Match an outer or unmatched top to ``partner``, or NONE, and flip its path to the root.

    The insides of blossoms are left alone: they follow from the one matched edge of each top.
    """
    while vertices[top].mate != NONE:
        inner = vertices[vertices[vertices[top].mate].top]
        vertices[top].mate = partner
        inner.mate = inner.entry_source
        top, partner = vertices[inner.entry_source].top, inner.entry_target
    vertices[top].mate, vertices[top].is_touched = partner, True


@kernel
def dissolve_tree(state: State, member_top: int) -> None:
    """Make every top of a tree idle. Duals and blossoms stay. O(log n) for each top."""
    search, vertices = state.search[0], state.vertices
    search.live_trees -= 1
    top = member_top
    while vertices[top].tree != NO_TREE:
        set_label(vertices[top], IDLE, search.clock)
        vertices[top].tree = NO_TREE
        if search.live_trees > 0:
            queue_reach(state, top)
        top = vertices[top].next_in_tree


@inlined
def augment(state: State, source: int, target: int) -> None:
    """Match an outer vertex, by a tight edge, to another tree or to an unmatched idle top."""
    search, vertices = state.search[0], state.vertices
    for near, far in ((source, target), (target, source)):
        top = vertices[near].top
        flip_path(vertices, top, far)
        if vertices[top].tree != NO_TREE:
            dissolve_tree(state, top)
        elif search.live_trees > 0:
            queue_reach(state, top)  # other trees may have been about to reach it
    note_step(state, source, target)
    search.pairs += 1
    search.augmentations += 1
