"""Candidates that grow by pricing, and the choice between them and a list of all edges."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from ..._arrays import Array, frozen
from ..._certificates.layers import DualLayer, less_one
from ..._input.messages import warn
from ..._input.numbers import joined_exactly
from ..._input.stores import EdgeStore, PairStore
from ..._pricing.choice import PricingOptions, pricer_of
from ..goal import Goal
from .candidates import Candidates, Optimum
from .cardinality_engine import LargestMatching

if TYPE_CHECKING:
    from ..._pricing.pricer import Pricer


def candidates_of(store: EdgeStore, goal: Goal, options: PricingOptions) -> Candidates:
    costs = goal.costs
    if isinstance(store, PairStore) and not goal.by_gabow:  # rounds of pricing have no bound
        has_wide_costs = (
            costs is not None and joined_exactly(costs, np.array(store.span)).dtype == object
        )
        if not has_wide_costs and (pricer := pricer_of(store, options=options)):
            return PricedCandidates(pricer, goal.sense, store.span, costs)
        if has_wide_costs and options.seed is not None:
            warn("seed is ignored, because no float or 64-bit integer holds unmatched_cost")
    listed = store.listed()
    return Candidates(store.n, listed.edges, listed.weights, goal.sense, costs)


class PricedCandidates(Candidates):
    """The engine sees the vertices by the pricer's numbers. Results are by the graph's."""

    are_all_edges = False
    weights: Array

    def __init__(
        self,
        pricer: "Pricer",
        sense: int,
        span: tuple[Any, Any] | None = None,
        costs: Array | None = None,
    ) -> None:
        pricer.start(sense)
        self._pricer, costs = pricer, None if costs is None else pricer.in_own_order(costs)
        super().__init__(pricer.n, pricer.edges, pricer.weights, sense, costs, span)

    def add_violations(self, duals: Sequence[DualLayer], sense: int) -> bool:
        if not self._pricer.add_violations(duals, sense):
            return False
        self.weights = np.concatenate([self.weights, self._pricer.weights[len(self.edges) :]])
        self.edges = self._pricer.edges
        return True

    def largest_matching(self, enough: int | None) -> LargestMatching:
        """Add edges that get around the barrier of the candidates, until there are none."""
        while True:
            largest = super().largest_matching(enough)
            is_enough = enough is not None and 2 * enough <= self.n
            if is_enough and largest.size > min(enough or 0, self.n // 2 - 1):
                break
            if not self.add_violations([less_one(largest.unit_duals())], sense=0):
                break
        pricer, self.known_largest = self._pricer, largest
        return largest._replace(
            mate=pricer.in_graph_order(pricer.graph_numbers(largest.mate)),
            barrier=frozen(np.sort(pricer.graph_numbers(largest.barrier))),
            is_missable=pricer.in_graph_order(largest.is_missable),
            component=pricer.in_graph_order(pricer.graph_numbers(largest.component)),
        )

    def proof_of_size(self, largest: LargestMatching) -> DualLayer:
        return largest.unit_duals()

    def isolated(self) -> Array:
        while True:
            lonely, duals = super().isolated(), np.zeros(self.n, np.int64)
            duals[lonely] = -1  # which covers no edge of theirs
            layer = DualLayer(duals, duals[:0], np.full(self.n, -1), 0, 1)
            if not (len(lonely) and self.add_violations([layer], sense=0)):
                return np.sort(self._pricer.graph_numbers(lonely))

    def in_graph_terms(self, optimum: Optimum) -> Optimum:
        in_order = self._pricer.in_graph_order
        shown, *layers = (
            layer._replace(vertex=in_order(layer.vertex), parent=in_order(layer.parent))
            for layer in (optimum.shown, *optimum.layers)
        )
        mate = in_order(self._pricer.graph_numbers(optimum.mate))
        return optimum._replace(mate=mate, chosen=None, shown=shown, layers=tuple(layers))
