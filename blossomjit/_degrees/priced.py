"""Degree problems on matrices and points: solving on candidates, and pricing the other edges."""

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from .._arrays import Array, frozen
from .._certificates.barrier import components_without
from .._certificates.degrees import FactorLayer, unlisted_cover
from .._certificates.layers import DualLayer
from .._input.limits import MOST_IN_TOTAL
from .._input.stores import EdgeStore
from .._pricing.choice import pricer_of
from .._progress import SILENT, Progress
from .engine import FactorEngine, Stuck
from .passes import FactorOptimum, FactorPasses
from .problem import FactorProblem, checked_capacity, useful_capacity, with_degree_ranges, with_size

if TYPE_CHECKING:
    from .._pricing.pricer import Pricer


def priced_degrees(
    store: EdgeStore, lower: Array, upper: Array, capacity: Any, may_gain: bool
) -> "PricedDegrees | None":
    """Return None if the edges must be listed: for their own capacities, or for large degrees."""
    if np.ndim(capacity) or store.n < 2:
        return None
    each = min(int(checked_capacity(capacity, 1)[0]), int(upper.max()))
    if not 0 < each * store.n**2 < MOST_IN_TOTAL // 4:
        return None
    degree = np.minimum(np.ceil((upper if may_gain else lower) / each), store.n).mean()
    pricer = pricer_of(store, degree)
    return PricedDegrees(pricer, lower, upper, each, max(1, math.ceil(degree))) if pricer else None


class PricedDegrees:
    """It works by the pricer's numbers, and returns results by the graph's."""

    def __init__(
        self, pricer: "Pricer", lower: Array, upper: Array, each: int, degree: int
    ) -> None:
        self.pricer, self._each, self._degree = pricer, each, degree
        self._lower, self._upper = pricer.in_own_order(lower), pricer.in_own_order(upper)

    def start(self, sense: int) -> None:
        self.pricer.start(sense, self._degree)

    def problem(self, sense: int, size: int | None = None) -> FactorProblem:
        """Return the problem on the candidates. With ``sense`` 0, or a size, every edge gains."""
        if size is not None:
            return with_size(self.problem(0), size)
        edges, weights = self.pricer.edges, self.pricer.weights
        gains = np.ones(len(edges), bool) if sense == 0 else np.sign(weights) == sense
        usable = useful_capacity(
            edges, gains, np.full(len(edges), self._each), self._lower, self._upper
        )
        reach = self._each * (self.pricer.n - 1)
        return with_degree_ranges(edges, usable, self._lower, self._upper, reach)

    def add_violations(self, cover: list[DualLayer], sense: int) -> bool:
        return self.pricer.add_violations(cover, sense, covers_candidates=False)

    def cover_of(self, *layers: FactorLayer) -> list[DualLayer]:
        return unlisted_cover(self.pricer.n, layers, self._upper == 0)

    def optimum(
        self, sense: int, size: int | None, exact: bool, bar: Progress
    ) -> tuple[FactorProblem, FactorOptimum]:
        """Go on from the candidates. Raise Stuck only if the whole graph has no solution."""
        rounds, has_gathered, earlier = 0, False, None
        while True:
            problem, rounds = self.problem(sense, size), rounds + 1
            try:
                optimum = FactorPasses(problem, self.pricer.weights, sense, bar, earlier).optimum(
                    exact
                )
            except Stuck as stuck:
                if not self._add_ways_out(problem, stuck):
                    numbers = self.pricer.graph_numbers
                    raise Stuck(
                        np.sort(numbers(stuck.inner)), np.sort(numbers(stuck.outer))
                    ) from None
                if not has_gathered:
                    self._gather_enough()
                has_gathered = True
                continue
            known = len(self.pricer.edges)
            if not self.add_violations(self.cover_of(*optimum.layers), sense):
                break
            added = np.zeros(len(self.pricer.edges) - known, np.int64)
            counts = np.insert(optimum.solution.counts, known, added)
            earlier = optimum.solution._replace(counts=counts, duals=optimum.shown)
        shown, *layers = map(self.layer_by_graph, (optimum.shown, *optimum.layers))
        stats = optimum.stats | {"pricing_rounds": rounds}
        optimum = optimum._replace(shown=shown, layers=tuple(layers), stats=stats)
        return self.problem_by_graph(problem), optimum

    def problem_by_graph(self, problem: FactorProblem) -> FactorProblem:
        edges, degrees = self.pricer.graph_edges(problem.edges), problem.degrees
        return problem._replace(edges=edges, degrees=self.pricer.in_graph_order(degrees))

    def layer_by_graph(self, layer: FactorLayer) -> FactorLayer:
        in_order = self.pricer.in_graph_order
        return layer._replace(centre=in_order(layer.centre), parent=in_order(layer.parent))

    def _add_ways_out(self, problem: FactorProblem, stuck: Stuck) -> bool:
        """Add edges that miss the barrier, and do not stay within one part of what it leaves."""
        n, m = self.pricer.n, len(self.pricer.edges)
        removed = np.concatenate([stuck.inner, stuck.outer])
        edges = problem.edges[:m][problem.capacity[:m] > 0]
        part = components_without(n, [(edges[:, 0], edges[:, 1])], removed)
        vertex, holder = np.full(n, -1), np.full(n, -1)
        vertex[stuck.inner] = vertex[self._upper == 0] = 1
        is_rest = ~np.isin(np.arange(n), removed)
        parts, numbers = np.unique(part[is_rest], return_inverse=True)
        holder[is_rest] = n + numbers
        parent = np.append(holder, np.full(len(parts), -1))
        return self.add_violations([DualLayer(vertex, np.full(len(parts), 2), parent, 0, 1)], 0)

    def _gather_enough(self) -> None:
        """Add edges until the degrees can be met, or no edge would bring them nearer.

        Each vertex may make up its lower bound with copies of an edge to the ground, at a cost.
        """
        needy = np.flatnonzero(self._lower)
        stand_ins = np.column_stack((needy, np.full(len(needy), self.pricer.n)))
        while True:
            problem = self.problem(0)
            known = len(problem.edges)
            problem = problem._replace(
                edges=frozen(np.concatenate([problem.edges, stand_ins])),
                capacity=np.concatenate([problem.capacity, self._lower[needy]]),
            )
            engine = FactorEngine(problem, -1 * (np.arange(len(problem.edges)) >= known), SILENT)
            engine.run()
            solution = engine.solution(0)
            is_enough = not solution.counts[known:].any()
            if is_enough or not self.add_violations(self.cover_of(solution.duals), 0):
                return
