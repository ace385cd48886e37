"""The edges that the engine sees. Here they are all those of an edge list."""

import copy
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from .._arrays import Array, frozen
from .._certificates.layers import DualLayer
from .._precision.scaling import WeightRange, as_whole_numbers
from .._progress import SILENT
from .cardinality_engine import LargestMatching, largest_matching


class Optimum(NamedTuple):
    mate: Array
    chosen: Array  # rows of the candidates, or edge ids once in the graph's terms
    gap: float
    layers: tuple[DualLayer, ...]  # their sum is the certificate
    shown: DualLayer  # the duals of the first pass
    stats: dict[str, int]
    barrier: Array | None


class Candidates:
    """Edges with their true weights. ``span`` is the least and greatest weight in the graph."""

    are_all_edges = True

    def __init__(
        self, n: int, edges: Array, weights: Array, sense: int, span: tuple[Any, Any] | None = None
    ) -> None:
        self.n, self.edges = n, edges
        self.weights, self._doublings = as_whole_numbers(weights)
        self.span = WeightRange.of(self.weights if span is None else np.array(span), sense)

    def subset(self, rows: Array) -> "Candidates":
        part = copy.copy(self)
        part.edges, part.weights = frozen(self.edges.take(rows, axis=0)), self.weights[rows]
        return part

    def add_violations(self, duals: Sequence[DualLayer], sense: int) -> bool:
        """Add some edges of the graph that the duals do not cover. Tell whether there were any."""
        return False

    def largest_matching(self, enough: int) -> LargestMatching:
        """Return a largest matching of the graph, or one of more than ``enough`` pairs."""
        return largest_matching(self.n, self.edges, SILENT)

    def in_graph_terms(self, optimum: Optimum) -> Optimum:
        if not self._doublings:
            return optimum
        shown, *layers = (
            layer._replace(exponent=layer.exponent + self._doublings)
            for layer in (optimum.shown, *optimum.layers)
        )
        return optimum._replace(shown=shown, layers=tuple(layers))
