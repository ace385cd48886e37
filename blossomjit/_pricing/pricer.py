"""What the pricers of matrices and of points share: the candidates, and the form of the duals."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence

import numpy as np

from .._arrays import Array, frozen, pair_keys, pairs_of_keys
from .._certificates.layers import DualLayer
from .._kernels.ancestry import build_ancestry
from .._kernels.pricing.prices import LAYER, Prices, mark_uncovered
from .._kernels.pricing.shortlist import Shortlist, allocate_shortlist

_FIRST_PLACES = 8  # best partners of each vertex among the first candidates
_LATER_PLACES = 4  # worst violations at each vertex that one round adds
_MOST_PLACES, _PLACES_GROWTH = 32, 1.4
_MANY_FOUND = 0.4  # new edges for each vertex
_RANDOM_PATHS = 2


class Pricer(ABC):
    """Holds the candidates. It may number vertices in its own way: ``order`` gives the graph's."""

    order: Array | None = None
    edges: Array
    weights: Array

    def __init__(self, n: int) -> None:
        self.n, self._places = n, float(_LATER_PLACES)

    def start(self, sense: int, degree: int = 1) -> None:
        """Take the best edges of each vertex, and some that tie the graph together."""
        shortlist = allocate_shortlist(self.n, _FIRST_PLACES + 2 * (degree - 1), -math.inf)
        self._places += degree - 1
        pairs = self._best_pairs(ranking(self.n, sense), shortlist)
        self.edges, self.weights = self._distinct_edges(np.vstack([pairs, *self._backbone(sense)]))

    def add_violations(
        self, duals: Sequence[DualLayer], sense: int, *, covers_candidates: bool = True
    ) -> bool:
        """Add the few edges at each vertex that the duals miss by most. Tell if there were any."""
        prices, exempt = _prices(duals, sense, ranks_only=False), None
        if not covers_candidates:
            exempt = np.sort(pair_keys(*self.edges[self._are_uncovered(prices)].T))
        shortlist = allocate_shortlist(self.n, int(self._places), 0.0, exempt)
        edges, weights = self._distinct_edges(self._best_pairs(prices, shortlist))
        if len(edges) > _MANY_FOUND * self.n:  # as structured weights do, for many rounds
            self._places = max(self._places, min(self._places * _PLACES_GROWTH, _MOST_PLACES))
        if len(edges):
            self.edges = frozen(np.concatenate([self.edges, edges]))
            self.weights = frozen(np.concatenate([self.weights, weights]))
        return len(edges) > 0

    def in_own_order(self, values: Array) -> Array:
        return values if self.order is None else values[self.order]

    def in_graph_order(self, values: Array) -> Array:
        """Reorder a value for each vertex. Entries past the last vertex stay where they are."""
        moved = values.copy()
        if self.order is not None:
            moved[self.order] = values[: self.n]
        return moved

    def graph_numbers(self, vertices: Array) -> Array:
        """Numbers that are no vertex, -1 and n, stay as they are."""
        return vertices if self.order is None else np.append(self.order, (self.n, -1))[vertices]

    def graph_edges(self, edges: Array) -> Array:
        """Return edges by the graph's numbers, each with its lower end first."""
        return frozen(pairs_of_keys(pair_keys(*self.graph_numbers(edges).T)))

    @abstractmethod
    def _best_pairs(self, prices: Prices, shortlist: Shortlist) -> Array:
        """Fill the shortlist, and return the pairs that it stands for."""

    @abstractmethod
    def _with_weights(self, pairs: Array) -> tuple[Array, Array]:
        """Return those of some pairs u < v that are edges, and their weights."""

    def _backbone(self, sense: int) -> list[Array]:
        """When all vertices want the same few partners, random edges find the right prices."""
        rng = np.random.default_rng(0)
        return [path_through(rng.permutation(self.n)) for _ in range(_RANDOM_PATHS)]

    def _distinct_edges(self, pairs: Array) -> tuple[Array, Array]:
        keys = np.sort(pair_keys(*pairs.T))
        edges, weights = self._with_weights(pairs_of_keys(keys[np.diff(keys, prepend=-1) > 0]))
        return frozen(edges), frozen(weights)

    def _are_uncovered(self, prices: Prices) -> Array:
        m, is_whole = len(self.edges), self.weights.dtype.kind == "i"
        whole, real, marks = np.zeros(m, np.int64), np.zeros(m), np.empty(m, bool)
        (whole if is_whole else real)[:] = self.weights
        mark_uncovered(prices, self.edges, whole, real, marks)
        return marks


def ranking(n: int, sense: int) -> Prices:
    """Return prices that ask for the best gains, whatever the duals."""
    nothing = DualLayer(np.zeros(n, np.int64), np.empty(0), np.full(n, -1), 0, 1)
    return _prices([nothing], sense, ranks_only=True)


def rough_duals(prices: Prices) -> Array:
    """Return floats in the first layer's units, low enough to allow for all rounding."""
    units = np.ldexp(1.0, -np.cumsum(prices.layers["step"]))
    rough = (prices.vertex * units).sum(axis=1)
    if not prices.ranks_only:
        rough -= 1 + (np.abs(prices.vertex) * units).sum(axis=1).max() * 2.0**-48
    return rough


def path_through(vertices: Array) -> Array:
    return np.column_stack((vertices[:-1], vertices[1:]))


def listed_pairs(shortlist: Shortlist) -> Array:
    is_filled = shortlist.partners >= 0
    return np.column_stack((np.nonzero(is_filled)[0], shortlist.partners[is_filled]))


def _prices(duals: Sequence[DualLayer], sense: int, *, ranks_only: bool) -> Prices:
    shifts = [layer.exponent - 1 for layer in duals]
    rows = [
        (2.0 ** (shift // 2), 2.0 ** (shift - shift // 2), max(0, -shift), step)
        for shift, step in zip(shifts, np.diff(shifts, prepend=shifts[0]), strict=True)
    ]
    vertex = np.column_stack([layer.vertex + layer.offset // 2 for layer in duals])
    forests = [(layer.parent, layer.blossom) for layer in duals]
    return Prices(sense, ranks_only, np.array(rows, LAYER), vertex, *build_ancestry(forests))
