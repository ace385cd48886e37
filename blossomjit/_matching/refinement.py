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
from .._kernels.ancestry import build_ancestry, shared_duals
from .._progress import Progress
from .candidates import Candidates
from .goal import Goal
from .rounded import Pass, dual_layer, solve_whole, summed_stats
from .scaling import Scale, finest_shift, next_digits


class Refinement:
    """The passes that follow a first one."""

    def __init__(self, candidates: Candidates, goal: Goal, scale: Scale, first: Pass) -> None:
        self._n, self._edges, self._scale = candidates.n, candidates.edges, scale
        self._goal = goal if goal.size is None else goal._replace(size=len(first.chosen))
        self._weights = candidates.weights
        self._rounded = scale.rounded(self._weights, candidates.top)
        self._is_raised = scale.raises(self._weights)
        # Edges that may not be used stay out, even if later rounding would give them a gain.
        self._is_barred = self._rounded <= 0 if goal.size is None else np.zeros(1, bool)
        self._is_perfect = goal.size is not None and 2 * len(first.chosen) == self._n
        self._cut = 2 * len(first.chosen) + 2
        self._first = self._latest = dual_layer(first.solution, goal, scale.shift)
        self._set_aside: list[DualLayer] = []
        self.shift = scale.shift
        self.stats: dict[str, int] = {}

    def append_bits(self, progress: Progress) -> Pass:
        rebuilt = self._rebuilt_weights()  # doubled, so they have one more bit already
        spare = self._scale.bits - (int(np.abs(rebuilt).max()) + 2).bit_length()
        if spare < 0:
            raise ValueError(
                f"weights are too wide for a graph of {self._n:,} vertices whose blossoms nest "
                f"this deeply: round them to {self._scale.bits} significant bits"
            )
        step = min(spare + 1, finest_shift(self._weights) - self.shift)
        digits = next_digits(self._weights, self._scale.sense, self.shift, step)
        rounded = (rebuilt << (step - 1)) - np.where(self._is_raised, 0, digits)
        self._rounded = frozen(np.where(self._is_barred, np.minimum(rounded, 0), rounded))
        self.shift += step
        result = solve_whole(self._n, self._edges, self._rounded, self._goal, progress)
        self._latest = dual_layer(result.solution, self._goal, self.shift)
        self.stats = summed_stats(self.stats, result.stats)
        return result

    def layers(self) -> tuple[DualLayer, ...]:
        return (*self._set_aside, self._latest)

    def greatest_loss_of_slack(self) -> int:
        """Bound how far the final duals of any pair fall below the first, in the first's units."""
        first, kept = self._first, self._set_aside[0]
        totals = build_ancestry(first.parent, first.blossom - kept.blossom)[1]["total"]
        loss = 2 * int((first.vertex - kept.vertex).max()) + int(totals.max()) + 1
        for layer in self.layers()[1:]:
            least = 2 * int(layer.vertex.min()) + layer.offset
            loss += max(0, -(least >> (layer.exponent - first.exponent)))
        return loss

    def _rebuilt_weights(self) -> Array:
        duals, cut = self._latest, self._cut
        u, v = self._edges.T
        slack = duals.vertex[u] + duals.vertex[v] + duals.offset - 2 * self._rounded
        slack += shared_duals(duals.parent, duals.blossom, self._edges)
        # Every perfect matching pays all vertex duals, and every sized one the offset.
        vertex = np.minimum(duals.vertex, cut) * (not self._is_perfect)
        blossom = np.minimum(duals.blossom, cut)
        self._set_aside.append(
            duals._replace(vertex=duals.vertex - vertex, blossom=duals.blossom - blossom)
        )
        covered = vertex[u] + vertex[v] + shared_duals(duals.parent, blossom, self._edges)
        # Only a loop or a raised weight can have negative slack here, and it may be lowered.
        return covered - np.clip(slack, 0, cut)
