"""A first matching, and a tree at each vertex that it misses."""

from ..csr import arc_target
from ..jit import entry_point, inlined
from ..prefetch import prefetch
from ..records import NONE, Array
from .state import IDLE, State
from .trees import plant_tree


@entry_point
def start_greedily(state: State, bits: int) -> None:
    """The rule of Karp and Sipser. O(n + m).

    Match a vertex with one free neighbour if there is one, which is never a mistake.
    Otherwise match the next free vertex to its neighbour that has the fewest other choices.
    """
    search, vertices, starts = state.search[0], state.vertices, state.starts
    search.target_bits = bits
    choices, forced = state.spent, state.stack  # arcs to free vertices; 0 once matched
    forced_count = 0
    for v in range(len(vertices)):
        vertex = vertices[v]
        vertex.mate, vertex.label, vertex.visit = NONE, IDLE, 0
        choices[v] = starts[v + 1] - starts[v]
        forced[forced_count] = v
        forced_count += choices[v] == 1

    following = 0
    while following < len(vertices):
        if forced_count > 0:
            forced_count -= 1
            u = int(forced[forced_count])
        else:
            u = following
            following += 1
        if choices[u] > 0:
            v = _neighbour_with_fewest_choices(state, u)
            prefetch(state.arcs, starts[v])
            vertices[u].mate, vertices[v].mate = v, u
            choices[u] = choices[v] = 0
            search.pairs += 1
            forced_count = _withdraw(state, v, _withdraw(state, u, forced_count))

    for v in range(len(vertices)):
        if vertices[v].mate == NONE:
            plant_tree(state, v)


@entry_point
def start_from(state: State, bits: int, mate: Array) -> None:
    """Start from a given matching, in which -1 means unmatched."""
    state.search[0].target_bits = bits
    for v in range(len(mate)):
        vertex = state.vertices[v]
        vertex.mate, vertex.label, vertex.visit = NONE if mate[v] < 0 else mate[v], IDLE, 0
        state.search[0].pairs += mate[v] > v
        if mate[v] < 0:
            plant_tree(state, v)


@inlined
def _neighbour_with_fewest_choices(state: State, u: int) -> int:
    choices, bits = state.spent, state.search[0].target_bits
    best, fewest = NONE, NONE
    for position in range(state.starts[u], state.starts[u + 1]):
        v = arc_target(state.arcs[position], bits)
        if 0 < choices[v] < fewest:
            best, fewest = v, choices[v]
    return best


@inlined
def _withdraw(state: State, matched: int, forced_count: int) -> int:
    """Take a matched vertex out of its neighbours' choices, and list those left with one."""
    choices, bits = state.spent, state.search[0].target_bits
    for position in range(state.starts[matched], state.starts[matched + 1]):
        v = arc_target(state.arcs[position], bits)
        choices[v] -= choices[v] > 0
        state.stack[forced_count] = v
        forced_count += choices[v] == 1
    return forced_count
