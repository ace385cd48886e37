"""The two ends of a run: listing its roots, and dissolving the trees that it leaves."""

from ..csr import arc_count
from ..forest import is_blossom
from ..heap import clear_heap
from ..jit import entry_point
from ..records import NONE
from .duals import set_label
from .state import IDLE, NO_TREE, State


@entry_point
def begin_run(
    state: State, floor: int, wanted_size: int, capped_laps: int, cap: int, cap_growth: int
) -> None:
    """List the unmatched tops as roots. No dual may be below ``floor``. O(n)."""
    search, vertices, starts = state.search[0], state.vertices, state.starts
    search.floor, search.wanted_size = floor, wanted_size
    search.capped_laps, search.cap, search.cap_growth = capped_laps, cap, cap_growth
    search.first_tree = search.oldest_tree = NO_TREE + 1
    search.root_count = search.next_root = search.kept_roots = 0
    search.clock = search.due_count = search.scan_count = 0
    clear_heap(state.events)
    most_arcs = 0
    for v in range(len(vertices)):
        vertex = vertices[v]
        vertex.stamp = vertex.tree = NO_TREE
        vertex.is_due = False
        most_arcs = max(most_arcs, arc_count(starts, v))
        if vertex.top != v or vertex.mate != NONE:
            continue
        if vertex.dual > floor or is_blossom(vertices, v) or search.stop_at_floor:
            state.roots[search.root_count].vertex = v
            search.root_count += 1
    search.waste_limit = 2 * (int(starts[len(vertices)]) + len(vertices))
    search.step_room = len(vertices) + most_arcs + 2
    search.event_limit = 2 * int(starts[len(vertices)]) + 4 * len(vertices)


@entry_point
def end_run(state: State) -> None:
    """Dissolve the trees of a run that stopped early. O(n)."""
    search, vertices = state.search[0], state.vertices
    for v in range(len(vertices)):
        if vertices[v].top == v:
            set_label(vertices[v], IDLE, search.clock)
    search.live_trees = 0
