"""Shortest paths in an undirected graph with negative edges.

A shortest path from the source to v is a lightest join of those two vertices. A new leaf at the
source, with a deficiency that nothing can meet, makes the f-factor engine grow one tree until every
vertex is in an outer blossom. Its duals are then optimal for all those joins at once.
"""

from collections import defaultdict
from collections.abc import Hashable
from typing import Any

import numpy as np

from .._arrays import Array, frozen
from .._certificates.exact import exact_sum, total_weight
from .._degrees.engine import FactorEngine, FactorSolution
from .._degrees.passes import FactorOptimum, FactorPass, FactorPasses
from .._degrees.problem import with_parities
from .._errors import NegativeCycleError
from .._input.graph import Graph, as_graph
from .._input.options import as_flag, is_gabow
from .._input.vertices import as_vertex
from .._precision.scaling import as_exact_integers
from .._progress import Progress
from .joins import components_of
from .path_structure import ShortestPaths


def shortest_paths(
    graph: Any,
    source: Hashable,
    *,
    by_label: bool | None = None,
    method: str = "auto",
    progress: bool = False,
) -> ShortestPaths:
    """Find the shortest simple paths from ``source``, where edges may be negative.

    The answer is exact for any weights.

    Parameters
    ----------
    graph : Graph, square array or DataFrame, SciPy sparse array, or NetworkX graph
        No cycle in the source's component may have negative weight. Weight zero is fine.
    source : int or label
    by_label, method, progress
        As in `min_weight_t_join`.

    Returns
    -------
    ShortestPaths

    Raises
    ------
    NegativeCycleError
        If there is such a cycle. Its ``cycle`` is the edge ids, in order.

    Examples
    --------
    >>> import blossomjit as bj
    >>> paths = bj.shortest_paths(bj.Graph([(0, 1), (0, 2), (1, 2)], [4, 3, -2]), 0)
    >>> paths.distance, paths.path(1)
    (array([0., 1., 2.]), array([0, 2, 1]))
    """
    graph = as_graph(graph)
    source = as_vertex(source, graph, "source", by_label)
    rows, by_gabow = component_rows(graph, source), is_gabow(method)
    edges = np.vstack([graph.edges[rows], [(graph.n, source)]])
    lengths, exponent = as_exact_integers(graph.weights[rows])
    with Progress(as_flag(progress, "progress"), 0, "ends") as bar:
        optimum, factor = _explore(graph.n + 1, edges, lengths, by_gabow, bar), 1
        used = np.flatnonzero(optimum.solution.counts[: len(rows)])
        if exact_sum(lengths[used]) < 0:
            raise negative_cycle(graph, rows[used])
        if len(used):  # cycles of weight 0: a tiny toll on each edge keeps them out
            factor = graph.n + 1
            optimum = _explore(
                graph.n + 1, edges, lengths.astype(object) * factor + 1, by_gabow, bar
            )
    return ShortestPaths(graph, source, rows, optimum, exponent, factor)


def component_rows(graph: Graph, source: int) -> Array:
    """Return the edges in the component of a vertex."""
    component = components_of(graph)
    return np.flatnonzero(component[graph.edges[:, 0]] == component[source])


class _PathPasses(FactorPasses):
    """The last vertex before the ground is the leaf, and the last weighted edge leads to it."""

    def _solve(self, weights: Array, shift: int) -> FactorSolution:
        leaf = len(self._problem.degrees) - 2
        engine = FactorEngine(
            self._problem, weights, self._progress, kept_apart=leaf, by_gabow=self._by_gabow
        )
        engine.run()
        engine.explore_from(leaf)
        return engine.solution(shift, with_routes=True)

    def _pass(self, weights: Array, shift: int) -> FactorPass:
        weights = weights.copy()
        weights[len(weights) - len(self._problem.degrees)] = 0  # the leaf's edge is on every path
        every_edge = np.arange(len(weights))  # any of them may be on some path
        return super()._pass(weights, shift)._replace(chosen=every_edge, times=1 + 0 * every_edge)


def _explore(
    n: int, edges: Array, lengths: Array, by_gabow: bool, progress: Progress
) -> FactorOptimum:
    problem = with_parities(frozen(edges), np.zeros(n, bool))
    problem.degrees[n - 1] = problem.capacity[-1] = 0  # the leaf has no loop
    lengths = np.append(lengths, np.zeros(1, lengths.dtype))
    return _PathPasses(problem, lengths, -1, progress, by_gabow=by_gabow).optimum(exact=True)


def negative_cycle(graph: Graph, rows: Array) -> NegativeCycleError:
    """Split edges that give even degrees, and weigh less than nothing, into simple cycles."""
    unused: defaultdict[int, dict[int, int]] = defaultdict(dict)
    for row, (u, v) in zip(rows.tolist(), graph.edges[rows].tolist(), strict=True):
        unused[u][row], unused[v][row] = v, u
    cycles = []
    for v in unused:
        trail: list[int] = []
        position = {v: 0}
        while unused[v]:
            row, v = unused[v].popitem()
            unused[v].pop(row, None)
            trail.append(row)
            if position.setdefault(v, len(trail)) < len(trail):
                cycles.append(np.array(trail[position[v] :]))
                del trail[position[v] :]
                while len(position) > len(trail) + 1:
                    position.popitem()
    cycle = min(cycles, key=lambda cycle: exact_sum(graph.weights[cycle]))
    return NegativeCycleError(
        f"the cycle of {len(cycle)} edges through {graph._name(graph.edges[cycle[0], 0])} has "
        f"negative weight, {total_weight(graph.weights[cycle], graph._store.is_whole)}",
        cycle,
    )
