"""The result of every solver that chooses edges by their degrees."""

from typing import Any

import numpy as np

from .._arrays import Array, frozen
from .._certificates.degrees import check_blossoms, degrees_of
from .._certificates.exact import total_weight
from .._certificates.layers import require
from .._certificates.matching import check_gap
from .._input.graph import Graph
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

    def __init__(
        self, graph: Graph, duals: SubgraphDuals, gap: float, exact: bool, stats: dict[str, int]
    ) -> None:
        self.graph, self.duals, self.stats, self._exact = graph, duals, stats, exact
        self.counts = frozen(duals._counts[: graph.m].copy())
        self.edge_ids, self.degrees, self.size, self.weight = self._summary()
        self.gap = 0 if graph._store.is_whole else float(gap)

    def verify(self) -> None:
        """Prove in exact arithmetic that the degrees are met, within ``gap`` of the optimum.

        Raises
        ------
        CertificateError
            If not. The message names the condition that fails.
        """
        duals, problem = self.duals, self.duals._problem
        counts = self._checked_counts()
        for layer in duals._layers:
            require(layer.centre[-1] == 0, "the ground has a dual")
            is_ground = np.arange(len(problem.degrees)) == len(problem.degrees) - 1
            check_blossoms(layer, problem.edges, problem.capacity, counts, is_ground)
        is_exact = self._exact or self.graph._store.is_whole
        chosen = self.graph.weights[self.edge_ids], self.counts[self.edge_ids]
        check_gap(duals._greatest_gain(counts), self.gap, is_exact, *chosen)

    def to_dataframe(self) -> Any:
        """Return a pandas DataFrame with a row for each edge that is used.

        Its columns are ``source``, ``target``, ``weight``, ``edge_id`` and ``count``.
        """
        return super().to_dataframe().assign(count=self.counts[self.edge_ids])

    def _entries(self, weighted: bool) -> Array:
        entries, times = super()._entries(weighted), self.counts[self.edge_ids]
        is_too_wide = entries.dtype.kind == "i" and np.abs(entries * 1.0) @ times >= 2**62
        return (entries.astype(object) if is_too_wide else entries) * times

    def _summary(self) -> tuple[Array, Array, int, Any]:
        graph, ids = self.graph, frozen(np.flatnonzero(self.counts))
        degrees = frozen(degrees_of(graph.n, graph.edges[ids], self.counts[ids]))
        weight = total_weight(graph.weights[ids], graph._store.is_whole, self.counts[ids])
        return ids, degrees, int(self.counts.sum()), weight

    def _checked_counts(self) -> Array:
        """Return the counts, with those of the edges that make up each vertex's degree."""
        problem, m = self.duals._problem, self.graph.m
        require(self.counts.shape == (m,), "there is not one count for each edge")
        own: tuple[Any, ...] = self.edge_ids, self.degrees, self.size, self.weight
        summary: tuple[Any, ...] = self._summary()
        require(
            all(np.array_equal(a, b) for a, b in zip(own, summary, strict=True)),
            "a field does not fit the counts",
        )
        lacking = problem.degrees[:-1] - self.degrees
        filler = problem.edges[m:]
        counts = np.concatenate([self.counts, lacking[filler[:, 0]] // (1 + problem.by_parity)])
        require((counts[:m] <= problem.capacity[:m]).all(), "an edge is used beyond its capacity")
        require((counts[:m] >= 0).all(), "an edge has a negative count")
        degrees = degrees_of(len(problem.degrees), problem.edges, counts)
        is_met = ((counts >= 0) & (counts <= problem.capacity)).all()
        require(is_met and (degrees == problem.degrees)[:-1].all(), "a degree is not as required")
        return counts
