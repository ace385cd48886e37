"""The *tight graph*: the tops, and the edges of slack 0 between them. No tree may be alive.

Any matching of it that covers the matched tops keeps every rule of the engine, with the same
duals. So where ties make it large, an engine that ignores weights can do the augmenting.
"""

from ..csr import arc_payload, arc_target
from ..forest import is_blossom, member_run
from ..jit import entry_point, inlined
from ..prefetch import prefetch
from ..records import NONE, Array
from .duals import vertex_dual
from .forest import base_of, half_dual, open_blossom
from .state import State

_LOOKAHEAD = 32  # arcs


@entry_point
def open_spent_blossoms(state: State) -> None:
    """Open the tops of dual 0, which would hide the paths that run through them. O(n log n)."""
    vertices = state.vertices
    for v in range(len(vertices)):
        while _is_spent(state, vertices[v].top):
            base = base_of(state, vertices[v].top)
            while _is_spent(state, vertices[base].top):
                open_blossom(state, vertices[base].top, base)


@inlined
def _is_spent(state: State, top: int) -> bool:
    return is_blossom(state.vertices, top) and half_dual(state, top) == 0


@entry_point
def list_tight_edges(state: State, edges: Array, mate: Array, duals: Array) -> int:
    """Fill in the edges and the matching, naming tops by their representatives. O(n + m).

    Return the number of edges. ``edges`` has a row to spare, and ``duals`` is scratch.
    """
    vertices, starts, arcs = state.vertices, state.starts, state.arcs
    bits, last_arc = state.search[0].target_bits, int(starts[len(vertices)]) - 1
    for v in range(len(vertices)):
        duals[v] = vertex_dual(vertices, v, 0)
        is_matched_top = vertices[v].top == v and vertices[v].mate != NONE
        mate[v] = vertices[vertices[v].mate].top if is_matched_top else -1
    count = 0
    for u in range(len(vertices)):
        for position in range(starts[u], starts[u + 1]):
            prefetch(duals, arc_target(arcs[min(position + _LOOKAHEAD, last_arc)], bits))
            v = arc_target(arcs[position], bits)
            edges[count, 0], edges[count, 1] = u, v
            count += (u < v) & (duals[u] + duals[v] == 2 * arc_payload(arcs[position], bits))
    for v in range(len(vertices)):
        duals[v] = vertices[v].top
    for edge in range(count):
        edges[edge, 0], edges[edge, 1] = duals[edges[edge, 0]], duals[edges[edge, 1]]
    return count


@entry_point
def adopt_matching(state: State, old_mate: Array, mate: Array) -> None:
    """Take over a larger matching of the tight graph. O(n + m)."""
    for top in range(len(mate)):
        state.search[0].pairs += int(mate[top] > top) - int(old_mate[top] > top)
        if mate[top] > top and mate[top] != old_mate[top]:
            _match_tops(state, top, mate[top])


@inlined
def _match_tops(state: State, top: int, other: int) -> None:
    vertices, bits = state.vertices, state.search[0].target_bits
    u, count = member_run(state, top)
    for _ in range(count):
        for position in range(state.starts[u], state.starts[u + 1]):
            v = arc_target(state.arcs[position], bits)
            covered = vertex_dual(vertices, u, 0) + vertex_dual(vertices, v, 0)
            if vertices[v].top == other and covered == 2 * arc_payload(state.arcs[position], bits):
                vertices[top].mate, vertices[top].is_touched = v, True
                vertices[other].mate, vertices[other].is_touched = u, True
                return
        u = vertices[u].next_member
