"""The Python side of the f-factor engine."""

import contextlib
from typing import Any, NamedTuple

import numpy as np

from .._arrays import Array
from .._certificates.degrees import FactorLayer, degrees_of
from .._kernels.csr import build_incidence, target_bits
from .._kernels.factor import search
from .._kernels.factor.extraction import BLOSSOM, TREE_NODE, extract_solution
from .._kernels.factor.state import COUNTERS, EDGE, INNER, LARGEST_DUAL, OUTER, allocate_state
from .._kernels.gabow import agenda, factor_search
from .._kernels.heap import enlarged_heap
from .._kernels.records import Record, counters_of, empty_aligned
from .._progress import Progress
from .problem import FactorProblem
from .start import first_solution, needs_relaxation, refitted_solution, relaxed_solution

# Work is in sweeps, each of which reads every arc once. A relaxation takes about as long as 20.
_SLOW, _PATIENCE = 20, 300
_NO_CAP = 2**63 - 1
_MANY_MISSING = 0.01  # units of degree for each vertex
_BLOSSOM_RARITY = 8  # grow steps for each shrink; the relaxation knows nothing of blossoms


class Stuck(Exception):
    """No trail from some deficient vertex can augment. The labels of its tree are the proof."""

    def __init__(self, inner: Array, outer: Array) -> None:
        super().__init__()
        self.inner, self.outer = inner, outer


class FactorSolution(NamedTuple):
    counts: Array
    duals: FactorLayer
    tree: Array  # of TREE_NODE; empty unless it was asked for
    stats: dict[str, int]


class Layout(NamedTuple):
    """A graph with counts and centres that fit, as the kernels want it."""

    starts: Array
    arcs: Array
    edges: Array
    centres: Array
    degrees: Array  # those that the counts give


def lay_out(problem: FactorProblem, weights: Array, counts: Array, centres: Array) -> Layout:
    n, records = len(problem.degrees), empty_aligned(len(weights), EDGE)
    records["weight"], records["count"], records["capacity"] = 2 * weights, counts, problem.capacity
    records["u"], records["v"] = problem.edges.T
    incidence = build_incidence(n, problem.edges, problem.capacity > 0)
    return Layout(*incidence, records, centres, degrees_of(n, problem.edges, counts))


def weight_bits(n: int) -> int:
    """Duals can reach a few times n times the weights, and must stay below 2**59."""
    return 53 - target_bits(n)


class FactorEngine:
    def __init__(
        self,
        problem: FactorProblem,
        weights: Array,
        progress: Progress,
        kept_apart: int | None = None,
        guess: tuple[Array, Array] | None = None,
        by_gabow: bool = False,
        start: Layout | None = None,
    ) -> None:
        """No search reaches the vertex ``kept_apart``, whose degree must be 0.

        A ``guess`` is counts and doubled centres that were right for a problem much like this.
        A ``start`` is kept however the search goes, and its counts change in place.
        """
        self._problem, self._weights, self._progress = problem, weights, progress
        self._by_gabow = by_gabow
        self._may_relax = not (problem.by_parity or start)
        if start:
            self._start(start)
        else:
            counts, centres = (
                refitted_solution(problem, weights, *guess)
                if guess
                else first_solution(problem, weights)
            )
            if self._may_relax and needs_relaxation(problem, counts):
                self._relax()
            else:
                self._start(lay_out(problem, weights, counts, centres))
        if kept_apart is not None:
            self._state.vertices["centre"][kept_apart] = LARGEST_DUAL // 2

    def _relax(self) -> None:
        self._may_relax = False
        problem, weights = self._problem, self._weights
        self._start(lay_out(problem, weights, *relaxed_solution(problem, weights)))

    def _start(self, layout: Layout) -> None:
        problem, n = self._problem, len(layout.centres)
        self._state = allocate_state(layout.starts, layout.arcs, layout.edges)
        self._state.vertices["centre"] = layout.centres
        self._state.vertices["deficiency"][:-1] = (problem.degrees - layout.degrees)[:-1]
        search.start_search(self._state, target_bits(n))
        if problem.by_parity:
            search.wrap_terminals(self._state, len(layout.edges) - (n - 1))
        self._agenda: Any = None
        self._highest_cap = _NO_CAP
        if self._by_gabow:  # a vertex is scanned once as an atom, and once in a blossom
            state, arc_count = self._state, int(self._state.starts[-1])
            self._agenda = agenda.allocate_agenda(n, len(state.nodes), 2 * arc_count, state.minima)
            self._highest_cap = agenda.most_capped_work(n, arc_count)

    def _advance(self, budget: int) -> int:
        """With Gabow's method, its search takes over once the caps outgrow the bound."""
        if self._highest_cap:
            status = search.run_search(self._state, self._highest_cap, budget)
            if status != search.OUT_OF_LAPS:
                return status
            self._highest_cap = 0
        return factor_search.run_search(self._state, self._agenda, budget)

    def run(self) -> None:
        """Search until every degree is met, or raise Stuck."""
        record = self._state.search[0]
        self._progress.restart(int(record["missing"]))
        total, before = record["missing"], record.copy()
        budget = min(Progress.work_between_pauses, 10_000 + len(self._state.arcs))
        while status := self._advance(budget):
            if status == search.STUCK:
                raise Stuck(self._atoms(INNER), self._atoms(OUTER))
            if status == search.OVERFLOWED:
                raise OverflowError("the duals outgrew 64 bits: use weights with fewer digits")
            if status == search.NEEDS_LARGER_HEAP:
                self._state = self._state._replace(events=enlarged_heap(self._state.events))
            if self._may_relax and record["work"] - before["work"] >= 2 * len(self._state.arcs):
                if self._drags_on(record, before):
                    self._relax()
                    record = self._state.search[0]
                before = record.copy()
            self._progress.report(total - record["missing"])
        self._progress.report(total)

    def _drags_on(self, now: Record, before: Record) -> bool:
        """Tell whether single trees are dragging the whole graph along, by their latest pace."""
        sweep, missing = len(self._state.arcs), int(now["missing"])
        work, gained = int(now["work"] - before["work"]), int(before["missing"]) - missing
        is_slow = missing * work > _SLOW * sweep * gained and missing > _MANY_MISSING * len(
            self._state.vertices
        )
        has_blossoms = _BLOSSOM_RARITY * now["shrinks"] > now["grows"]
        has_ties = now["dual_steps"] - before["dual_steps"] <= gained
        return bool((is_slow and not (has_blossoms or has_ties)) or now["work"] > _PATIENCE * sweep)

    def explore_from(self, leaf: int) -> None:
        """Give the vertex that was kept apart a deficiency, and grow its tree as far as it goes."""
        self._state.vertices["deficiency"][leaf] = self._state.search["missing"] = 1
        self._state.search["cap"], self._state.search["next_root"] = LARGEST_DUAL, leaf
        with contextlib.suppress(Stuck):
            self.run()

    def solution(self, shift: int, with_tree: bool = False) -> FactorSolution:
        """Return the counts and duals. This takes the blossoms apart, so it ends the engine."""
        state, n = self._state, len(self._state.vertices)
        parent, blossoms = np.empty(3 * n, np.int64), np.empty(2 * n, BLOSSOM)
        tree = np.full(2 * n * with_tree * TREE_NODE.itemsize, -1, np.int8).view(TREE_NODE)
        count, node_count = extract_solution(state, parent, blossoms, tree)
        counts, blossoms = state.edges["count"].copy(), blossoms[:count]
        duals = FactorLayer(
            state.vertices["centre"].copy(),
            blossoms["radius"].copy(),
            parent[: n + count].copy(),
            counts > 0,
            blossoms["base_edge"].copy(),
            ~blossoms["base_matched"],  # a base edge is one copy away from home
            shift + 1,
        )
        stats = counters_of(state.search[0], COUNTERS)
        if self._agenda:
            stats |= counters_of(self._agenda.totals[0], agenda.COUNTERS)
        return FactorSolution(counts, duals, tree[:node_count], stats | {"passes": 1})

    def _atoms(self, label: int) -> Array:
        vertices = self._state.vertices
        is_atom = vertices["node"] == np.arange(len(vertices))
        is_top = vertices["top"] == np.arange(len(vertices))
        return np.flatnonzero(is_atom & is_top & (vertices["label"] == label))
