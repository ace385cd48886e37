"""Which points must look for violated pairs in a round: at least one end of each such pair."""

import numpy as np

from .._arrays import Array
from .._kernels.pricing.changes import mark_changed
from .._kernels.pricing.prices import Prices
from .pricer import rough_duals


class Askers:
    def __init__(self, n: int) -> None:
        self.listed_up_to = np.zeros(n)  # each point's pairs that are shorter are candidates
        self._last: tuple[Prices, Array] | None = None

    def choose(self, prices: Prices) -> Array:
        """Return the smaller of two masks, each of which would do."""
        masks = [np.ones(len(self.listed_up_to), bool)]
        if not prices.ranks_only:
            masks += [self._wide(prices)] if prices.sense < 0 else []
            masks += [self._changed(*self._last, prices)] if self._is_comparable(prices) else []
        return min(masks, key=np.count_nonzero)

    def note(self, prices: Prices, found_any: Array) -> None:
        """Points that found violations may have more than their lists could hold."""
        self._last = None if prices.ranks_only else (prices, found_any)

    def _wide(self, prices: Prices) -> Array:
        """One end of a violated pair has a radius of more than half its length."""
        layer = prices.layers[0]
        with np.errstate(over="ignore", under="ignore"):
            half = self.listed_up_to * layer["factor"] * layer["second_factor"]
        return -rough_duals(prices) > half

    def _is_comparable(self, prices: Prices) -> bool:
        if self._last is None or len(prices.layers) > 1:
            return False
        old = self._last[0]
        return old.sense == prices.sense and old.layers.tolist() == prices.layers.tolist()

    def _changed(self, old: Prices, found_any: Array, new: Prices) -> Array:
        is_changed, count = found_any.copy(), len(old.ancestry)
        mark_changed(old, new, np.full(count, -1), np.empty(count, np.int64), is_changed)
        return is_changed
