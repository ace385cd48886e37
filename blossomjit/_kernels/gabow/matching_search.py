"""The main loop of Gabow's search for a matching.

Packets cannot forget a tree, so the first tree to end takes all the others with it. That removes a
root for good. The engine's keys stay void throughout, and its heap holds only expansions.
"""

from ..heap import clear_heap, least_priority, pop
from ..jit import entry_point, inlined
from ..minima import clear_minima
from ..records import NONE, signed
from ..weighted.events import event_time, take_due
from ..weighted.laps import can_root
from ..weighted.scan import prefetch_due
from ..weighted.search import FINISHED, LEFT_UNMATCHED, PAUSED, is_spent, take_member
from ..weighted.state import IDLE, NO_DEADLINE, NO_TREE, State
from ..weighted.trees import augment, dissolve_tree, flip_path, plant_tree
from .agenda import Agenda, begin_search
from .fibonacci import best_offer, best_priority
from .matching_scan import scan_outer_vertex
from .matching_steps import expand, grow, shrink
from .merging import ROOT, add_node

_TREES_AT_ONCE = 16  # they meet sooner than one finds a root, but each search grows them all anew


@entry_point
def run_search(state: State, agenda: Agenda, in_step: bool, budget: int) -> int:
    """Do about ``budget`` more work, and return why the search stopped. It can always resume.

    ``in_step`` grows all the trees in each search, and lets the clock run on between searches.
    """
    search = state.search[0]
    pause_at, width = search.work + budget, search.root_count if in_step else _TREES_AT_ONCE
    while search.pairs < search.wanted_size:
        if search.work >= pause_at:
            return PAUSED
        search.work += 1
        if search.live_trees == 0:
            search.clock *= in_step
            if not _plant_trees(state, agenda, width):
                return FINISHED
        elif agenda.totals[0].deadline == search.clock:
            if _end_search(state, agenda) and search.stop_at_floor:
                return LEFT_UNMATCHED
        elif search.scan_count > 0:
            scan_outer_vertex(state, agenda, take_member(state))
        else:
            _take_event(state, agenda)
    return FINISHED


@inlined
def _plant_trees(state: State, agenda: Agenda, width: int) -> bool:
    """Plant the next ``width`` roots, but only those whose duals have the first one's parity."""
    search, vertices = state.search[0], state.vertices
    position = search.next_root
    while position < min(search.next_root + width, search.root_count):
        if not can_root(state, position):
            _drop_root(state, position)
        position += 1
    if search.next_root == search.root_count:
        return False

    begin_search(agenda)
    clear_minima(agenda.minima)
    clear_heap(state.events)
    while search.due_count > 0:
        take_due(state)
    search.scan_count, search.oldest_tree = 0, search.first_tree
    agenda.totals[0].deadline = NO_DEADLINE
    parity = vertices[vertices[state.roots[search.next_root].vertex].top].dual & 1
    for planted in range(search.next_root, position):
        top = vertices[state.roots[planted].vertex].top
        if can_root(state, planted) and vertices[top].dual & 1 == parity:
            plant_tree(state, planted)
            agenda.node_of[top] = add_node(agenda.merging, ROOT)
    search.work += position - search.next_root
    return True


@inlined
def _drop_root(state: State, position: int) -> None:
    state.roots[position].vertex = state.roots[state.search[0].next_root].vertex
    state.search[0].next_root += 1


@inlined
def _take_event(state: State, agenda: Agenda) -> None:
    """Take the next step that is due, or else advance the clock."""
    search, vertices, edges = state.search[0], state.vertices, agenda.merging.earliest
    priority = min(
        best_priority(agenda.reaches), least_priority(state.events), best_priority(edges)
    )
    if search.due_count > 0:
        prefetch_due(state)
        target = take_due(state)
        source = signed(vertices[target].key_source)
    elif event_time(priority) > search.clock:
        search.clock = min(event_time(priority), agenda.totals[0].deadline)
        search.dual_steps += 1
        return
    elif priority == best_priority(agenda.reaches):
        source, target = best_offer(agenda.reaches)
    elif priority == best_priority(edges):
        source, target = best_offer(edges)
        shrink(state, agenda, source, target)
        return
    else:
        top = vertices[pop(state.events)[1]].top
        if is_spent(state, top):
            expand(state, agenda, top)
        return
    if vertices[vertices[target].top].label == IDLE:
        grow(state, agenda, source, target)


@inlined
def _end_search(state: State, agenda: Agenda) -> bool:
    """Augment, or flip the path to a vertex at the floor. Tell whether it was the latter."""
    search, vertices, totals = state.search[0], state.vertices, agenda.totals[0]
    top = vertices[totals.end_source].top
    ended = vertices[top].tree - search.first_tree
    if totals.end_target == NONE:
        flip_path(vertices, top, NONE)
    else:
        augment(state, totals.end_source, totals.end_target)
    position = search.next_root
    while search.live_trees > 0:
        root = vertices[state.roots[position].vertex].top
        if vertices[root].tree != NO_TREE:
            dissolve_tree(state, root)
        position += 1
    _drop_root(state, ended)
    return totals.end_target == NONE
