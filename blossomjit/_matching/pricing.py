"""Graphs with too many edges to list: choosing first candidates, and pricing the other pairs."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence

import numpy as np

from .._arrays import Array, frozen
from .._certificates.layers import DualLayer
from .._input.points import PointSet
from .._input.triangle import Triangle
from .._kernels.ancestry import build_ancestry
from .._kernels.pricing import points as point_kernels
from .._kernels.pricing.kd_tree import build_tree
from .._kernels.pricing.matrix import row_pricer
from .._kernels.pricing.prices import LAYER, Prices
from .._kernels.pricing.shortlist import Shortlist, allocate_shortlist
from .._progress import SILENT

_FIRST_PLACES = 8  # best partners of each vertex among the first candidates
_LATER_PLACES = 4  # worst violations at each vertex that one round adds
_MOST_PLACES = 32
_RANDOM_PATHS = 2


class Pricer(ABC):
    """Vertices are numbered as the engine sees them; ``order`` gives the graph's own numbers."""

    order: Array | None = None
    _places_growth = 1.0  # from one round to the next

    def __init__(self, n: int) -> None:
        self.n, self._places = n, float(_LATER_PLACES)

    def first_candidates(self, sense: int) -> tuple[Array, Array]:
        """Return the best edges of each vertex, and some that tie the graph together."""
        nothing = DualLayer(np.zeros(self.n, np.int64), np.empty(0), np.full(self.n, -1), 0, 1)
        shortlist = allocate_shortlist(self.n, _FIRST_PLACES, -math.inf)
        self._fill(_prices([nothing], sense, ranks_only=True), shortlist)
        return self._distinct_edges(np.vstack([_listed_pairs(shortlist), *self._backbone()]))

    def violations(self, duals: Sequence[DualLayer], sense: int) -> tuple[Array, Array]:
        """Return the few edges at each vertex that the duals miss by most, and their weights."""
        shortlist = allocate_shortlist(self.n, int(self._places), 0.0)
        self._places = min(self._places * self._places_growth, _MOST_PLACES)
        self._fill(_prices(duals, sense, ranks_only=False), shortlist)
        return self._distinct_edges(_listed_pairs(shortlist))

    @abstractmethod
    def _fill(self, prices: Prices, shortlist: Shortlist) -> None: ...

    @abstractmethod
    def _backbone(self) -> list[Array]:
        """Return pairs that tie distant parts together. Those that are no edge are dropped."""

    @abstractmethod
    def _with_weights(self, pairs: Array) -> tuple[Array, Array]: ...

    def _distinct_edges(self, pairs: Array) -> tuple[Array, Array]:
        u, v = pairs.T
        keys = np.sort(np.minimum(u, v) * self.n + np.maximum(u, v))
        keys = keys[np.diff(keys, prepend=-1) > 0]
        edges, weights = self._with_weights(np.column_stack(np.divmod(keys, self.n)))
        return frozen(edges), frozen(weights)


class MatrixPricer(Pricer):
    _places_growth = 1.4  # structured weights need many rounds, and each reads the whole matrix

    def __init__(self, triangle: Triangle) -> None:
        super().__init__(triangle.n)
        self._triangle = triangle

    def _fill(self, prices: Prices, shortlist: Shortlist) -> None:
        triangle, units = self._triangle, np.ldexp(1.0, -np.cumsum(prices.layers["step"]))
        rough = prices.vertex @ units
        if not prices.ranks_only:  # allow for rounding up, and for the error of floats
            rough -= 1 + (np.abs(prices.vertex) @ units).max() * 2.0**-48
        matrix = triangle.values, triangle.row_offsets, triangle.missing, triangle.is_whole
        rows = max(1, 64 * SILENT.work_between_pauses // self.n)
        price_rows = row_pricer(triangle.values.dtype)
        for first in range(0, self.n, rows):
            SILENT.report(first)
            price_rows(prices, shortlist, first, min(first + rows, self.n), *matrix, rough)

    def _backbone(self) -> list[Array]:
        # When all vertices want the same few partners, random edges find the right prices.
        rng = np.random.default_rng(0)
        return [_path(rng.permutation(self.n)) for _ in range(_RANDOM_PATHS)]

    def _with_weights(self, pairs: Array) -> tuple[Array, Array]:
        return self._triangle.existing(pairs)


class PointPricer(Pricer):
    """Numbers the points in the order of a k-d tree, which keeps neighbours close in memory."""

    order: Array

    def __init__(self, points: PointSet) -> None:
        super().__init__(points.n)
        self._points, self._tree = points, build_tree(points.coordinates)
        self.order = self._tree.order

    def _fill(self, prices: Prices, shortlist: Shortlist) -> None:
        metric = np.array([(*self._points.metric, self._points.unit)], point_kernels.METRIC)
        search = point_kernels.prepare_search(self._tree, prices, metric)
        budget, u = 8 * SILENT.work_between_pauses, 0
        while u < self.n:
            SILENT.report(u)
            u = point_kernels.price_points(prices, shortlist, u, budget, self._tree, search)

    def _backbone(self) -> list[Array]:
        return [_path(np.arange(self.n))]

    def _with_weights(self, pairs: Array) -> tuple[Array, Array]:
        axes = (row[pairs[:, 0]] - row[pairs[:, 1]] for row in self._tree.coordinates)
        return pairs, self._points.length(axes)


def _prices(duals: Sequence[DualLayer], sense: int, *, ranks_only: bool) -> Prices:
    shifts = [layer.exponent - 1 for layer in duals]
    rows = [
        (2.0 ** (shift // 2), 2.0 ** (shift - shift // 2), max(0, -shift), step)
        for shift, step in zip(shifts, np.diff(shifts, prepend=shifts[0]), strict=True)
    ]
    vertex = np.column_stack([layer.vertex + layer.offset // 2 for layer in duals])
    forests = [(layer.parent, layer.blossom) for layer in duals]
    return Prices(sense, ranks_only, np.array(rows, LAYER), vertex, *build_ancestry(forests))


def _path(vertices: Array) -> Array:
    return np.column_stack((vertices[:-1], vertices[1:]))


def _listed_pairs(shortlist: Shortlist) -> Array:
    is_filled = shortlist.partners >= 0
    return np.column_stack((np.nonzero(is_filled)[0], shortlist.partners[is_filled]))
