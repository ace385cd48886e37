"""The edges that the engine sees: all those of an edge list, or a few from a larger graph."""

from typing import Protocol

import numpy as np

from .._arrays import Array, frozen
from .engine import RoundedSolution
from .scaling import Scale, exponent_above


class Pricer(Protocol):
    """A graph with too many edges to list."""

    def violations(self, duals: RoundedSolution, scale: Scale, margin: int) -> tuple[Array, Array]:
        """Return edges, with their weights, whose doubled slack is below ``margin``.

        With margin 0 it may return only some of them, if there are any. Otherwise it returns all.
        """


class Candidates:
    """Edges with their true weights, in the direction ``sense``.

    With a ``pricer``, they must hold a best edge of the whole graph, and a matching of the size
    that is wanted. ``worst`` is then a weight that no edge of the whole graph is worse than.
    """

    def __init__(
        self,
        n: int,
        edges: Array,
        weights: Array,
        sense: int,
        pricer: Pricer | None = None,
        worst: float | None = None,
    ) -> None:
        self.n, self.edges, self.weights, self.pricer = n, edges, weights, pricer
        low, high = (weights.min(), weights.max()) if len(weights) else (0, 0)
        best = high if sense > 0 else low
        if worst is None:
            worst = low if sense > 0 else high
        # Exponents: 2**best_top bounds what any edge can gain, and 2**top every magnitude.
        gains = best > 0 if sense > 0 else best < 0
        self.best_top = exponent_above(best if gains else type(best)(0))
        self.top = max(exponent_above(best), exponent_above(worst))

    def add_violations(self, duals: RoundedSolution, scale: Scale, margin: int = 0) -> int:
        """Add edges from the whole graph whose slack is below ``margin``. Return how many."""
        if self.pricer is None:
            return 0
        edges, weights = self.pricer.violations(duals, scale, margin)
        if margin:  # only then can an edge that is here already come back
            fresh = ~np.isin(self._keys(edges), self._keys(self.edges))
            edges, weights = edges[fresh], weights[fresh]
        if len(edges):
            self.edges = frozen(np.concatenate([self.edges, edges]))
            self.weights = np.concatenate([self.weights, weights])
        return len(edges)

    def _keys(self, edges: Array) -> Array:
        return edges.min(axis=1) * self.n + edges.max(axis=1)
