"""The main loop: all trees grow breadth-first at once, in phases.

Two trees that meet augment and are spent. At the end of a phase their vertices are released, and
the other trees, which keep all they have, grow on into them. A phase with no augmentation ends
the search, and its labels are the Gallai-Edmonds decomposition.
"""

from ..csr import arc_target
from ..jit import entry_point, inlined
from ..prefetch import prefetch
from ..records import NONE, Array
from ..sets import find_base
from .state import IDLE, OUTER, State
from .trees import augment, grow_tree, is_spent, shrink_blossom

_FAR, _MIDDLE, _NEAR = 12, 8, 4  # places ahead in a queue
_MOST_PREFETCHES = 32


@entry_point
def run_search(state: State, budget: int) -> bool:
    """Read about ``budget`` more arcs, and tell whether the search is over."""
    search = state.search[0]
    pause_at = search.arcs + search.scans + budget
    while search.arcs + search.scans < pause_at:
        if search.augmentations == search.most_added:
            return True
        if search.first_queued < search.end_queued:
            u = state.queue[search.first_queued]
            _prefetch_along(state, state.queue, search.first_queued, search.end_queued)
            search.first_queued += 1
            if not is_spent(state.vertices, u):
                _scan(state, u)
        elif search.spent_count > 0 and search.live_trees > 0:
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
        is_idle = vertices[v].label == IDLE or is_spent(vertices, v)
        label[v] = IDLE if is_idle else vertices[v].label
        base[v] = find_base(vertices, v) if label[v] == OUTER else v


@inlined
def _prefetch_along(state: State, queue: Array, place: int, end: int) -> None:
    """Fetch for the vertices further along a queue. Each thing is needed to find the next."""
    starts, bits = state.starts, state.search[0].target_bits
    far, near = queue[min(place + _FAR, end - 1)], queue[min(place + _NEAR, end - 1)]
    prefetch(starts, far)
    prefetch(state.vertices, far)
    prefetch(state.arcs, starts[queue[min(place + _MIDDLE, end - 1)]])
    for position in range(starts[near], min(starts[near + 1], starts[near] + _MOST_PREFETCHES)):
        prefetch(state.vertices, arc_target(state.arcs[position], bits))


@inlined
def _scan(state: State, u: int) -> None:
    search, vertices, arcs = state.search[0], state.vertices, state.arcs
    bits, first_arc, end_arc = search.target_bits, state.starts[u], state.starts[u + 1]
    search.scans += 1
    search.arcs += end_arc - first_arc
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
    """Release the spent trees, and hang what they held from the live ones."""
    search, vertices, released = state.search[0], state.vertices, state.spent
    for position in range(search.spent_count):
        vertices[released[position]].label = IDLE
    # A flood from the roots, unlike a walk along a list, can fetch ahead.
    position = 0
    while position < search.spent_count:
        _prefetch_along(state, released, position, search.spent_count)
        _release_neighbours(state, released[position])
        position += 1
    search.first_queued = search.end_queued = 0
    for position in range(search.spent_count):
        prefetch(vertices, released[min(position + _FAR, search.spent_count - 1)])
        vertex = vertices[released[position]]
        if vertex.label == IDLE and vertex.source != NONE:
            grow_tree(state, vertex.source, released[position])
    search.spent_count = 0
    search.phases += 1


@inlined
def _release_neighbours(state: State, v: int) -> None:
    """Also make ``source`` a live outer neighbour, whose scan may have passed ``v`` over."""
    search, vertices = state.search[0], state.vertices
    search.arcs += state.starts[v + 1] - state.starts[v]
    vertices[v].source = NONE
    for position in range(state.starts[v], state.starts[v + 1]):
        u = arc_target(state.arcs[position], search.target_bits)
        if vertices[u].label == IDLE:
            continue
        if is_spent(vertices, u):
            vertices[u].label = IDLE
            state.spent[search.spent_count] = u
            search.spent_count += 1
        elif vertices[u].label == OUTER:
            vertices[v].source = u
