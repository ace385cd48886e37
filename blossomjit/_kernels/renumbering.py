"""Renumbering a graph so that neighbours lie close together in memory."""

import numpy as np

from .csr import arc_target, target_bits
from .jit import entry_point, inlined
from .prefetch import prefetch
from .records import INDEX, NONE, Array

_BALL = 128  # vertices that one breadth-first search reads before another takes over
_PROBE = 2048  # vertices read before judging whether the graph has any locality
_WIDEST_RIM = 2  # ... which it lacks if they found more than this many others each


def renumbered(starts: Array, arcs: Array) -> tuple[Array, Array, Array] | None:
    """Return new ``starts`` and ``arcs``, and the old number of each vertex. O(n + m).

    Return None, early, for a graph that expands as a random one does: no order helps it.
    """
    n = len(starts) - 1
    new_starts, new_arcs = np.zeros(n + 1, INDEX), np.empty(starts[n], arcs.dtype)
    old_number, new_number = np.empty(n, INDEX), np.full(n, NONE, INDEX)
    numbering = (starts, arcs, new_starts, new_arcs, old_number, new_number)
    if not _number_by_balls(numbering, target_bits(n), np.empty(n, INDEX)):
        return None
    return new_starts, new_arcs, old_number


@entry_point
def _number_by_balls(numbering: tuple[Array, ...], bits: int, rim: Array) -> bool:
    """Grow small breadth-first balls, each from the rim of an earlier one."""
    new_number = numbering[5]
    numbered = 0
    for origin in range(len(new_number)):
        if new_number[origin] != NONE:
            continue
        rim[0], rim_size = numbered, 1
        numbered = _give_number(numbering, origin, numbered)
        while rim_size > 0:
            rim_size -= 1
            first = following = numbered
            numbered = _copy_arcs(numbering, bits, rim[rim_size], numbered)
            while following < min(numbered, first + _BALL):
                numbered = _copy_arcs(numbering, bits, following, numbered)
                following += 1
            for unread in range(following, numbered):
                rim[rim_size] = unread
                rim_size += 1
            if rim_size > _WIDEST_RIM * max(_PROBE, numbered - rim_size):
                return False
    return True


@inlined
def _give_number(numbering: tuple[Array, ...], v: int, number: int) -> int:
    starts, arcs, new_starts, _, old_number, new_number = numbering
    old_number[number], new_number[v] = v, number
    new_starts[number + 1] = new_starts[number] + (starts[v + 1] - starts[v])
    prefetch(arcs, starts[v])
    prefetch(arcs, starts[v + 1])
    return number + 1


@inlined
def _copy_arcs(numbering: tuple[Array, ...], bits: int, number: int, numbered: int) -> int:
    """Copy the arcs of a numbered vertex, and number its neighbours. Return the new count."""
    starts, arcs, new_starts, new_arcs, old_number, new_number = numbering
    first_arc = starts[old_number[number]]
    for offset in range(new_starts[number + 1] - new_starts[number]):
        arc = arcs[first_arc + offset]
        v = arc_target(arc, bits)
        if new_number[v] == NONE:
            numbered = _give_number(numbering, v, numbered)
        new_arcs[new_starts[number] + offset] = arc - v + new_number[v]
    return numbered
