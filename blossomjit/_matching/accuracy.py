"""Solving a matching problem for weights of any size."""

import numpy as np

from .._arrays import Array, frozen
from .._certificates.layers import DualLayer
from .._kernels.ancestry import shared_duals
from .._precision.passes import Passes
from .._precision.scaling import Scale, exponent_above, rounded_up_exactly
from .._progress import Progress
from .candidates import Candidates, Optimum
from .engine import weight_bits
from .goal import Goal
from .rounded import Pass, solve_rounded

_FEW_EDGES = 2_000  # below this, a wasted pass costs less than looking ahead
_HEADROOM = 4  # bits above the worst of the vertices' best edges
_ACCURACY_BITS = 32  # what the accuracy rule takes, and a little more


def find_optimum(candidates: Candidates, goal: Goal, progress: Progress) -> Optimum:
    passes = _MatchingPasses(candidates, goal, progress)
    first, last, gap, stats = passes.solve(passes.likely_top(), goal.exact)
    layers = (*passes.set_aside, last.duals)
    return Optimum(last.mate, last.chosen, gap, layers, first.duals, stats, first.barrier)


class _MatchingPasses(Passes[Pass]):
    def __init__(self, candidates: Candidates, goal: Goal, progress: Progress) -> None:
        self._candidates, self._goal, self._progress = candidates, goal, progress
        self.sense, self.bits = goal.sense, weight_bits(candidates.n, goal.size is not None)
        self.span, self.most_uses = candidates.span, candidates.n // 2
        self.set_aside: list[DualLayer] = []

    @property
    def weights(self) -> Array:
        return self._candidates.weights  # pricing adds to them

    def likely_top(self) -> int:
        """Guess the exponent of the worst weight that the optimum might use."""
        candidates, weights, (top, best_top) = self._candidates, self.weights, self.span
        if self._goal.size is None:
            return best_top
        is_float, is_small = weights.dtype.kind == "f", len(weights) < _FEW_EDGES
        if (is_small and candidates.are_all_edges) or weights.dtype == object:
            return top
        if not is_float and top <= self.bits:
            return top
        gains, best = weights * float(self.sense), np.full(candidates.n, -np.inf)
        for ends in candidates.edges.T:
            np.maximum.at(best, ends, gains)
        best = np.abs(best[np.isfinite(best)])
        typical_top = exponent_above((best / len(best)).sum())
        affordable = self.bits + (typical_top - _ACCURACY_BITS if is_float else 0)
        return min(top, max(affordable, exponent_above(best.max()) + _HEADROOM, best_top))

    def first_pass(self, scale: Scale) -> Pass:
        def rounded(_: Array, weights: Array) -> Array:
            return scale.rounded(weights, self.span.top)

        candidates, self.set_aside = self._candidates, []
        weights = rounded(candidates.edges, candidates.weights)
        return solve_rounded(candidates, weights, rounded, self._goal, scale.shift, self._progress)

    def finer_pass(self, scale: Scale, last: Pass) -> Pass:
        goal = self._goal if self._goal.size is None else self._goal._replace(size=len(last.chosen))
        weights, shift = self.with_next_bits(self._rebuilt_weights(last), scale, last.shift)
        if goal.size is None:
            weights[self.weights <= 0] = 0  # never to be used, however they are rounded

        def round_new(edges: Array, true_weights: Array) -> Array:
            left = rounded_up_exactly(true_weights, scale.sense, shift)
            for layer in self.set_aside:
                left -= _dual_sums(layer, edges).astype(object) << (shift - layer.exponent)
            return np.maximum(left, -(1 << scale.bits)).astype(np.int64)

        return solve_rounded(
            self._candidates,
            frozen(weights),
            round_new,
            goal,
            shift,
            self._progress,
            self.set_aside,
        )

    def _rebuilt_weights(self, last: Pass) -> Array:
        duals, cut, edges = last.duals, 2 * len(last.chosen) + 2, self._candidates.edges
        slack = _dual_sums(duals, edges) - 2 * last.weights
        # Every perfect matching pays all vertex duals, and every sized one the offset.
        is_perfect = self._goal.size is not None and 2 * len(last.chosen) == self._candidates.n
        vertex = np.minimum(duals.vertex, cut) * (not is_perfect)
        kept = duals._replace(vertex=vertex, blossom=np.minimum(duals.blossom, cut), offset=0)
        self.set_aside.append(
            duals._replace(vertex=duals.vertex - vertex, blossom=duals.blossom - kept.blossom)
        )
        return _dual_sums(kept, edges) - np.clip(slack, 0, cut)  # a loop's slack may be negative


def _dual_sums(duals: DualLayer, edges: Array) -> Array:
    ends = duals.vertex[edges[:, 0]] + duals.vertex[edges[:, 1]]
    return ends + duals.offset + shared_duals(duals.parent, duals.blossom, edges)
