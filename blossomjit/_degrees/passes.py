"""Solving a `FactorProblem` for weights of any size."""

from typing import NamedTuple

import numpy as np

from .._arrays import Array
from .._certificates.degrees import FactorLayer
from .._kernels.ancestry import enclosing_duals, shared_duals
from .._precision.passes import Passes
from .._precision.scaling import Scale, WeightRange, Weights, as_whole_numbers
from .._progress import Progress
from .engine import FactorEngine, FactorSolution, weight_bits
from .problem import FactorProblem


class FactorPass(NamedTuple):
    chosen: Array
    times: Array
    shift: int
    stats: dict[str, int]
    solution: FactorSolution
    weights: Array  # as the engine had them


class FactorOptimum(NamedTuple):
    solution: FactorSolution  # of the last pass
    gap: float
    layers: tuple[FactorLayer, ...]  # their sum is the certificate
    shown: FactorLayer
    stats: dict[str, int]


class FactorPasses(Passes[FactorPass]):
    def __init__(
        self,
        problem: FactorProblem,
        weights: Array,
        sense: int,
        progress: Progress,
        earlier: FactorSolution | None = None,
        by_gabow: bool = False,
    ) -> None:
        """``weights`` are those of the first edges. An ``earlier`` solution is a guess."""
        self._earlier, self._by_gabow = earlier, by_gabow
        self._guess: tuple[Array, Array] | None = None
        padding = np.zeros(len(problem.edges) - len(weights), weights.dtype)
        self._weights, self._doublings = as_whole_numbers(np.concatenate([weights, padding]))
        self._problem, self._progress = problem, progress
        self.sense, self.bits = sense, weight_bits(len(problem.degrees))
        self.span = WeightRange.of(self._weights, sense)
        self.most_uses = int(problem.capacity[: len(weights)].sum())
        self._set_aside: list[FactorLayer] = []

    @property
    def weights(self) -> Weights:
        return self._weights

    def optimum(self, exact: bool) -> FactorOptimum:
        first, last, gap, stats = self.solve(self.span.top, exact)
        shown, *layers = (
            layer._replace(exponent=layer.exponent + self._doublings)
            for layer in (first.solution.duals, *self._set_aside, last.solution.duals)
        )
        return FactorOptimum(last.solution, gap, tuple(layers), shown, stats)

    def first_pass(self, scale: Scale) -> FactorPass:
        self._set_aside, earlier = [], self._earlier
        if earlier is not None and (coarser := earlier.duals.exponent - 1 - scale.shift) >= 0:
            self._guess = earlier.counts, earlier.duals.centre >> coarser
        return self._pass(scale.rounded(self._weights, self.span.top), scale.shift)

    def finer_pass(self, scale: Scale, last: FactorPass) -> FactorPass:
        # A change splits into alternating circuits, each of which meets a vertex at most twice.
        duals, cut = last.solution.duals, 4 * len(self._problem.degrees) + 8
        residual = 2 * last.weights - self._dual_weights(duals)
        kept = duals._replace(centre=0 * duals.centre, radius=np.minimum(duals.radius, cut))
        self._set_aside.append(duals._replace(radius=duals.radius - kept.radius))
        rebuilt = self._dual_weights(kept) + np.clip(residual, -cut, cut)
        return self._pass(
            *self.with_next_bits(rebuilt, scale, last.shift, self._bits_for(rebuilt, kept))
        )

    def _bits_for(self, rebuilt: Array, kept: FactorLayer) -> int:
        return self.bits

    def _solve(self, weights: Array, shift: int) -> FactorSolution:
        engine = FactorEngine(
            self._problem, weights, self._progress, guess=self._guess, by_gabow=self._by_gabow
        )
        self._guess = None
        engine.run()
        return engine.solution(shift)

    def _pass(self, weights: Array, shift: int) -> FactorPass:
        return self._as_pass(self._solve(weights, shift), weights, shift)

    def _as_pass(self, solution: FactorSolution, weights: Array, shift: int) -> FactorPass:
        chosen = np.flatnonzero(solution.duals.is_full)
        return FactorPass(chosen, solution.counts[chosen], shift, solution.stats, solution, weights)

    def _dual_weights(self, duals: FactorLayer) -> Array:
        edges, around = self._problem.edges, enclosing_duals(duals.parent, duals.radius)
        crossed = around[edges].sum(axis=1) - 2 * shared_duals(duals.parent, duals.radius, edges)
        weights = duals.centre[edges].sum(axis=1) + np.where(duals.is_full, crossed, -crossed)
        is_turned = (duals.base_edge >= 0) & (duals.base_is_full != duals.is_full[duals.base_edge])
        turn = np.where(duals.base_is_full, 2, -2) * duals.radius
        np.add.at(weights, duals.base_edge[is_turned], turn[is_turned])
        return weights
