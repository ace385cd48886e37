"""Largest subgraphs with bounded degrees, whatever the weights."""

from typing import Any, NamedTuple

import numpy as np

from .._arrays import Array, frozen
from .._certificates.barrier import check_min_max, components_without
from .._certificates.degrees import FactorLayer, degrees_of
from .._certificates.layers import less_one
from .._input.graph import Graph, as_graph
from .._input.options import as_flag
from .._input.vertices import as_vertex_amounts
from .._kernels.csr import build_incidence, target_bits
from .._kernels.records import NONE, counters_of
from .._kernels.trails import blocking
from .._kernels.trails.blocking_state import COPIES_PER_KIND, COUNTERS, State, allocate_state
from .._progress import Progress
from .duals import SubgraphDuals
from .priced import PricedDegrees, priced_degrees
from .problem import FactorProblem, checked_capacity, usable_capacity, with_degree_ranges
from .result import Subgraph
from .start import relaxed_solution

_MOST_COPIES_UNAIDED = 32  # a phase moves only a few copies of each edge


class MinMaxSets(NamedTuple):
    """Two disjoint sets of vertices that bound the size of any subgraph with degrees up to f.

    The bound is f(inner), plus the capacity within ``outer``, plus for each component C of the
    other vertices half of f(C) and the capacity from C to ``outer``, rounded down. Capacities
    count only as far as f allows.
    """

    inner: Array
    outer: Array


class _Largest(NamedTuple):
    problem: FactorProblem
    counts: Array
    duals: FactorLayer
    sets: MinMaxSets
    stats: dict[str, int]


class CardinalitySubgraph(Subgraph):
    """A `Subgraph` with the most edges. Its ``duals`` count every edge as 1.

    Attributes
    ----------
    certificate : MinMaxSets
        The sets whose bound equals ``size``.
    """

    def __init__(self, graph: Graph, largest: _Largest, is_priced: bool) -> None:
        problem, counts, layer, self.certificate, stats = largest
        ones = np.ones(np.count_nonzero(problem.edges[:, 1] < graph.n), np.int64)
        store = graph._store if is_priced else None
        duals = SubgraphDuals(problem, ones, 1, counts, [layer], layer, store, counts_edges=True)
        super().__init__(graph, duals, 0, True, stats)

    def verify(self) -> None:
        """Prove that the degrees are met, and that no such subgraph has more edges.

        Raises
        ------
        CertificateError
            If not. The message names the condition that fails.
        """
        if self.duals._priced:
            super().verify()  # the duals extend the bound to the edges that were never listed
        self._checked_counts()
        problem, m = self.duals._problem, len(self.duals._weights)
        limits = problem.degrees[:-1]
        check_min_max(problem.edges[:m], problem.capacity[:m], limits, *self.certificate, self.size)


def max_cardinality_f_matching(
    graph: Any, f: Any, *, capacity: Any = 1, progress: bool = False
) -> CardinalitySubgraph:
    """Find the most edges that give no vertex a degree above ``f``, ignoring weights.

    In a dense matrix, a zero is no edge. The parameters are as in `f_factor`.

    Returns
    -------
    CardinalitySubgraph
        A `Subgraph` that also has a min-max ``certificate``.

    Examples
    --------
    >>> import blossomjit as bj
    >>> triangle = bj.Graph([(0, 1), (1, 2), (2, 0)])
    >>> bj.max_cardinality_f_matching(triangle, 3, capacity=None).size
    4
    """
    graph = as_graph(graph, weighted=False)
    store, upper = graph._store, as_vertex_amounts(f, graph.n, graph.labels, "f")
    with Progress(as_flag(progress, "progress"), 0, "edges") as bar:
        priced = (
            priced_degrees(store, 0 * upper, upper, capacity, True)
            if store.zero_is_adjacent
            else None
        )
        if priced:
            priced.start(-1)
            return largest_by_pricing(graph, priced, bar)
        usable = usable_capacity(graph.edges, checked_capacity(capacity, graph.m), upper)
        return largest_of_list(graph, upper, usable * store.is_adjacent(graph.weights), bar)


def largest_of_list(
    graph: Graph, upper: Array, usable: Array, bar: Progress
) -> CardinalitySubgraph:
    problem = with_degree_ranges(graph.edges, usable, 0 * upper, upper)
    return CardinalitySubgraph(graph, _largest(problem, graph.m, bar), False)


def largest_by_pricing(
    graph: Graph, priced: PricedDegrees, bar: Progress, enough: int | None = None
) -> CardinalitySubgraph:
    """A result of ``enough`` edges or more may not be the largest."""
    pricer = priced.pricer
    while True:
        problem, counts, duals, sets, stats = _largest(priced.problem(0), len(pricer.edges), bar)
        is_enough = enough is not None and counts[: len(pricer.edges)].sum() >= enough
        if is_enough or not priced.add_violations([less_one(priced.cover_of(duals)[0])], 0):
            break
    sets = MinMaxSets(*(frozen(np.sort(pricer.graph_numbers(part))) for part in sets))
    problem, duals = priced.problem_by_graph(problem), priced.layer_by_graph(duals)
    return CardinalitySubgraph(graph, _Largest(problem, counts, duals, sets, stats), True)


def _largest(problem: FactorProblem, m: int, bar: Progress) -> _Largest:
    """The first ``m`` edges are those of the graph."""
    n, edges, usable = len(problem.degrees) - 1, problem.edges[:m], problem.capacity[:m]
    counts = np.zeros(m, np.int64)
    if usable.max(initial=0) > _MOST_COPIES_UNAIDED:
        counts = relaxed_solution(problem, 1 * (np.arange(len(problem.edges)) < m))[0][:m]
    state = prepare_phases(edges, usable, counts, problem.degrees[:-1])
    bar.restart(int(problem.degrees.sum()) // 2)
    while run_phase(state, usable, bar):
        pass

    vertices = state.vertices
    is_atom = vertices["has_returned"] & (vertices["blossom_node"] == NONE)
    inner = frozen(np.flatnonzero(is_atom & ~vertices["returned_matched"]))
    outer = frozen(np.flatnonzero(is_atom & vertices["returned_matched"]))
    unmet = (problem.degrees[:-1] - degrees_of(n, edges, counts))[problem.edges[m:, 0]]
    stats = counters_of(state.phase[0], COUNTERS)
    counts, sets = np.append(counts, unmet), MinMaxSets(inner, outer)
    return _Largest(problem, counts, _unit_duals(problem, m, counts, sets), sets, stats)


def prepare_phases(edges: Array, capacity: Array, counts: Array, upper: Array) -> State:
    """The phases change ``counts`` in place."""
    copies = int(np.minimum(capacity, 2 * COPIES_PER_KIND).sum())
    state = allocate_state(*build_incidence(len(upper), edges, capacity > 0), counts, copies)
    state.vertices["deficiency"] = upper - degrees_of(len(upper), edges, counts)
    return state


def run_phase(state: State, capacity: Array, progress: Progress) -> bool:
    """Augment along a blocking set of trails, and tell whether it had any."""
    before = state.phase[0]["augmentations"]
    blocking.start_phase(state, target_bits(len(state.vertices)), capacity)
    while not blocking.run_phase(state, progress.work_between_pauses):
        progress.report(state.phase[0]["augmentations"])
    progress.report(state.phase[0]["augmentations"])
    return bool(state.phase[0]["augmentations"] > before)


def _unit_duals(problem: FactorProblem, m: int, counts: Array, sets: MinMaxSets) -> FactorLayer:
    """Inner vertices have centre 1, outer ones 0, and the components of the rest 1/2.

    A component that the bound rounds down is a blossom of radius 1/2, unless it is full.
    """
    n, (u, v) = len(problem.degrees), problem.edges.T
    centre = np.ones(n, np.int64)
    centre[sets.inner], centre[sets.outer], centre[-1] = 2, 0, 0
    is_open = problem.capacity > 0
    component = components_without(n, [(u[is_open], v[is_open])], np.flatnonzero(centre != 1))
    is_full = (centre[u] + centre[v] < 2) & (np.arange(len(u)) < m)
    is_off = (np.where(is_full, problem.capacity - counts, counts) > 0) & (
        component[u] != component[v]
    )
    ends = np.concatenate([u[is_off], v[is_off]])
    odd = np.unique(component[ends[centre[ends] == 1]])
    number = np.full(n, -1)
    number[odd] = n + np.arange(len(odd))
    parent = np.append(number[component], np.full(len(odd), -1))
    no_base = np.full(len(odd), -1), np.zeros(len(odd), bool)
    return FactorLayer(centre, np.ones(len(odd), np.int64), parent, is_full, *no_base, 1)
