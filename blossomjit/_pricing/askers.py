"""Which points must look for violated pairs in a round: at least one end of each such pair."""

import numpy as np

from .._arrays import Array
from .._kernels.pricing.changes import mark_changed
from .._kernels.pricing.prices import Prices
from .pricer import rough_duals

_CLEARLY_SMALLER = 0.48  # of all points; the larger side then has partners to spare


class Askers:
    def __init__(self, sides: Array) -> None:
        n, is_first = len(sides), sides == sides[0]
        smaller = min(is_first, ~is_first, key=np.count_nonzero)
        is_lopsided = 0 < smaller.mean() < _CLEARLY_SMALLER and not np.ptp(sides[~is_first])
        self._smaller = [smaller] if is_lopsided else []  # of two sides: it has an end of each pair
        self.listed_up_to = np.zeros(n)  # each point's pairs that are shorter are candidates
        self._last: tuple[Prices, Array] | None = None

    def choose(self, prices: Prices) -> Array:
        """Return the smallest of some masks, each of which would do."""
        masks = [np.ones(len(self.listed_up_to), bool), *self._smaller]
        if not prices.ranks_only:
            masks += self._wide(prices) if prices.sense < 0 else []
            if self._last and _are_comparable(self._last[0], prices):
                masks.append(_changed(*self._last, prices))
        return min(masks, key=np.count_nonzero)

    def note(self, prices: Prices, found_any: Array) -> None:
        """Points that found violations may have more than their lists could hold."""
        self._last = None if prices.ranks_only else (prices, found_any)

    def _wide(self, prices: Prices) -> list[Array]:
        """The radii of a violated pair add up to more than its length."""
        layer, radii = prices.layers[0], -rough_duals(prices)
        with np.errstate(over="ignore", under="ignore"):
            listed = 2 * self.listed_up_to * layer["factor"] * layer["second_factor"]
        by_side = [side & (radii + radii[~side].max() > listed) for side in self._smaller]
        return [2 * radii > listed, *by_side]


def _are_comparable(old: Prices, new: Prices) -> bool:
    is_alike = old.sense == new.sense and old.layers.tolist() == new.layers.tolist()
    return is_alike and len(new.layers) == 1


def _changed(old: Prices, found_any: Array, new: Prices) -> Array:
    is_changed, count = found_any.copy(), len(old.ancestry)
    mark_changed(old, new, np.full(count, -1), np.empty(count, np.int64), is_changed)
    return is_changed
