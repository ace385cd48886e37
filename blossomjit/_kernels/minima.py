"""Split-findmin: the least key in each part of a sequence that is cut into ever smaller parts.

An expansion leaves blossoms idle, which may turn inner and be opened in turn. To spare reading
their edges each time, the members of such a blossom get consecutive *slots*, so that any blossom
inside it is a range of slots. A member's *key* tells when an edge will first reach it.

The slots are covered by *blocks*, each a power of two long and aligned to its length, that know
their least key. So lowering a key takes O(1). A query first cuts the blocks at the ends of its
range. That at least halves the block of each slot that it reads: O(n log n) for all queries.
"""

from typing import NamedTuple

import numpy as np

from .bits import highest_bit, lowest_bit
from .jit import inlined, kernel
from .records import INDEX, Array, Record, record_type, signed

NO_KEY = 2**63 - 1

SLOT = record_type(
    key=np.int64,
    offset=np.int64,  # the engine's, to make the keys of one blossom comparable
    subject=INDEX,  # the edge that set the key
    detail=INDEX,
    vertex=INDEX,
    least=INDEX,  # at the start of a block: the slot of its least key
    level=np.int64,  # its block is 2**level long
)
TOTALS = record_type(slot_count=np.int64, steps=np.int64)


class Minima(NamedTuple):
    totals: Array
    slots: Array
    slot_of: Array  # of a vertex; valid only if that slot is in use, and names the vertex


def allocate_minima(n: int) -> Minima:
    return Minima(np.zeros(1, TOTALS), np.empty(n, SLOT), np.zeros(n, INDEX))


@inlined
def clear_minima(minima: Minima) -> None:
    minima.totals[0].slot_count = 0


@inlined
def has_slot(minima: Minima, v: int) -> bool:
    count = minima.totals[0].slot_count
    return count > 0 and minima.slot_of[v] < count and minima.slots[minima.slot_of[v]].vertex == v


@kernel
def give_slots(minima: Minima, vertices: Array, first: int, count: int) -> None:
    """Number a run of members that have no slots. The caller sets their offsets."""
    start, v = minima.totals[0].slot_count, first
    for slot in range(start, start + count):
        minima.slot_of[v], minima.slots[slot].vertex, minima.slots[slot].key = slot, v, NO_KEY
        v = signed(vertices[v].next_member)
    minima.totals[0].slot_count += count
    _cover(minima, start, start + count)


@inlined
def slot_record(minima: Minima, v: int) -> Record:
    return minima.slots[minima.slot_of[v]]


@inlined
def lower_key(minima: Minima, v: int, key: int, subject: int, detail: int) -> None:
    """Give a vertex with a slot this key, if it is lower than its own. O(1)."""
    slots, own = minima.slots, signed(minima.slot_of[v])
    if key < slots[own].key:
        slots[own].key, slots[own].subject, slots[own].detail = key, subject, detail
        block = slots[_block_start(slots, own)]
        block.least = own if key < slots[block.least].key else block.least


@kernel
def least_slot(minima: Minima, first: int, count: int) -> int:
    """Return the slot of least key in a run of members. No later run may reach across its ends."""
    slots, start = minima.slots, signed(minima.slot_of[first])
    for cut in (start, start + count):
        if cut < minima.totals[0].slot_count and _block_start(slots, cut) < cut:
            block, length = _block_start(slots, cut), 1 << slots[cut].level
            _cover(minima, block, cut)
            _cover(minima, cut, block + length)
    least, block = start, start
    while block < start + count:
        if slots[slots[block].least].key < slots[least].key:
            least = signed(slots[block].least)
        block += 1 << slots[block].level
        minima.totals[0].steps += 1
    return least


@inlined
def _block_start(slots: Array, slot: int) -> int:
    return slot >> slots[slot].level << slots[slot].level


@kernel
def _cover(minima: Minima, start: int, end: int) -> None:
    """Cover a range by the longest blocks that fit: at most two of each length."""
    slots = minima.slots
    minima.totals[0].steps += end - start
    while start < end:
        level, least = lowest_bit(start | 1 << highest_bit(end - start)), start
        for slot in range(start, start + (1 << level)):
            slots[slot].level = level
            least = slot if slots[slot].key < slots[least].key else least
        slots[start].least = least
        start += 1 << level
