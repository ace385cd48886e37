"""Weights of any width on the 64-bit engine, a few dozen bits at a time.

After a pass, each weight is the sum of its duals less its slack. The matching of that pass loses
less than one unit per vertex to the bits not yet seen. So a slack or a dual that is larger than
that could only be given up by a worse matching, and cutting it down changes no optimum. The parts
cut from the duals are set aside as one layer of the certificate. What remains rebuilds small
weights, which have room for the next bits.
"""

import numpy as np

from .._arrays import Array, frozen
from .._certificates.layers import DualLayer
from .._kernels.ancestry import shared_duals
from .._progress import Progress
from .candidates import Candidates
from .goal import Goal
from .rounded import Pass, solve_rounded
from .scaling import Scale, finest_shift, next_digits, rounded_up_exactly


class Refinement:
    """The passes that follow a first one, which found ``size`` pairs."""

    def __init__(self, candidates: Candidates, goal: Goal, scale: Scale, size: int) -> None:
        self._candidates, self._scale = candidates, scale
        self._goal = goal if goal.size is None else goal._replace(size=size)
        self._is_perfect = goal.size is not None and 2 * size == candidates.n
        self._cut = 2 * size + 2
        self.set_aside: list[DualLayer] = []

    def append_bits(self, last: Pass, progress: Progress) -> Pass:
        candidates, scale, shift = self._candidates, self._scale, last.duals.exponent - 1
        rebuilt = self._rebuilt_weights(last)  # doubled, so they have one more bit already
        spare = scale.bits - (int(np.abs(rebuilt).max()) + 2).bit_length()
        if spare < 0:
            raise ValueError(
                f"weights are too wide for a graph of {candidates.n:,} vertices whose blossoms "
                f"nest this deeply: round them to {scale.bits} significant bits"
            )
        step = min(spare + 1, finest_shift(candidates.weights) - shift)
        digits = next_digits(candidates.weights, scale.sense, shift, step)
        digits[scale.raises(candidates.weights)] = 0  # they stay raised
        weights = (rebuilt << (step - 1)) - digits
        if self._goal.size is None:
            weights[candidates.weights <= 0] = 0  # never to be used, however they are rounded

        def round_new(edges: Array, true_weights: Array) -> Array:
            left = rounded_up_exactly(true_weights, scale.sense, shift + step)
            for layer in self.set_aside:
                left -= _dual_sums(layer, edges).astype(object) << (shift + step - layer.exponent)
            return np.maximum(left, -(1 << scale.bits)).astype(np.int64)

        return solve_rounded(
            candidates,
            frozen(weights),
            round_new,
            self._goal,
            shift + step,
            progress,
            self.set_aside,
        )

    def _rebuilt_weights(self, last: Pass) -> Array:
        duals, cut, edges = last.duals, self._cut, self._candidates.edges
        slack = _dual_sums(duals, edges) - 2 * last.weights
        # Every perfect matching pays all vertex duals, and every sized one the offset.
        vertex = np.minimum(duals.vertex, cut) * (not self._is_perfect)
        kept = duals._replace(vertex=vertex, blossom=np.minimum(duals.blossom, cut), offset=0)
        self.set_aside.append(
            duals._replace(vertex=duals.vertex - vertex, blossom=duals.blossom - kept.blossom)
        )
        return _dual_sums(kept, edges) - np.clip(slack, 0, cut)  # a loop's slack may be negative


def _dual_sums(duals: DualLayer, edges: Array) -> Array:
    ends = duals.vertex[edges[:, 0]] + duals.vertex[edges[:, 1]]
    return ends + duals.offset + shared_duals(duals.parent, duals.blossom, edges)
