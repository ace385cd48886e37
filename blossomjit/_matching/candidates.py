"""The edges that the engine sees. Here they are all those of an edge list."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from .._arrays import Array
from .._certificates.layers import DualLayer
from .._progress import SILENT
from .cardinality_engine import LargestMatching, largest_matching
from .scaling import as_whole_numbers, exponent_above


class Optimum(NamedTuple):
    mate: Array
    chosen: Array  # rows of the candidates, or edge ids once in the graph's terms
    gap: float
    layers: tuple[DualLayer, ...]  # their sum is the certificate
    shown: DualLayer  # the duals of the first pass
    stats: dict[str, int]
    barrier: Array | None


class Candidates:
    """Edges with their true weights, to be maximised in the direction ``sense``.

    ``2**top`` bounds the magnitude of every weight in the graph, and ``2**best_top`` what any
    edge can gain.
    """

    are_all_edges = True

    def __init__(
        self, n: int, edges: Array, weights: Array, sense: int, span: tuple[Any, Any] | None = None
    ) -> None:
        self._doublings = 0
        if weights.dtype == object:
            weights, self._doublings = as_whole_numbers(weights)
        self.n, self.edges, self.weights = n, edges, weights
        low, high = span or ((weights.min(), weights.max()) if len(weights) else (0, 0))
        best = max(high, high - high) if sense > 0 else min(low, low - low)
        self.best_top = exponent_above(best)
        self.top = max(exponent_above(low), exponent_above(high))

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
