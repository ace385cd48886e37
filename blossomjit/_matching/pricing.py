"""Graphs with too many edges to list: choosing first candidates, and pricing the other pairs."""

import math
from abc import ABC, abstractmethod

import numpy as np

from .._arrays import Array, frozen
from .._input.points import PointSet
from .._input.triangle import Triangle
from .._kernels.ancestry import build_ancestry
from .._kernels.pricing import points as point_kernels
from .._kernels.pricing.kd_tree import build_tree
from .._kernels.pricing.matrix import row_pricer
from .._kernels.pricing.prices import RULE, Prices
from .._kernels.pricing.shortlist import Shortlist, allocate_shortlist
from .._progress import SILENT
from . import engine
from .engine import RoundedSolution
from .scaling import Scale

_FIRST_PLACES = 8  # best partners of each vertex among the first candidates
_LATER_PLACES = 4  # worst violations at each vertex that one round adds
_RANDOM_PATHS = 2


class Pricer(ABC):
    """Vertices are numbered as the engine sees them; ``order`` gives the graph's own numbers."""

    order: Array | None = None

    def __init__(self, n: int) -> None:
        self.n = n

    def first_candidates(self, sense: int) -> tuple[Array, Array]:
        """Return the best edges of each vertex and, if the graph is complete, a path through all."""
        rule = np.array([(sense, 1.0, 1.0, 0, 0, True)], RULE)
        no_blossoms = build_ancestry(np.full(self.n, -1), np.empty(0, np.int64))
        shortlist = allocate_shortlist(self.n, _FIRST_PLACES, 0, -math.inf)
        self._fill(Prices(rule, np.zeros(self.n, np.int64), *no_blossoms), shortlist)
        return self._distinct_edges(np.vstack([_listed_pairs(shortlist), *self._backbone()]))

    def violations(self, duals: RoundedSolution, scale: Scale, margin: int) -> tuple[Array, Array]:
        """Return edges, with their weights, whose doubled slack is below ``margin``.

        With margin 0, return the worst few at each vertex. Otherwise return them all.
        """
        half = scale.shift // 2
        factors = math.ldexp(1.0, half), math.ldexp(1.0, scale.shift - half)
        rule = np.array([(scale.sense, *factors, max(0, -scale.shift), margin, False)], RULE)
        prices = Prices(rule, duals.vertex, *build_ancestry(duals.parent, duals.blossom))
        places, room = (0, 8 * self.n) if margin else (_LATER_PLACES, 0)
        while True:
            shortlist = allocate_shortlist(self.n, places, room, 0.0)
            self._fill(prices, shortlist)
            if shortlist.pairs[0, 0] <= room:
                return self._distinct_edges(_listed_pairs(shortlist))
            room = int(shortlist.pairs[0, 0])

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
    def __init__(self, triangle: Triangle) -> None:
        super().__init__(triangle.n)
        self._triangle = triangle

    def _fill(self, prices: Prices, shortlist: Shortlist) -> None:
        triangle, rule = self._triangle, prices.rule[0]
        rough = prices.vertex.astype(np.float64)
        if not rule["ranks_only"]:  # allow for the margin, rounding up, and the error of floats
            rough -= (
                (float(rule["margin"]) + np.abs(rough).max()) * 2.0**-48 + rule["margin"] / 2 + 1
            )
        matrix = triangle.values, triangle.row_offsets, triangle.missing, triangle.is_whole
        rows = max(1, 64 * engine.WORK_BETWEEN_PAUSES // self.n)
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
        budget, u = 8 * engine.WORK_BETWEEN_PAUSES, 0
        while u < self.n:
            SILENT.report(u)
            u = point_kernels.price_points(prices, shortlist, u, budget, self._tree, search)

    def _backbone(self) -> list[Array]:
        return [_path(np.arange(self.n))]

    def _with_weights(self, pairs: Array) -> tuple[Array, Array]:
        axes = (row[pairs[:, 0]] - row[pairs[:, 1]] for row in self._tree.coordinates)
        return pairs, self._points.length(axes)


def _path(vertices: Array) -> Array:
    return np.column_stack((vertices[:-1], vertices[1:]))


def _listed_pairs(shortlist: Shortlist) -> Array:
    if shortlist.partners.shape[1] == 0:
        return shortlist.pairs[1 : 1 + shortlist.pairs[0, 0]]
    is_filled = shortlist.partners >= 0
    return np.column_stack((np.nonzero(is_filled)[0], shortlist.partners[is_filled]))
