"""Making the duals feasible again, between runs, after changed edges or a higher floor.

Duals only rise, and a top whose duals rise gives up its matched edge. All other duals, blossoms
and matched edges are kept, so the next run has little to do.
"""

from ..forest import is_blossom, member_run
from ..jit import entry_point, inlined, kernel
from ..records import NONE, Array
from .duals import vertex_dual
from .forest import half_dual, open_blossom
from .state import State


@entry_point
def raise_floor(state: State, floor: int) -> None:
    for v in range(len(state.vertices)):
        shortfall = floor - vertex_dual(state.vertices, v, 0)
        if shortfall > 0:
            _raise_dual(state, v, shortfall)


@entry_point
def cover_edges(state: State, edges: Array, weights: Array) -> None:
    """Raise duals until they cover these edges, each of which the duals violated at the start."""
    vertices = state.vertices
    for edge in range(len(edges)):
        u, v = edges[edge, 0], edges[edge, 1]
        # Spending a blossom that holds both ends leaves the slack as it is.
        while vertices[u].top == vertices[v].top and _shortfall(vertices, u, v, weights[edge]) > 0:
            _open_top(state, u)
        shortfall = _shortfall(vertices, u, v, weights[edge])
        if shortfall > 0:
            _raise_dual(state, u if _damage(state, u) <= _damage(state, v) else v, shortfall)


@entry_point
def release_edges(state: State, edges: Array) -> None:
    """Take these edges out of the matching and out of all cycles, so that they may go slack."""
    vertices = state.vertices
    for edge in range(len(edges)):
        u, v = edges[edge, 0], edges[edge, 1]
        while vertices[u].top == vertices[v].top:
            _open_top(state, u)
        if vertices[vertices[u].top].mate == v and vertices[vertices[v].top].mate == u:
            _unmatch(state, vertices[u].top)


@inlined
def _open_top(state: State, v: int) -> None:
    _unmatch(state, state.vertices[v].top)
    _spend_blossom(state, v, half_dual(state, state.vertices[v].top) + 1)


@inlined
def _shortfall(vertices: Array, u: int, v: int, weight: int) -> int:
    return 2 * weight - vertex_dual(vertices, u, 0) - vertex_dual(vertices, v, 0)


@inlined
def _damage(state: State, v: int) -> int:
    """Estimate the work that raising the dual of ``v`` leaves to the next run."""
    top = state.vertices[v].top
    return member_run(state, top)[1] + (state.vertices[top].mate != NONE)


@kernel
def _raise_dual(state: State, v: int, amount: int) -> None:
    vertices = state.vertices
    _unmatch(state, vertices[v].top)
    while amount > 0 and is_blossom(vertices, vertices[v].top):
        amount -= _spend_blossom(state, v, amount)
    vertices[v].dual += amount


@kernel
def _spend_blossom(state: State, v: int, wanted: int) -> int:
    """Raise the members of the unmatched blossom of ``v`` at the cost of its dual.

    Return the rise. If that is less than ``wanted``, the blossom is spent and opened, with ``v``
    as its base so that nothing else becomes unmatched.
    """
    top = state.vertices[v].top
    rise = min(wanted, half_dual(state, top))
    state.vertices[top].dual += rise
    if rise < wanted:
        open_blossom(state, top, v)
    return rise


@inlined
def _unmatch(state: State, top: int) -> None:
    vertices = state.vertices
    mate, vertices[top].is_touched = vertices[top].mate, True
    if mate != NONE:
        vertices[top].mate = vertices[vertices[mate].top].mate = NONE
        vertices[vertices[mate].top].is_touched = True
        state.search[0].pairs -= 1
