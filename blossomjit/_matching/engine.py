"""The Python side of the weighted engine: it allocates, and resumes the kernels."""

import math
from typing import NamedTuple

import numpy as np

from .._arrays import Array
from .._kernels.csr import build_adjacency, target_bits
from .._kernels.heap import enlarged_heap
from .._kernels.renumbering import renumbered
from .._kernels.weighted import search
from .._kernels.weighted.extraction import extract_solution
from .._kernels.weighted.repair import cover_edges, raise_floor
from .._kernels.weighted.start import begin_run, end_run, start_greedily
from .._kernels.weighted.state import COUNTERS, HEAVIEST_WEIGHT, LOWEST_FLOOR, allocate_state
from .._progress import SILENT, Progress
from .cardinality_engine import search_adjacency
from .goal import NoPerfectMatching

_RENUMBER_FROM = 20_000  # vertices; smaller graphs fit in the cache in any order


class Schedule(NamedTuple):
    """The passes that grow one tree at a time, before all that remain grow together."""

    passes: int
    first_cap: int  # arcs that a tree may read in the first pass
    cap_growth: int


class RoundedSolution(NamedTuple):
    """A matching and its doubled duals. Blossom j is node n + j of ``parent``."""

    mate: Array
    vertex: Array
    blossom: Array
    parent: Array
    floor: int


def weight_bits(n: int, sized: bool) -> int:
    """Return the b for which the engine takes weights from -2**b to 2**b.

    A weight shares an arc with a vertex id. If the size is forced, duals can also reach n times
    the weights, and must stay above the lowest floor.
    """
    most = (-LOWEST_FLOOR).bit_length() - 3 if sized else 62
    return min(HEAVIEST_WEIGHT.bit_length() - 1, most - target_bits(n))


def plan_schedule(n: int, arc_count: int) -> Schedule:
    """Raise the cap until it is well past the square root of the graph's size.

    Beyond that, trees that grow towards each other meet sooner than one tree finds a root.
    """
    first_cap, growth = 32 + 6 * arc_count // max(n, 1), 5
    last_cap = max(first_cap, 6 * math.isqrt(arc_count))
    return Schedule(1 + math.ceil(math.log(last_cap / first_cap, growth)), first_cap, growth)


def in_old_order(values: Array, old_number: Array) -> Array:
    """Undo a renumbering of the vertices. Entries past the last vertex stay where they are."""
    moved = values.copy()
    moved[old_number] = values[: len(old_number)]
    return moved


class Engine:
    """A graph with whole weights, and a matching and duals that each run improves."""

    def __init__(
        self, n: int, edges: Array, weights: Array, least: int, progress: Progress, *, grows: bool
    ) -> None:
        """Leave out weights below ``least``. ``grows`` allows ``add_edges``."""
        self.n, self._least, self._progress, self._grows = n, least, progress, grows
        self._old_number: Array | None = None
        starts, arcs = build_adjacency(n, edges, weights, least)
        if n >= _RENUMBER_FROM and not grows and (local := renumbered(starts, arcs)):
            starts, arcs, self._old_number = local
        self._state = allocate_state(starts, arcs)
        self._search = self._state.search[0]
        self.floor, self._was_extracted = 0, False

    @property
    def size(self) -> int:
        return int(self._search["pairs"])

    def start(self, floor: int) -> None:
        self.floor = floor
        start_greedily(self._state, target_bits(self.n), floor)

    def start_equal(self, heaviest: int) -> None:
        """Start with nothing matched, and every dual at half the ``heaviest`` weight."""
        self.start(heaviest + 1)
        self._state.vertices["dual"] = self.floor = heaviest

    def gains_in_step(self, heaviest: int, most: int) -> list[int]:
        """Start equal, add pairs in step up to ``most``, and return what each of them gains."""
        self.start_equal(heaviest)
        self._begin(LOWEST_FLOOR, 0, Schedule(0, 0, 0))
        gains = []
        for size in range(1, most + 1):
            self._search["wanted_size"] = size
            while self._advance(Progress.work_between_pauses):
                pass
            gains.append(heaviest - int(self._search["clock"]))
            self._progress.report(size)
        return gains

    def run(self, floor: int, wanted_size: int | None = None, *, perfect: bool = False) -> None:
        """Search until every unmatched vertex has the dual ``floor``, or until ``wanted_size``."""
        if floor > self.floor:
            raise_floor(self._state, floor)
        self.floor = floor
        # The floor proves infeasibility only from a fresh start.
        self._search["stop_at_floor"] = perfect and not self._grows
        schedule = plan_schedule(self.n, len(self._state.arcs))
        self._search_from_roots(floor, self.n if wanted_size is None else wanted_size, schedule)

    def run_in_step(self, wanted_size: int) -> None:
        """Lower the floor, and all unmatched vertices with it, until ``wanted_size`` is reached."""
        self._search_from_roots(LOWEST_FLOOR, wanted_size, Schedule(0, 0, 0))
        self.floor -= int(self._search["clock"])

    def add_edges(self, edges: Array, weights: Array, first_new: int) -> None:
        """Take a longer edge list, whose rows from ``first_new`` on violate the duals."""
        starts, arcs = build_adjacency(self.n, edges, weights, self._least)
        self._state = self._state._replace(starts=starts, arcs=arcs)
        cover_edges(self._state, edges[first_new:], weights[first_new:])

    def heaviest_arcs(self) -> Array:
        """Return the heaviest weight at each vertex that has an edge, in no particular order."""
        starts = self._state.starts
        firsts = starts[:-1][starts[1:] > starts[:-1]]
        return np.maximum.reduceat(self._state.arcs[: starts[-1]], firsts) >> target_bits(self.n)

    def vertex_duals(self, stride: int = 1) -> Array:
        """Return the doubled duals of one in ``stride`` vertices, in no particular order."""
        top, dual = self._state.vertices["top"][::stride], self._state.vertices["dual"]
        return dual[::stride] + np.where(top == np.arange(0, self.n, stride), 0, dual[top])

    def solution(self, with_zero_duals: bool = False) -> RoundedSolution:
        n, node_count = self.n, len(self._state.nodes)
        mate = np.empty(n, np.int64)
        dual, parent = np.empty(node_count, np.int64), np.empty(node_count, np.int64)
        scratch = np.empty((3, node_count), np.int32)
        if self._was_extracted:
            self._state.vertices["is_touched"] = True
        self._was_extracted = True
        end = extract_solution(self._state, mate, dual, parent, scratch, n, with_zero_duals)
        if self._old_number is not None:
            old = self._old_number.astype(np.int64)
            mate = in_old_order(np.where(mate < 0, -1, old[mate]), old)
            dual, parent = in_old_order(dual[:end], old), in_old_order(parent[:end], old)
        return RoundedSolution(mate, dual[:n], dual[n:end], parent[:end], self.floor)

    def barrier(self, mate: Array) -> Array:
        """Return the Tutte-Berge barrier, given a largest matching."""
        old = np.arange(self.n) if self._old_number is None else self._old_number.astype(np.int64)
        new = in_old_order(np.arange(self.n), old)
        own_mate = np.where(mate[old] < 0, -1, new[mate[old]])
        return old[search_adjacency(self._state.starts, self._state.arcs, SILENT, own_mate).barrier]

    def stats(self) -> dict[str, int]:
        return dict(zip(COUNTERS, self._search.item()[-len(COUNTERS) :], strict=True))

    def _begin(self, floor: int, wanted_size: int, schedule: Schedule) -> None:
        begin_run(self._state, floor, wanted_size, *schedule)

    def _advance(self, budget: int) -> int:
        status = search.run_search(self._state, budget)
        if status == search.NEEDS_LARGER_HEAP:
            events = enlarged_heap(self._state.events, 2 * len(self._state.events))
            self._state = self._state._replace(events=events)
        return status

    def _search_from_roots(self, floor: int, wanted_size: int, schedule: Schedule) -> None:
        self._begin(floor, wanted_size, schedule)
        may_be_infeasible = self._search["stop_at_floor"]
        while status := self._advance(Progress.work_between_pauses):
            if status == search.LEFT_UNMATCHED:
                raise NoPerfectMatching
            if (
                may_be_infeasible
                and self._search["abandoned_trees"] > self._search["augmentations"]
            ):
                # The weighted search would be slow to find out.
                may_be_infeasible = False
                if 2 * search_adjacency(self._state.starts, self._state.arcs, SILENT).size < self.n:
                    raise NoPerfectMatching
            self._progress.report(self.size)
        if self._search["live_trees"]:
            end_run(self._state)
        self._progress.report(self.size)
