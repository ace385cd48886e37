"""Solving a matching problem for weights of any size."""

import math

import numpy as np

from ..._arrays import Array, frozen
from ..._certificates.layers import DualLayer
from ..._kernels.ancestry import enclosing_duals, shared_duals
from ..._precision.passes import Passes
from ..._precision.scaling import Scale, Weights, exponent_above, rounded_up_exactly
from ..._progress import SILENT, Progress
from ..goal import Goal
from .candidates import Candidates, Optimum
from .cardinality_engine import largest_matching
from .engine import weight_bits
from .rounded import FloorReached, Pass, solve_rounded
from .shortcuts import Shortcuts

_FEW_EDGES = 2_000  # below this, a wasted pass costs less than looking ahead
_HEADROOM = 4  # bits above the worst of the vertices' best edges
_BOLD_BITS = 5
_ACCURACY_BITS = 32  # what the accuracy rule takes, and a little more


def find_optimum(candidates: Candidates, goal: Goal, progress: Progress) -> Optimum:
    for is_bold in (True, False):
        passes = _MatchingPasses(candidates, goal, progress, is_bold)
        try:
            first, last, gap, stats = passes.solve(passes.likely_top(), goal.exact)
        except FloorReached:
            continue
        layers, chosen = (*passes.set_aside, last.duals), last.chosen
        if passes.shortcuts is None:
            break
        chosen = passes.shortcuts.rows[chosen]
        if passes.shortcuts.were_safe(layers, last.mate, last.chosen):
            break
    if candidates.half_edges:
        chosen = chosen[chosen >= candidates.half_edges] - candidates.half_edges
    return Optimum(last.mate, chosen, gap, layers, first.duals, stats, first.barrier)


class _MatchingPasses(Passes[Pass]):
    def __init__(
        self, candidates: Candidates, goal: Goal, progress: Progress, is_bold: bool
    ) -> None:
        """A bold solve may have to be made again.

        An edge list then takes shortcuts. Priced edges, for which each further pass is dear, take
        the bits that only very long alternating paths would need.
        """
        self._all, self._goal, self._progress = candidates, goal, progress
        takes_shortcuts = is_bold and candidates.are_all_edges and not candidates.half_edges
        has_long_paths = goal.size is not None and (candidates.are_all_edges or not is_bold)
        self.sense, self.bits = goal.sense, weight_bits(candidates.n, has_long_paths)
        if goal.size is not None:
            self.bits = min(self.bits, weight_bits(candidates.n, True) + _BOLD_BITS)
        self.span, self.most_uses = candidates.span, candidates.n // 2
        if candidates.half_edges:  # a net gain is a sum of three weights
            self.bits, self.most_uses, self.uncounted = self.bits - 2, candidates.n, candidates.n
        self._takes_shortcuts, self._candidates = takes_shortcuts, candidates
        self.set_aside: list[DualLayer] = []
        self.shortcuts: Shortcuts | None = None

    @property
    def weights(self) -> Weights:
        return self._candidates.weights  # pricing adds to them, and shortcuts take from them

    def likely_top(self) -> int:
        """Guess the exponent of the worst weight that the optimum might use."""
        candidates, weights, (top, best_top) = self._candidates, self.weights, self.span
        if self._goal.size is None and not candidates.half_edges:
            return best_top
        is_float, is_small = weights.dtype.kind == "f", len(weights) < _FEW_EDGES
        if (is_small and candidates.are_all_edges) or not isinstance(weights, np.ndarray):
            return top
        if not is_float and top <= self.bits:
            return top
        gains, best = weights * float(self.sense), np.full(candidates.n, -np.inf)
        best[: candidates.half_edges], gains = np.split(gains, [candidates.half_edges])
        for ends in candidates.edges.T:
            np.maximum.at(best, ends, gains)
        best = np.abs(best[np.isfinite(best)])
        if not len(best):
            return top
        typical_top = exponent_above((best / len(best)).sum())
        affordable = self.bits + (typical_top - _ACCURACY_BITS if is_float else 0)
        guess = max(affordable, exponent_above(best.max()) + _HEADROOM, best_top)
        if candidates.are_all_edges or self._goal.size is None or guess >= top:
            return min(top, guess)
        # A priced pass is dear, so see first that edges well below the guess reach the size.
        is_usable = frozen((np.abs(gains) <= math.ldexp(0.25, guess)).astype(np.int64))
        reached = largest_matching(candidates.n, candidates.edges, SILENT, is_usable).size
        return guess if reached >= self._goal.size else top

    def first_pass(self, scale: Scale) -> Pass:
        def rounded(_: Array, weights: Weights) -> Array:
            return scale.rounded(weights, self.span.top)

        self._candidates, self.set_aside, self.shortcuts = self._all, [], None
        weights = rounded(self._all.edges, self._all.weights)
        return solve_rounded(self._all, weights, rounded, self._goal, scale.shift, self._progress)

    def finer_pass(self, scale: Scale, last: Pass) -> Pass:
        goal = self._goal if self._goal.size is None else self._goal._replace(size=len(last.chosen))
        weights, shift = self.with_next_bits(self._rebuilt_weights(last), scale, last.shift)

        def round_new(edges: Array, true_weights: Weights) -> Array:
            left = rounded_up_exactly(np.asarray(true_weights), scale.sense, shift)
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
        """Set aside the duals beyond the cut, and return what they leave of the doubled weights."""
        if self._takes_shortcuts and self.shortcuts is None:
            self.shortcuts = Shortcuts(len(self.weights))
        duals, cut = last.duals, 2 * len(last.chosen) + 2
        cut = cut if self.shortcuts is None else min(cut, self.shortcuts.cut)
        # Every perfect matching pays all vertex duals, and every sized one the offset.
        # With half-edges, every matching is perfect.
        has_halves = self._all.half_edges > 0
        is_sized = has_halves or self._goal.size is not None
        is_perfect = has_halves or (is_sized and 2 * len(last.chosen) == self._all.n)
        vertex = np.minimum(duals.vertex, cut) * (not is_perfect)
        kept = duals._replace(vertex=vertex, blossom=np.minimum(duals.blossom, cut), offset=0)
        aside = duals._replace(vertex=duals.vertex - vertex, blossom=duals.blossom - kept.blossom)
        self.set_aside.append(aside)
        left = 2 * last.weights - self._row_sums(aside)

        if self.shortcuts is not None:
            widest = 2 * cut + int(enclosing_duals(kept.parent, kept.blossom).max())
            rows = self.shortcuts.still_needed(left, widest, is_sized, is_perfect, last.mate)
            self._candidates, left = self._candidates.subset(rows), left[rows]
        tight = self._row_sums(kept)
        if self.shortcuts is not None:
            self.shortcuts.note_raised(left < tight - cut)
        rebuilt = np.clip(left, tight - cut, tight)  # a loop may be above its duals
        # Where the size is free, what is covered already must never be used, whatever bits follow.
        return rebuilt if is_sized else np.where(left > 0, rebuilt, 0)

    def _row_sums(self, duals: DualLayer) -> Array:
        sums = _dual_sums(duals, self._candidates.edges)
        return np.concatenate([duals.vertex, sums]) if self._all.half_edges else sums


def _dual_sums(duals: DualLayer, edges: Array) -> Array:
    ends = duals.vertex.take(edges)
    sums = ends[:, 0] + ends[:, 1]
    sums += duals.offset
    if len(duals.blossom):
        sums += shared_duals(duals.parent, duals.blossom, edges)
    return sums
