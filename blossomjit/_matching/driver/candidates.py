"""The edges that the engine sees. Here they are all those of an edge list."""

import copy
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from ..._arrays import Array, frozen
from ..._certificates.layers import DualLayer
from ..._input.numbers import joined_exactly
from ..._precision.scaling import WeightRange, as_whole_numbers
from ..._progress import SILENT
from .cardinality_engine import LargestMatching, largest_matching


class Optimum(NamedTuple):
    mate: Array
    chosen: Array | None  # edge ids; None if the edges were priced
    gap: float
    layers: tuple[DualLayer, ...]  # their sum is the certificate
    shown: DualLayer  # the duals of the first pass
    stats: dict[str, int]
    barrier: Array | DualLayer | None


class Candidates:
    """Edges with their true weights. ``span`` is the least and greatest weight in the graph.

    To leave a vertex out at a cost is to choose an edge that has only that end. Such *half-edges*
    come first among the ``weights``, one for each vertex, so that all rounding treats them alike.
    """

    are_all_edges = True
    known_largest: LargestMatching | None = None  # by the engine's numbers

    def __init__(
        self,
        n: int,
        edges: Array,
        weights: Array,
        sense: int,
        costs: Array | None = None,
        span: tuple[Any, Any] | None = None,
    ) -> None:
        self.n, self.edges, self.half_edges = n, edges, 0 if costs is None else n
        bounds = None if span is None else np.array(span)
        if costs is not None:
            weights = joined_exactly(costs, weights)
            bounds = None if bounds is None else joined_exactly(costs, bounds)
        self.weights, self._doublings = as_whole_numbers(weights)
        self.span = WeightRange.of(self.weights if bounds is None else bounds, sense)

    def net_gains(self, weights: Array) -> Array:
        """Return what each edge gains over the half-edges of its ends, given rounded weights."""
        if not self.half_edges:
            return weights
        ends = weights.take(self.edges)
        return frozen(weights[self.half_edges :] - ends[:, 0] - ends[:, 1])

    def subset(self, rows: Array) -> "Candidates":
        part = copy.copy(self)
        part.edges, part.weights = frozen(self.edges.take(rows, axis=0)), self.weights[rows]
        return part

    def add_violations(self, duals: Sequence[DualLayer], sense: int) -> bool:
        """Add some edges of the graph that the duals do not cover. Tell whether there were any."""
        return False

    def largest_matching(self, enough: int | None) -> LargestMatching:
        """Return a largest matching of the graph, or one of more than ``enough`` pairs."""
        return largest_matching(self.n, self.edges, SILENT)

    def proof_of_size(self, largest: LargestMatching) -> Array | DualLayer:
        return largest.barrier

    def isolated(self) -> Array:
        """Return the vertices that have no neighbour."""
        links = self.edges[self.edges[:, 0] != self.edges[:, 1]]
        return np.flatnonzero(np.bincount(links.ravel(), minlength=self.n) == 0)

    def in_graph_terms(self, optimum: Optimum) -> Optimum:
        if not self._doublings:
            return optimum
        shown, *layers = (
            layer._replace(exponent=layer.exponent + self._doublings)
            for layer in (optimum.shown, *optimum.layers)
        )
        return optimum._replace(shown=shown, layers=tuple(layers))
