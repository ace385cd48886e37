"""The result of every solver that chooses edges by their degrees."""

from functools import cached_property
from typing import Any

import numpy as np

from .._arrays import Array, frozen, pair_keys
from .._certificates.degrees import check_blossoms, degrees_of, unlisted_cover
from .._certificates.exact import total_weight
from .._certificates.layers import DualSum, less_one, require
from .._certificates.matching import EdgeCover, check_gap
from .._input.graph import Graph
from .._input.limits import check_room
from .._selection import EdgeSelection
from .duals import SubgraphDuals


class Subgraph(EdgeSelection):
    """An optimal choice of how often to use each edge, with its proof. The arrays are read-only.

    Attributes
    ----------
    graph : Graph
        The graph that was solved.
    counts : ndarray of int, shape (m,)
        How often each edge is used.
    edge_ids : ndarray of int
        The edges that are used at all, each once, in rising order.
    degrees : ndarray of int, shape (n,)
        The degree of each vertex. A loop counts 2.
    size : int
        The sum of ``counts``.
    weight, gap, stats
        As for a `Matching`.
    duals : SubgraphDuals
        The dual variables.
    """

    _largest: "Subgraph | None" = None  # proves that the size is the greatest, if it has to be

    def __init__(
        self, graph: Graph, duals: SubgraphDuals, gap: float, exact: bool, stats: dict[str, int]
    ) -> None:
        self.graph, self.duals, self.stats, self._exact = graph, duals, stats, exact
        self._problem, self._sense = duals._problem, duals.sense
        counts = duals._counts[: len(duals._weights)]
        if duals._priced:
            rows = np.flatnonzero(counts)
            self._rows = rows[np.argsort(pair_keys(*duals._problem.edges[rows].T))]
            self._pairs = frozen(duals._problem.edges[self._rows])
        else:
            self.counts = frozen(counts.copy())
            self.edge_ids = frozen(np.flatnonzero(counts > 0))
        self.degrees, self.size, self.weight = self._summary()
        self.gap = 0 if graph._store.is_whole else float(gap)

    @cached_property
    def counts(self) -> Array:
        return self._all_counts()

    def _all_counts(self) -> Array:
        check_room(8 * self.graph.m, "a count for every edge, unlike to_dataframe(),")
        counts = np.zeros(self.graph.m, np.int64)
        counts[self.edge_ids] = self._times()
        return frozen(counts)

    def verify(self) -> None:
        """Prove in exact arithmetic that the degrees are met, within ``gap`` of the optimum.

        Raises
        ------
        CertificateError
            If not. The message names the condition that fails.
        """
        duals, problem = self.duals, self._problem
        duals._check_shown(problem, self._sense)
        self._check_graph()
        counts = self._checked_counts()
        for layer in duals._layers:
            require(layer.centre[-1] == 0, "the ground has a dual")
            is_ground = np.arange(len(problem.degrees)) == len(problem.degrees) - 1
            check_blossoms(layer, problem.edges, problem.capacity, counts, is_ground)
        if duals._priced:
            self._check_unlisted()
        if self._largest is not None:
            require(self._largest.size == self.size, "a larger subgraph exists")
            self._largest.verify()
        is_exact = self._exact or self.graph._store.is_whole
        check_gap(
            duals._greatest_gain(counts), self.gap, is_exact, self._chosen()[1], self._times()
        )

    def to_dataframe(self) -> Any:
        """Return a pandas DataFrame with a row for each edge that is used.

        Its columns are ``source``, ``target``, ``weight``, ``edge_id`` and ``count``.
        """
        return super().to_dataframe().assign(count=self._times())

    def _entries(self, weighted: bool) -> Array:
        entries, times = super()._entries(weighted), self._times()
        is_too_wide = entries.dtype.kind == "i" and np.abs(entries * 1.0) @ times >= 2**62
        return (entries.astype(object) if is_too_wide else entries) * times

    def _times(self) -> Array:
        """Return how often each of the chosen edges is used."""
        return self.counts[self.edge_ids] if self._pairs is None else self.duals._counts[self._rows]

    def _summary(self) -> tuple[Array, int, Any]:
        (ends, weights), times = self._chosen(), self._times()
        degrees = frozen(degrees_of(self.graph.n, ends, times))
        return degrees, int(times.sum()), total_weight(weights, self.graph._store.is_whole, times)

    def _check_graph(self) -> None:
        """Check that the problem has the graph's own edges. A join's boundary is its ground."""
        graph, duals, problem = self.graph, self.duals, self._problem
        require(graph.n == problem.n, "the duals are of another graph")
        if not duals._priced:
            ends = problem.edges[: len(duals._weights)]
            is_same = ends.shape == graph.edges.shape and np.array_equal(
                ends, problem.grounded(graph.edges)
            )
            require(is_same, "the duals are of another graph")
            is_same = duals._counts_edges or np.array_equal(duals._weights, graph.weights)
            require(is_same, "a weight is not that of the graph")

    def _check_unlisted(self) -> None:
        """Check that the candidates are edges of the graph, and that no other edge could gain."""
        duals, problem = self.duals, self.duals._problem
        edges, sense = problem.edges[: len(duals._weights)], duals.sense
        weights, layers = (
            self._checked_pairs(edges),
            unlisted_cover(problem.n, duals._layers, problem.degrees[: problem.n] == 0),
        )
        if duals._counts_edges:
            layers, sense = [less_one(layers[0])], 0
        else:
            require(np.array_equal(weights, duals._weights), "a weight is not that of the graph")
        cover = EdgeCover(DualSum(self.graph.n, layers), sense)
        cover.excuse(edges[:, 0], edges[:, 1], weights)
        self._check_cover(cover)

    def _checked_counts(self) -> Array:
        """Return the counts, with those of the edges that make up each vertex's degree."""
        problem, m = self.duals._problem, len(self.duals._weights)
        if self._pairs is None:
            require(self.counts.shape == (m,), "there is not one count for each edge")
            own, does_fit = self.counts, np.array_equal(self.edge_ids, np.flatnonzero(self.counts))
        else:
            self._check_known_ids()
            own, does_fit = (
                np.zeros(m, np.int64),
                np.array_equal(self._pairs, problem.edges[self._rows]),
            )
            own[self._rows] = self._times()
            if "counts" in vars(self):
                does_fit &= np.array_equal(self.counts, self._all_counts())
        require(does_fit, "a field does not fit the counts")
        fields: Any = zip((self.degrees, self.size, self.weight), self._summary(), strict=True)
        require(all(np.array_equal(*pair) for pair in fields), "a field does not fit the counts")
        lacking = problem.degrees - degrees_of(len(problem.degrees), problem.edges[:m], own)
        filler = problem.edges[m:]
        counts = np.concatenate([own, lacking[filler[:, 0]] // (1 + problem.by_parity)])
        require((counts[:m] <= problem.capacity[:m]).all(), "an edge is used beyond its capacity")
        require((counts[:m] >= 0).all(), "an edge has a negative count")
        degrees = degrees_of(len(problem.degrees), problem.edges, counts)
        is_met = ((counts >= 0) & (counts <= problem.capacity)).all()
        require(is_met and (degrees == problem.degrees)[:-1].all(), "a degree is not as required")
        return counts
