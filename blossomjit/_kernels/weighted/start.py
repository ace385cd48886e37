"""Getting ready to search: first duals and a first matching, and the roots of each run."""

from ..concatenable_queue import clear_queues
from ..csr import arc_count, arc_payload, arc_target
from ..heap import clear_heap
from ..jit import entry_point, inlined
from ..prefetch import prefetch
from ..records import NONE
from .duals import set_label
from .forest import is_blossom
from .state import IDLE, NO_TREE, State

_LOOKAHEAD = 24  # arcs


@entry_point
def start_greedily(state: State, bits: int, floor: int, has_duals: bool) -> None:
    """Forget any matching, cover the edges, and lower each dual until an edge is tight. O(n + m).

    With ``has_duals``, the vertices' own duals are raised where they fall short. Otherwise each
    starts at half its heaviest edge.
    """
    search, vertices, starts = state.search[0], state.vertices, state.starts
    search.target_bits, search.floor, search.pairs = bits, floor, 0
    search.unused_node, search.fresh_node = NONE, len(vertices)
    clear_queues(state.queues)
    for v in range(len(vertices)):
        vertex = vertices[v]
        dual = vertex.dual if has_duals else floor
        for position in range(starts[v], starts[v + 1]):
            needed = arc_payload(state.arcs[position], bits)
            if has_duals:
                needed = 2 * needed - vertices[arc_target(state.arcs[position], bits)].dual
            dual = max(dual, needed)
        vertex.dual = dual
        vertex.key = 0
        vertex.top = vertex.node = v
        vertex.mate = NONE
        vertex.label = IDLE
        vertex.marked, vertex.is_touched = False, True
    for u in range(len(vertices)):
        if vertices[u].mate == NONE:
            _lower_until_tight(state, u)


@inlined
def _lower_until_tight(state: State, u: int) -> None:
    search, vertices, arcs = state.search[0], state.vertices, state.arcs
    bits, last_arc = search.target_bits, int(state.starts[len(vertices)]) - 1
    dual, partner = search.floor, NONE
    for position in range(state.starts[u], state.starts[u + 1]):
        prefetch(vertices, arc_target(arcs[min(position + _LOOKAHEAD, last_arc)], bits))
        v = arc_target(arcs[position], bits)
        tight_at = 2 * arc_payload(arcs[position], bits) - vertices[v].dual
        if tight_at > dual:
            dual, partner = tight_at, NONE
        if tight_at == dual and partner == NONE and vertices[v].mate == NONE:
            partner = v
    vertices[u].dual = dual
    if partner != NONE:
        vertices[u].mate, vertices[partner].mate = partner, u
        search.pairs += 1


@entry_point
def begin_run(
    state: State, floor: int, wanted_size: int, capped_passes: int, cap: int, cap_growth: int
) -> None:
    """List the unmatched tops as roots. No dual may be below ``floor``. O(n)."""
    search, vertices, starts = state.search[0], state.vertices, state.starts
    search.floor, search.wanted_size = floor, wanted_size
    search.capped_passes, search.cap, search.cap_growth = capped_passes, cap, cap_growth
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
