"""Largest subgraphs with bounded degrees, whatever the weights."""

from typing import Any, NamedTuple

import numpy as np

from .._arrays import Array, frozen
from .._certificates.barrier import components_without, min_max_bound
from .._certificates.degrees import FactorLayer, degrees_of
from .._certificates.layers import less_one, require
from .._input.graph import Graph, as_graph
from .._input.options import as_flag
from .._input.vertices import as_vertex_amounts
from .._progress import Progress
from .blocking import BlockingTrails
from .duals import SubgraphDuals
from .priced import PricedDegrees, priced_degrees
from .problem import FactorProblem, checked_capacity, usable_capacity, with_degree_ranges
from .result import Subgraph
from .shortest_trails import MOST_COPIES, block_shortest_trails
from .start import relaxed_solution

_PLAIN_PHASES = 16  # they take trails of any length, which is far quicker and most often enough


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
        super().verify()  # the duals extend the bound to edges that were never listed
        problem, m = self.duals._problem, len(self.duals._weights)
        rows = np.flatnonzero(problem.capacity[:m])
        usable = [(problem.edges[rows, 0], problem.edges[rows, 1], problem.capacity[rows])]
        bound = min_max_bound(lambda: usable, problem.degrees[:-1], *self.certificate)
        require(bound == self.size, "the sets allow a larger subgraph")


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
    if usable.max(initial=0) > MOST_COPIES:
        counts = relaxed_solution(problem, 1 * (np.arange(len(problem.edges)) < m))[0][:m]
    upper = problem.degrees[:-1]
    trails = BlockingTrails(edges, usable, counts, upper - degrees_of(n, edges, counts))
    bar.restart(int(upper.sum()) // 2)
    if all(trails.run_phase(bar) for _ in range(_PLAIN_PHASES)):
        while block_shortest_trails(edges, usable, counts, trails.deficiency):
            trails.note_phase(upper - degrees_of(n, edges, counts))
            bar.report(trails.stats()["augmentations"])
        trails.run_phase(bar)  # it finds nothing, and leaves the labels of the proof

    sets = MinMaxSets(*map(frozen, trails.inner_and_outer()))
    counts = np.append(counts, trails.deficiency[problem.edges[m:, 0]])
    return _Largest(problem, counts, _unit_duals(problem, m, counts, sets), sets, trails.stats())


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
