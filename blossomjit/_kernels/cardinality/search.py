"""The main loop: all trees grow breadth-first at once, in phases.

Two trees that meet augment and are spent. At the end of a phase their vertices are released, and
the other trees, which keep all they have, grow on into them. A phase with no augmentation ends
the search, and its labels are the Gallai-Edmonds decomposition.
"""

from ..csr import arc_target
from ..jit import entry_point, inlined
from ..prefetch import prefetch
from ..records import NONE, Array
from .state import IDLE, OUTER, State
from .trees import augment, find_base, grow_tree, is_spent, shrink_blossom


@entry_point
def run_search(state: State, budget: int) -> bool:
    """Read about ``budget`` more arcs, and tell whether the search is over."""
    search = state.search[0]
    pause_at = search.arcs + search.scans + budget
    while search.arcs + search.scans < pause_at:
        if search.first_queued < search.end_queued:
            u = state.queue[search.first_queued]
            search.first_queued += 1
            if not is_spent(state.vertices, u):
                _scan(state, u)
        elif search.spent_count > 0:
            _start_next_phase(state)
        else:
            return True
    return False


@entry_point
def extract_solution(state: State, mate: Array, label: Array, base: Array) -> None:
    """Fill in each vertex's mate (or -1), its label and, if it is outer, its blossom's base."""
    vertices = state.vertices
    for v in range(len(vertices)):
        mate[v] = -1 if vertices[v].mate == NONE else vertices[v].mate
        label[v] = vertices[v].label
        base[v] = find_base(vertices, v) if vertices[v].label == OUTER else v


@inlined
def _scan(state: State, u: int) -> None:
    search, vertices, arcs = state.search[0], state.vertices, state.arcs
    bits, first_arc, end_arc = search.target_bits, state.starts[u], state.starts[u + 1]
    search.scans += 1
    search.arcs += end_arc - first_arc
    for position in range(first_arc, end_arc):
        prefetch(vertices, arc_target(arcs[position], bits))
    for position in range(first_arc, end_arc):
        v = arc_target(arcs[position], bits)
        if vertices[v].label == IDLE:
            grow_tree(state, u, v)
        elif vertices[v].label != OUTER:
            continue
        elif vertices[v].root == vertices[u].root:
            if find_base(vertices, u) != find_base(vertices, v):
                shrink_blossom(state, u, v)
        elif not is_spent(vertices, v):
            augment(state, u, v)
            return


@inlined
def _start_next_phase(state: State) -> None:
    search, vertices, released = state.search[0], state.vertices, state.stack
    released_count = 0
    for position in range(search.spent_count):
        v = state.spent[position]
        while v != NONE:
            vertices[v].label = IDLE
            released[released_count] = v
            released_count += 1
            v = vertices[v].next_in_tree
    search.spent_count = search.first_queued = search.end_queued = 0
    search.phases += 1
    if search.live_trees > 0:
        for position in range(released_count):
            prefetch(state.arcs, state.starts[released[min(position + 4, released_count - 1)]])
            _graft(state, released[position])


@inlined
def _graft(state: State, v: int) -> None:
    """Hang a released vertex from any outer neighbour, whose scan may have passed it over."""
    search, vertices = state.search[0], state.vertices
    if vertices[v].label != IDLE:
        return
    search.arcs += state.starts[v + 1] - state.starts[v]
    for position in range(state.starts[v], state.starts[v + 1]):
        u = arc_target(state.arcs[position], search.target_bits)
        if vertices[u].label == OUTER:
            grow_tree(state, u, v)
            return
