"""An engine that outlives its solves, while weights change and edges come and go."""

import numpy as np

from ..._arrays import Array, frozen
from ..._certificates.layers import DualLayer
from ..._input.stores import EdgeList
from ..._kernels.matched_edges import matched_edges
from ..._kernels.weighted import repair, updates
from ..._kernels.weighted.extraction import extract_solution
from ..._precision.passes import is_accurate
from ..._precision.scaling import Scale, WeightRange, rounding_gap
from ..._progress import SILENT, Progress
from ..goal import Goal, NoPerfectMatching
from .candidates import Optimum
from .engine import Engine, RoundedSolution, weight_bits
from .floors import meet_goal, start_engine
from .rounded import dual_layer

_SPARE_BITS = 2  # so that floats can grow a little without a fresh start


class WarmEngine(Engine):
    """It has one scale, so it serves only while one pass is accurate enough."""

    def __init__(self, store: EdgeList, goal: Goal, progress: Progress) -> None:
        top = WeightRange.of(store.weights, goal.sense).top + _SPARE_BITS * (not store.is_whole)
        self._scale = Scale.fitting(store.weights, goal.sense, top, weight_bits(store.n, True))
        self._is_sized, self._store = goal.size is not None, store
        self._weights = self._rounded(store.weights).copy()
        super().__init__(store.n, store.edges, self._view(), -(2**63), progress, grows=True)
        start_engine(self, goal, self._weights)
        room = 2 * len(self._state.nodes)
        self._mate, self._end = np.empty(store.n, np.int64), store.n
        self._dual, self._parent = np.empty(room, np.int64), np.full(room, -1)
        self._scratch = np.empty((2, len(self._state.nodes)), np.int32)

    def can_take(self, store: EdgeList, changed: Array) -> bool:
        """Tell whether changed and added weights are of the same type, and within range."""
        weights = np.concatenate([store.weights[changed], store.weights[self._store.m :]])
        top = WeightRange.of(weights, 1).top if len(weights) else -self._scale.shift
        is_alike = store.weights.dtype == self._store.weights.dtype
        return is_alike and top + self._scale.shift <= self._scale.bits

    def update(self, store: EdgeList, changed: Array) -> None:
        """After a solve, move to a graph whose ``changed`` rows differ, and that may have more."""
        before, m = self._store.edges, self.m
        rows = np.concatenate([changed, np.arange(m, store.m)])
        new = np.column_stack((store.edges[rows], self._rounded(store.weights[rows])))
        old = np.column_stack((before[changed], self._weights[changed]))
        is_live, was_live = new[:, 0] != new[:, 1], old[:, 0] != old[:, 1]
        old_slack, new_slack = np.split(self._slack(np.concatenate([old, new])), [len(old)])
        is_loosened = was_live & (old_slack == 0) & (~is_live | (new_slack > 0))[: len(old)]

        self._store = store
        if store.m > m:
            self._weights = np.append(self._weights, new[len(old) :, 2])
        self._weights[changed] = new[: len(old), 2]
        if store.m > m or (is_live[: len(old)] > was_live).any():
            self.add_edges(store.edges, self._view(), store.m)
        else:
            updates.replace_arcs(self._state, old[was_live], new[was_live])
        repair.release_edges(self._state, frozen(old[is_loosened, :2].copy()))
        violated = new[is_live & (new_slack < 0)]
        repair.cover_edges(
            self._state, frozen(violated[:, :2].copy()), frozen(violated[:, 2].copy())
        )

    @property
    def m(self) -> int:
        return self._store.m

    def _slack(self, rows: Array) -> Array:
        slack = np.empty(len(rows), np.int64)
        updates.find_slacks(self._dual, self._parent, rows, slack)
        return slack

    def solve(self, goal: Goal, progress: Progress = SILENT) -> Optimum | None:
        """Return None if the goal was not met, or not accurately enough."""
        self._progress = progress
        try:
            meet_goal(self, goal, self._weights)
        except NoPerfectMatching:
            return None
        solution = self._solution_from_touched_tops()
        chosen = matched_edges(self._store.edges, self._view(), solution.mate)
        is_exact = self._store.is_whole and self._scale.shift == 0
        weights = self._store.weights_of(chosen[:0] if is_exact else chosen)
        gap = rounding_gap(weights, None, goal.sense, self._scale.shift)
        if goal.size not in (None, len(chosen)) or not is_accurate(gap, weights, None, goal.exact):
            return None
        duals: DualLayer = dual_layer(solution, goal, self._scale.shift)
        stats = self.stats() | {"passes": 1, "pricing_rounds": 0}
        self._state.search.view(np.int64)[-(len(stats) - 2) :] = 0
        return Optimum(solution.mate, chosen, gap, (duals,), duals, stats, None)

    def _start_again(self, perfect: bool) -> int:
        self.add_edges(self._store.edges, self._view(), self.m)  # a start cannot take loops
        return super()._start_again(perfect)

    def _solution_from_touched_tops(self) -> RoundedSolution:
        """New blossoms go at the end. Those that they replace stay, empty and of dual 0."""
        if self._end > len(self._state.nodes):
            self._state.vertices["is_touched"], self._end = True, self.n
        else:
            updates.forget_touched_blossoms(self._state, self._dual, self._parent)
        self._end = extract_solution(
            self._state, self._mate, self._dual, self._parent, self._scratch, self._end, False
        )
        dual, parent = self._dual[: self._end].copy(), self._parent[: self._end].copy()
        return RoundedSolution(
            self._mate.copy(), dual[: self.n], dual[self.n :], parent, self.floor
        )

    def _rounded(self, weights: Array) -> Array:
        rounded = self._scale.rounded(weights, self._scale.bits - self._scale.shift)
        return rounded if self._is_sized else np.where(rounded > 0, rounded, -1)  # never tight

    def _view(self) -> Array:
        return frozen(self._weights.view())
