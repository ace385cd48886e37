"""Union-find over any records that have ``SET_FIELDS``. A set is named by one member, its *base*.

Union by rank and path halving make m operations on n items take O(m + n log n).
"""

import numpy as np

from .jit import inlined
from .records import INDEX, Array, signed

SET_FIELDS = {
    "towards_root": INDEX,  # the root of a set points to itself
    "set_base": INDEX,  # at the root
    "set_rank": np.int8,
}


@inlined
def make_set(items: Array, item: int) -> None:
    items[item].towards_root = items[item].set_base = item
    items[item].set_rank = 0


@inlined
def find_base(items: Array, item: int) -> int:
    return signed(items[_find_root(items, item)].set_base)


@inlined
def absorb_set(items: Array, base: int, other: int) -> None:
    """Add the set that holds ``other`` to that of ``base``, which stays the base."""
    root, lower = _find_root(items, base), _find_root(items, other)
    if items[root].set_rank < items[lower].set_rank:
        root, lower = lower, root
    items[root].set_rank += items[root].set_rank == items[lower].set_rank
    items[lower].towards_root, items[root].set_base = root, base


@inlined
def _find_root(items: Array, item: int) -> int:
    while items[item].towards_root != item:
        items[item].towards_root = items[items[item].towards_root].towards_root
        item = signed(items[item].towards_root)
    return item
