"""The weighted degree problems, each a thin reduction to an f-factor."""

from typing import Any

import numpy as np

from .._arrays import Array
from .._errors import InfeasibleError
from .._input.graph import Graph, as_graph
from .._input.limits import MOST_IN_TOTAL
from .._input.messages import ByVertex, reject
from .._input.options import as_count, as_flag
from .._input.stores import PairStore
from .._input.vertices import as_vertex_amounts
from .._progress import SILENT, Progress
from .cardinality import largest_by_pricing, largest_of_list
from .duals import SubgraphDuals
from .engine import Stuck
from .infeasibility import explain, refuse_lack_of_edges, refuse_odd_total
from .passes import FactorPasses
from .priced import PricedDegrees, priced_degrees
from .problem import (
    FactorProblem,
    checked_capacity,
    usable_capacity,
    useful_capacity,
    with_degree_ranges,
    with_size,
)
from .result import Subgraph


def degree_constrained_subgraph(
    graph: Any,
    lower: Any,
    upper: Any,
    *,
    capacity: Any = 1,
    maximize: bool = True,
    exact: bool = False,
    progress: bool = False,
) -> Subgraph:
    """Find the best choice of edges that gives each vertex a degree within its bounds.

    Parameters
    ----------
    graph : Graph, square array or DataFrame, SciPy sparse array, or NetworkX graph
        A loop adds 2 to the degree of its vertex.
    lower, upper : int, array_like of int of shape (n,), dict or Series
        The least and the greatest degree. ``upper`` may be infinite. A dict or a pandas Series is
        aligned by label.
    capacity : int, array_like of int of shape (m,), or None
        How often an edge may be used. None is "without limit".
    maximize : bool
        Whether the best weight is the greatest or the least.
    exact : bool
        For float weights, make ``gap`` 0. Integer weights are always exact.
    progress : bool
        Show a progress bar.

    Returns
    -------
    Subgraph

    Raises
    ------
    InfeasibleError
        If the bounds cannot be met. Its ``barrier`` and ``starved`` vertices are the proof.

    Examples
    --------
    >>> import blossomjit as bj
    >>> star = bj.Graph([(0, 1), (0, 2), (0, 3)], [5, -1, -2])
    >>> bj.degree_constrained_subgraph(star, [2, 0, 0, 0], 3).counts
    array([1, 1, 0])
    """
    graph = as_graph(graph)
    least, most = (
        as_vertex_amounts(b, graph.n, graph.labels, name, name == "upper")
        for b, name in ((lower, "lower"), (upper, "upper"))
    )
    reject(least, least > most, ByVertex("lower", graph.labels), "it must not be above upper")
    return _solve(graph, least, most, capacity, maximize, exact, progress)


def f_factor(
    graph: Any,
    f: Any,
    *,
    capacity: Any = 1,
    maximize: bool = True,
    exact: bool = False,
    progress: bool = False,
) -> Subgraph:
    """Find the best choice of edges that gives each vertex exactly the degree ``f``.

    ``f`` is a number, or one for each vertex. The rest is as in `degree_constrained_subgraph`.

    Examples
    --------
    >>> import blossomjit as bj
    >>> graph = bj.Graph([(0, 1), (1, 2), (2, 0), (2, 2)], [1, 1, 1, 5])
    >>> bj.f_factor(graph, 2).counts, bj.f_factor(graph, 2, capacity=2).counts
    (array([1, 1, 1, 0]), array([2, 0, 0, 1]))
    """
    graph = as_graph(graph)
    degrees = as_vertex_amounts(f, graph.n, graph.labels, "f")
    return _solve(graph, degrees, degrees, capacity, maximize, exact, progress)


def b_matching(
    graph: Any,
    b: Any,
    *,
    capacity: Any,
    perfect: bool = False,
    size: int | None = None,
    max_cardinality: bool = False,
    maximize: bool = True,
    exact: bool = False,
    progress: bool = False,
) -> Subgraph:
    """Find the best choice of edges that gives each vertex a degree of at most ``b``.

    ``b`` is a number, or one for each vertex, and with ``perfect`` it must be met exactly.
    ``capacity`` has no default, because "b-matching" is used both for 1 and for None, "without
    limit". With ``size``, the best of those that use edges exactly so many times is chosen, and
    with ``max_cardinality`` the best of the largest. With none of the three, no edge is used that
    does not gain. The rest is as in `degree_constrained_subgraph`.

    Examples
    --------
    >>> import blossomjit as bj
    >>> path = bj.Graph([(0, 1), (1, 2)], [3, 2])
    >>> bj.b_matching(path, 2, capacity=1).weight, bj.b_matching(path, 2, capacity=None).weight
    (5, 6)
    >>> bj.b_matching(path, 2, capacity=1, size=1, maximize=False).weight
    2
    """
    graph = as_graph(graph)
    upper = as_vertex_amounts(b, graph.n, graph.labels, "b")
    perfect, largest = as_flag(perfect, "perfect"), as_flag(max_cardinality, "max_cardinality")
    if perfect + largest + (size is not None) > 1:
        raise ValueError("give at most one of perfect, size and max_cardinality")
    if largest or size is not None:
        size = None if size is None else as_count(size, "size")
        return _solve_sized(graph, upper, size, capacity, maximize, exact, progress)
    lower = upper if perfect else np.zeros(graph.n, np.int64)
    return _solve(graph, lower, upper, capacity, maximize, exact, progress)


def min_weight_edge_cover(
    graph: Any, demand: Any = 1, *, capacity: Any = 1, exact: bool = False, progress: bool = False
) -> Subgraph:
    """Find the lightest choice of edges that gives each vertex a degree of at least ``demand``.

    ``demand`` is a number, or one for each vertex. Edges of negative weight are always used
    to capacity, so they need one. The rest is as in `degree_constrained_subgraph`.

    Examples
    --------
    >>> import blossomjit as bj
    >>> bj.min_weight_edge_cover(bj.Graph([(0, 1), (1, 2), (0, 2)], [1, 2, 9])).edge_ids
    array([0, 1])
    """
    graph = as_graph(graph)
    lower = as_vertex_amounts(demand, graph.n, graph.labels, "demand")
    upper = np.full(graph.n, MOST_IN_TOTAL)
    if not np.ndim(capacity) and not _may_gain(graph, -1):
        each = min(checked_capacity(capacity, 1)[0], lower.max(initial=0))
        if priced := priced_degrees(graph._store, lower, upper, each, False):
            priced.start(-1)
            return _solve_priced(graph, priced, -1, None, exact, progress)
    u, v = graph.edges.T
    is_negative = np.asarray(graph.weights < 0, bool)
    needed = np.maximum(lower[u], lower[v])  # more uses of an edge that costs would be a waste
    capacity = checked_capacity(capacity, graph.m)
    rule = "a negative weight needs a capacity, or there is no least total"
    graph._reject_weights(is_negative & (capacity == MOST_IN_TOTAL), rule)
    needed = np.where(is_negative, capacity, np.minimum(capacity, needed))
    return _solve(graph, lower, upper, needed, False, exact, progress)


def solve_problem(
    graph: Graph, problem: FactorProblem, sense: int, exact: bool, progress: bool
) -> Subgraph:
    exact = as_flag(exact, "exact")
    with Progress(as_flag(progress, "progress"), 0, "ends") as bar:
        optimum = FactorPasses(problem, graph.weights, sense, bar).optimum(exact)
    counts = optimum.solution.counts
    duals = SubgraphDuals(problem, graph.weights, sense, counts, optimum.layers, optimum.shown)
    return Subgraph(graph, duals, optimum.gap, exact, optimum.stats)


def _solve(
    graph: Graph,
    lower: Array,
    upper: Array,
    capacity: Any,
    maximize: bool,
    exact: bool,
    progress: bool,
) -> Subgraph:
    sense = 1 if as_flag(maximize, "maximize") else -1
    priced = priced_degrees(graph._store, lower, upper, capacity, _may_gain(graph, sense))
    capacity = capacity if priced else checked_capacity(capacity, graph.m)
    refuse_odd_total(lower, upper)
    if priced:
        priced.start(sense)
        return _solve_priced(graph, priced, sense, None, exact, progress)
    refuse_lack_of_edges(graph, lower, capacity)
    gains = graph.weights > 0 if sense > 0 else graph.weights < 0
    usable = useful_capacity(graph.edges, gains, capacity, lower, upper)
    try:
        return solve_problem(
            graph, with_degree_ranges(graph.edges, usable, lower, upper), sense, exact, progress
        )
    except Stuck as stuck:
        raise explain(graph, stuck.inner, stuck.outer) from None


def _solve_sized(
    graph: Graph,
    upper: Array,
    size: int | None,
    capacity: Any,
    maximize: bool,
    exact: bool,
    progress: bool,
) -> Subgraph:
    """A ``size`` of None is the greatest that there can be."""
    sense = 1 if as_flag(maximize, "maximize") else -1
    if priced := priced_degrees(graph._store, 0 * upper, upper, capacity, True):
        priced.start(sense)
        largest = largest_by_pricing(graph, priced, SILENT)
    else:
        usable = usable_capacity(graph.edges, checked_capacity(capacity, graph.m), upper)
        largest = largest_of_list(graph, upper, usable, SILENT)
    wanted = largest.size if size is None else size
    if wanted > largest.size:
        message = f"there is no b-matching of size {size}: the largest has size {largest.size}"
        raise InfeasibleError(message, *largest.certificate)
    if priced:
        result = _solve_priced(graph, priced, sense, wanted, exact, progress)
    else:
        result = solve_problem(
            graph, with_size(largest.duals._problem, wanted), sense, exact, progress
        )
    result._largest = largest if size is None else None
    return result


def _solve_priced(
    graph: Graph, priced: PricedDegrees, sense: int, size: int | None, exact: bool, progress: bool
) -> Subgraph:
    exact = as_flag(exact, "exact")
    with Progress(as_flag(progress, "progress"), 0, "ends") as bar:
        try:
            problem, optimum = priced.optimum(sense, size, exact, bar)
        except Stuck as stuck:
            raise explain(graph, stuck.inner, stuck.outer) from None
    proof = optimum.solution.counts, optimum.layers, optimum.shown
    duals = SubgraphDuals(problem, priced.pricer.weights, sense, *proof, graph._store)
    return Subgraph(graph, duals, optimum.gap, exact, optimum.stats)


def _may_gain(graph: Graph, sense: int) -> bool:
    store = graph._store
    return not isinstance(store, PairStore) or any(np.sign(end) == sense for end in store.span)
