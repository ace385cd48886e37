"""A Fibonacci heap, in which each item has at most one (priority, subject, detail) entry.

Offering an entry takes O(1), and removing one O(log n), both amortised. The 4-ary heap is quicker
where there are O(n) entries, but would take O(log n) for the offer that each arc makes.
"""

from typing import NamedTuple

import numpy as np

from ..jit import inlined, kernel
from ..records import INDEX, NONE, Array, record_type, signed

_LAST_PRIORITY = 2**63 - 1
_RANKS = 48  # a tree of rank r has at least 1.6**r items

ITEM = record_type(
    priority=np.int64,
    era=np.int64,  # the item is in the heap only if this is the heap's era
    subject=INDEX,
    detail=INDEX,
    parent=INDEX,  # NONE at a root
    child=INDEX,  # any one, or NONE
    left=INDEX,  # a ring of siblings, or of the roots
    right=INDEX,
    rank=np.int16,  # the number of its children
    has_lost_child=np.bool_,  # since it got its parent
)
TOTALS = record_type(least=np.int64, era=np.int64, steps=np.int64, removals=np.int64)


class FibonacciHeap(NamedTuple):
    totals: Array
    items: Array
    by_rank: Array  # scratch; all NONE between calls


def allocate_fibonacci(count: int) -> FibonacciHeap:
    """Return a heap for so many items. ``clear_offers`` makes it usable."""
    return FibonacciHeap(np.zeros(1, TOTALS), np.zeros(count, ITEM), np.full(_RANKS, NONE, INDEX))


@inlined
def clear_offers(heap: FibonacciHeap) -> None:
    heap.totals[0].least = NONE
    heap.totals[0].era += 1


@inlined
def best_priority(heap: FibonacciHeap) -> int:
    """Return the least priority, or the largest int64 if the heap is empty."""
    least = heap.totals[0].least
    return _LAST_PRIORITY if least == NONE else heap.items[least].priority


@inlined
def best_offer(heap: FibonacciHeap) -> tuple[int, int]:
    """Return the subject and detail of an entry of least priority."""
    least = heap.items[heap.totals[0].least]
    return signed(least.subject), signed(least.detail)


@inlined
def offer(heap: FibonacciHeap, item: int, priority: int, subject: int, detail: int) -> None:
    """Give the item this entry, unless it has one that is as early."""
    totals, entry = heap.totals[0], heap.items[item]
    if entry.era == totals.era and entry.priority <= priority:
        return
    entry.priority, entry.subject, entry.detail = priority, subject, detail
    if entry.era != totals.era:
        entry.era, entry.child, entry.rank = totals.era, NONE, 0
        _add_root(heap, item)
    elif entry.parent != NONE and priority < heap.items[entry.parent].priority:
        _cut(heap, item)
    if priority < heap.items[totals.least].priority:
        totals.least = item


@kernel
def withdraw(heap: FibonacciHeap, item: int) -> None:
    """Remove the entry of an item, if it has one."""
    totals, entry = heap.totals[0], heap.items[item]
    if entry.era != totals.era:
        return
    entry.era = 0
    totals.removals += 1
    if entry.parent != NONE:
        _cut(heap, item)
    child = entry.child
    for _ in range(entry.rank):
        following = heap.items[child].right
        _add_root(heap, child)
        child = following
    other = _unlink(heap.items, item)
    if totals.least == item:
        totals.least = NONE
        if other != NONE:
            _link_equal_ranks(heap, other)


@inlined
def _add_root(heap: FibonacciHeap, item: int) -> None:
    totals = heap.totals[0]
    heap.items[item].parent = NONE
    _link_beside(heap.items, item, totals.least)
    totals.least = item if totals.least == NONE else totals.least
    totals.steps += 1


@kernel
def _cut(heap: FibonacciHeap, item: int) -> None:
    """Make an item a root. A parent that so loses its second child follows it."""
    while True:
        parent = signed(heap.items[item].parent)
        above = heap.items[parent]
        above.child = _unlink(heap.items, item)
        above.rank -= 1
        _add_root(heap, item)
        if above.parent == NONE or not above.has_lost_child:
            above.has_lost_child = True
            return
        item = parent


@inlined
def _link_equal_ranks(heap: FibonacciHeap, root: int) -> None:
    """Hang roots from each other until their ranks differ, and find the least."""
    totals, items, by_rank, top_rank = heap.totals[0], heap.items, heap.by_rank, 0
    while root != NONE:
        winner, root = root, _unlink(items, root)
        while by_rank[items[winner].rank] != NONE:
            loser, by_rank[items[winner].rank] = signed(by_rank[items[winner].rank]), NONE
            if items[loser].priority < items[winner].priority:
                winner, loser = loser, winner
            _link_beside(items, loser, items[winner].child)
            items[loser].parent, items[loser].has_lost_child = winner, False
            items[winner].child = loser
            items[winner].rank += 1
            totals.steps += 1
        by_rank[items[winner].rank] = winner
        top_rank = max(top_rank, signed(items[winner].rank))
    for rank in range(top_rank + 1):
        root, by_rank[rank] = signed(by_rank[rank]), NONE
        if root != NONE:
            _add_root(heap, root)
            if items[root].priority < items[totals.least].priority:
                totals.least = root


@inlined
def _link_beside(items: Array, item: int, neighbour: int) -> None:
    """Add an item to the ring of ``neighbour``, or if that is NONE to a ring of its own."""
    if neighbour == NONE:
        items[item].left = items[item].right = item
    else:
        items[item].left, items[item].right = neighbour, items[neighbour].right
        items[items[neighbour].right].left = item
        items[neighbour].right = item


@inlined
def _unlink(items: Array, item: int) -> int:
    """Take an item out of its ring. Return one that is left, or NONE."""
    left, right = items[item].left, items[item].right
    items[left].right, items[right].left = right, left
    return NONE if right == item else signed(right)
