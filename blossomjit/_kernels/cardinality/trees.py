"""Alternating trees with implicit blossoms, after Gabow's labelling of Edmonds' algorithm."""

from ..jit import inlined, kernel
from ..records import NONE, Array
from ..sets import absorb_set, find_base, make_set
from .state import INNER, OUTER, State


@inlined
def plant_tree(state: State, root: int) -> None:
    state.vertices[root].root = root
    make_set(state.vertices, root)
    _make_outer(state, root, NONE, NONE)
    state.search[0].live_trees += 1


@inlined
def is_spent(vertices: Array, v: int) -> bool:
    """Tell whether the tree of a labelled vertex has augmented."""
    return vertices[vertices[v].root].mate != NONE


@inlined
def grow_tree(state: State, u: int, v: int) -> None:
    """Hang the idle vertex ``v``, and its mate, from the outer vertex ``u``."""
    vertices = state.vertices
    root, mate = vertices[u].root, vertices[v].mate
    vertices[v].label = INNER
    vertices[v].root = vertices[mate].root = root
    make_set(vertices, v)
    make_set(vertices, mate)
    _make_outer(state, mate, u, NONE)
    state.search[0].grows += 1


@kernel
def shrink_blossom(state: State, u: int, v: int) -> None:
    """Merge the cycle that an edge closes between two outer blossoms of one tree."""
    vertices = state.vertices
    apex = _common_base(state, find_base(vertices, u), find_base(vertices, v))
    for end in (u, v):
        base = find_base(vertices, end)
        while base != apex:
            inner = vertices[base].mate
            absorb_set(vertices, apex, base)
            absorb_set(vertices, apex, inner)
            _make_outer(state, inner, u, v)
            base = find_base(vertices, vertices[base].source)
    state.search[0].shrinks += 1


@kernel
def augment(state: State, u: int, v: int) -> None:
    """Match two outer vertices of different trees, and flip both their paths to the roots."""
    search, vertices, stack = state.search[0], state.vertices, state.stack
    for end in (u, v):
        state.spent[search.spent_count] = vertices[end].root
        search.spent_count += 1
    stack[0], stack[1], stack[2], stack[3] = u, v, v, u
    depth = 4
    while depth > 0:
        depth -= 2
        outer, partner = stack[depth], stack[depth + 1]
        vertex = vertices[outer]
        former = vertex.mate
        vertex.mate = partner
        if former == NONE or vertices[former].mate != outer:
            continue  # the root, or a stretch of the path that is flipped already
        if vertex.target == NONE:
            vertices[former].mate = vertex.source
            stack[depth], stack[depth + 1] = vertex.source, former
            depth += 2
        else:
            stack[depth], stack[depth + 1] = vertex.source, vertex.target
            stack[depth + 2], stack[depth + 3] = vertex.target, vertex.source
            depth += 4
    search.live_trees -= 2
    search.pairs += 1
    search.augmentations += 1


@inlined
def _make_outer(state: State, v: int, source: int, target: int) -> None:
    search, vertex = state.search[0], state.vertices[v]
    vertex.label, vertex.source, vertex.target = OUTER, source, target
    state.queue[search.end_queued] = v
    search.end_queued += 1


@inlined
def _common_base(state: State, climber: int, waiting: int) -> int:
    """Climb from both bases in turn, so that the cost is that of the cycle and not of the tree."""
    search, vertices = state.search[0], state.vertices
    search.visit += 1
    if search.visit == NONE:
        for v in range(len(vertices)):
            vertices[v].visit = 0
        search.visit = 1
    while climber == NONE or vertices[climber].visit != search.visit:
        if climber != NONE:
            vertices[climber].visit = search.visit
            above = vertices[climber].source
            climber = NONE if above == NONE else find_base(vertices, above)
        climber, waiting = waiting, climber
    return climber
