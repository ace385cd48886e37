"""Renumbering a graph so that neighbours lie close together in memory."""

from typing import NamedTuple

import numpy as np

from .csr import arc_target, target_bits
from .jit import entry_point, inlined
from .prefetch import prefetch
from .records import INDEX, NONE, Array, empty_together

_BALL = 128  # vertices that one breadth-first search reads before another takes over
_PROBE = 2048  # vertices read before judging whether the graph has any locality
_WIDEST_RIM = 2  # ... which it lacks if they found more than this many others each
_NEAR, _NEAR_SHARE, _SAMPLES = 4096, 0.9, 251


class Renumbering(NamedTuple):
    starts: Array
    arcs: Array
    old_number: Array
    new_number: Array


def is_in_local_order(starts: Array, arcs: Array) -> bool:
    """Tell from a sample whether nearly all neighbours have numbers close to each other."""
    n = len(starts) - 1
    samples = np.arange(0, starts[n], 1 + starts[n] // _SAMPLES, dtype=INDEX)
    targets = arcs[samples] & ((1 << target_bits(n)) - 1)
    spans = np.abs(np.searchsorted(starts, samples, "right") - targets)
    return int(np.count_nonzero(spans < min(_NEAR, n // 16))) >= _NEAR_SHARE * len(spans)


def renumbered(starts: Array, arcs: Array, *, by_heavy_arcs: bool = False) -> Renumbering | None:
    """Return the graph in a new order, or None if that would not help. O(n + m).

    No order helps a graph that expands as a random one does, which shows early. A few long edges
    are enough for that, but if they are also light, ``by_heavy_arcs`` sees past them.
    """
    n, bits = len(starts) - 1, target_bits(len(starts) - 1)
    *arrays, rim = empty_together((n + 1, INDEX), (int(starts[n]), np.int64), *[(n, INDEX)] * 3)
    new = Renumbering(*arrays)
    return new if _number_by_balls(starts, arcs, new, bits, by_heavy_arcs, rim) else None


@entry_point
def _number_by_balls(
    starts: Array, arcs: Array, new: Renumbering, bits: int, by_heavy_arcs: bool, rim: Array
) -> bool:
    """Grow small breadth-first balls, each from the rim of an earlier one."""
    for v in range(len(new.new_number)):
        new.new_number[v] = NONE
    numbered = new.starts[0] = 0
    for origin in range(len(new.new_number)):
        if new.new_number[origin] != NONE:
            continue
        rim[0], rim_size = numbered, 1
        numbered = _give_number(starts, arcs, new, origin, numbered)
        while rim_size > 0:
            rim_size -= 1
            number, first, following = int(rim[rim_size]), numbered, numbered
            while True:
                numbered = _copy_arcs(starts, arcs, new, bits, by_heavy_arcs, number, numbered)
                if following == min(numbered, first + _BALL):
                    break
                number, following = following, following + 1
            for unread in range(following, numbered):
                rim[rim_size] = unread
                rim_size += 1
            if rim_size > _WIDEST_RIM * max(_PROBE, numbered - rim_size):
                return False
    for position in range(len(new.arcs)):
        v = arc_target(new.arcs[position], bits)
        new.arcs[position] += int(new.new_number[v]) - int(v)
    return True


@inlined
def _give_number(starts: Array, arcs: Array, new: Renumbering, v: int, number: int) -> int:
    new.old_number[number], new.new_number[v] = v, number
    new.starts[number + 1] = new.starts[number] + (starts[v + 1] - starts[v])
    prefetch(arcs, starts[v])
    prefetch(arcs, starts[v + 1])
    return number + 1


@inlined
def _copy_arcs(
    starts: Array,
    arcs: Array,
    new: Renumbering,
    bits: int,
    by_heavy_arcs: bool,
    number: int,
    numbered: int,
) -> int:
    """Copy the arcs of a numbered vertex, and number its neighbours. Return the new count."""
    u, slot = new.old_number[number], int(new.starts[number])
    lightest, heaviest = 2**63 - 1, -(2**63)
    if by_heavy_arcs:
        for position in range(starts[u], starts[u + 1]):
            lightest, heaviest = min(lightest, arcs[position]), max(heaviest, arcs[position])
    for position in range(starts[u], starts[u + 1]):
        arc = new.arcs[slot] = arcs[position]
        slot += 1
        is_followed = not by_heavy_arcs or arc >= (lightest >> 1) + (heaviest >> 1)
        if is_followed and new.new_number[arc_target(arc, bits)] == NONE:
            numbered = _give_number(starts, arcs, new, arc_target(arc, bits), numbered)
    return numbered
