"""The result of every matching solver."""

import numpy as np

from .._arrays import Array, frozen
from .._certificates.exact import exact_sum, total_weight
from .._certificates.layers import DualLayer, DualSum, require
from .._certificates.matching import (
    EdgeCover,
    check_costs,
    check_gap,
    check_pairs,
    check_signs,
    size_cover,
)
from .._input.graph import Graph
from .._selection import EdgeSelection
from .duals import Duals
from .goal import Goal


class Matching(EdgeSelection):
    """An optimal matching, with its proof. The arrays are read-only.

    Attributes
    ----------
    graph : Graph
        The graph that was solved.
    mate : ndarray of int, shape (n,)
        The partner of each vertex, or -1.
    pairs : ndarray of int, shape (size, 2)
        The matched pairs, each with its lower vertex first, in rising order.
    unmatched : ndarray of int
        The vertices that are left out, in rising order.
    edge_ids : ndarray of int, shape (size,)
        The row of each pair in ``graph.edges``.
    size : int
        The number of pairs.
    weight : int or float
        The total weight: exact for integers, and the nearest float to the exact sum otherwise.
    gap : int or float
        A proven bound on the distance from the optimum. It is 0 for integer weights.
    duals : Duals
        The dual variables.
    stats : dict of str to int
        Counts of the steps that the solver took. The keys may change between releases.
    """

    def __init__(
        self,
        graph: Graph,
        goal: Goal,
        mate: Array,
        edge_ids: Array | None,
        duals: Duals,
        gap: float,
        stats: dict[str, int],
        barrier: Array | DualLayer | None = None,
    ) -> None:
        self.graph, self.mate = graph, frozen(mate)
        lower = (mate > np.arange(len(mate))).nonzero()[0]
        pairs = np.empty((len(lower), 2), np.int64)
        pairs[:, 0], pairs[:, 1] = lower, mate[lower]
        self.pairs, self.size = frozen(pairs), len(pairs)
        if edge_ids is None:
            self._pairs, weights = pairs, self._pair_store.existing(pairs)[1]
        else:
            self.edge_ids, weights = frozen(edge_ids), graph._store.weights_of(edge_ids)
        self.weight = total_weight(weights, graph._store.is_whole)
        self.gap = 0 if graph._store.is_whole else float(gap)
        self.duals, self.stats = duals, stats
        self._goal, self._barrier = goal, barrier

    @property
    def unmatched(self) -> Array:
        return frozen(np.flatnonzero(self.mate < 0))

    def verify(self) -> None:
        """Prove in exact arithmetic that this is a matching, and within ``gap`` of the optimum.

        Raises
        ------
        CertificateError
            If it is not. The message names the condition that fails.
        """
        store, goal = self.graph._store, self._goal
        weights = self._check_primal()
        if goal.largest:
            self._check_largest()
        else:
            require(goal.size in (None, self.size), "size is not the one that was asked for")
        duals = DualSum(store.n, self.duals._layers)
        total = exact_sum(weights)
        if goal.costs is None:
            check_signs(duals.layers, goal.size is not None, 2 * self.size == store.n)
        else:
            check_costs(duals, goal.costs)
            total += exact_sum(goal.costs[self.unmatched])
        self._check_cover(EdgeCover(duals, goal.sense))
        shortfall = duals.objective(self.size) - goal.sense * total
        check_gap(shortfall, self.gap, goal.exact or store.is_whole, weights)
        self.duals._check_shown(store, goal.sense, self.size)

    def _check_primal(self) -> Array:
        """Check that the fields describe one matching of the graph, and return its weights."""
        store = self.graph._store
        if self._pairs is None:
            ids = self.edge_ids
            require(((ids >= 0) & (ids < store.m)).all(), "an edge id is not in the graph")
            ends, weights = store.lookup(ids)
        else:
            ends, weights = self._pairs, self._checked_pairs(self._pairs)
            self._check_known_ids()
        check_pairs(store.n, self.mate, self.pairs, ends, self.size)
        total = total_weight(weights, store.is_whole)
        require(self.weight == total, "weight is not the sum of the matched edges")
        return weights

    def _check_largest(self) -> None:
        store = self.graph._store
        if self.size >= store.n // 2:
            return
        if isinstance(self._barrier, DualLayer):
            self._check_cover(size_cover(store.n, self._barrier, self.size))
        else:
            from .._certificates.barrier import check_barrier  # SciPy is slow to import

            barrier = np.empty(0, np.int64) if self._barrier is None else self._barrier
            check_barrier(store.n, (block[:2] for block in store.blocks()), barrier, self.size)
