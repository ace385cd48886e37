"""From bounds on the degrees to a `Subgraph`, or to the proof that there is none."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from .._arrays import Array
from .._certificates.infeasible import DegreeBounds, check_no_degrees, check_no_size
from .._errors import InfeasibleError
from .._input.graph import Graph
from .._input.limits import MOST_IN_TOTAL
from .._input.options import as_flag, is_gabow
from .._input.stores import EdgeStore, PairStore
from .._progress import SILENT, Progress
from .cardinality import largest_by_pricing, largest_of_list
from .duals import SubgraphDuals
from .engine import Stuck
from .infeasibility import explain, refuse_lack_of_edges, refuse_odd_total
from .passes import FactorOptimum, FactorPasses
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


class Settings(NamedTuple):
    sense: int
    exact: bool
    by_gabow: bool
    progress: bool

    @classmethod
    def of(cls, maximize: Any, exact: Any, method: Any, progress: Any) -> "Settings":
        sense = 1 if as_flag(maximize, "maximize") else -1
        return cls(sense, as_flag(exact, "exact"), is_gabow(method), as_flag(progress, "progress"))


def solve_problem(graph: Graph, problem: FactorProblem, settings: Settings) -> Subgraph:
    with Progress(settings.progress, 0, "ends") as bar:
        passes = FactorPasses(
            problem, graph.weights, settings.sense, bar, by_gabow=settings.by_gabow
        )
        optimum = passes.optimum(settings.exact)
    return as_subgraph(graph, problem, optimum, settings)


def solve_ranges(
    graph: Graph, lower: Array, upper: Array, capacity: Any, settings: Settings
) -> Subgraph:
    with _proving(graph, lower, upper, capacity):
        return _solve_ranges(graph, lower, upper, capacity, settings)


@contextmanager
def _proving(graph: Graph, lower: Array, upper: Array, capacity: Any) -> Iterator[None]:
    """Give an InfeasibleError the problem as it was stated, to be checked against."""
    try:
        yield
    except InfeasibleError as error:
        error._proven_by(partial(check_no_degrees, _bounds(graph, lower, upper, capacity)))
        raise


def _bounds(graph: Graph, lower: Array, upper: Array, capacity: Any) -> DegreeBounds:
    return DegreeBounds(
        graph._store, lower, upper, checked_capacity(capacity, graph.m if np.ndim(capacity) else 1)
    )


def _solve_ranges(
    graph: Graph, lower: Array, upper: Array, capacity: Any, settings: Settings
) -> Subgraph:
    priced = priced_degrees(
        _store(graph, settings), lower, upper, capacity, _may_gain(graph, settings.sense)
    )
    capacity = capacity if priced else checked_capacity(capacity, graph.m)
    refuse_odd_total(lower, upper)
    try:
        if priced:
            priced.start(settings.sense)
            return _solve_priced(graph, priced, None, settings)
        refuse_lack_of_edges(graph, lower, capacity)
        gains = graph.weights > 0 if settings.sense > 0 else graph.weights < 0
        usable = useful_capacity(graph.edges, gains, capacity, lower, upper)
        return solve_problem(graph, with_degree_ranges(graph.edges, usable, lower, upper), settings)
    except Stuck as stuck:
        raise explain(graph, stuck.inner, stuck.outer) from None


def solve_cover(graph: Graph, lower: Array, capacity: Any, settings: Settings) -> Subgraph:
    """More uses of an edge that costs than its ends demand would be a waste."""
    if not np.ndim(capacity) and not _may_gain(graph, -1):
        needed = min(checked_capacity(capacity, 1)[0], lower.max(initial=0))
    else:
        is_negative, capacity = (
            np.asarray(graph.weights < 0, bool),
            checked_capacity(capacity, graph.m),
        )
        rule = "a negative weight needs a capacity, or there is no least total"
        graph._reject_weights(is_negative & (capacity == MOST_IN_TOTAL), rule)
        needed = np.where(
            is_negative, capacity, np.minimum(capacity, lower[graph.edges].max(axis=1))
        )
    upper = np.full(graph.n, MOST_IN_TOTAL)
    with _proving(graph, lower, upper, capacity):
        return _solve_ranges(graph, lower, upper, needed, settings)


def solve_sized(
    graph: Graph, upper: Array, size: int | None, capacity: Any, settings: Settings
) -> Subgraph:
    """A ``size`` of None is the greatest that there can be."""
    if priced := priced_degrees(_store(graph, settings), 0 * upper, upper, capacity, True):
        priced.start(settings.sense)
        largest = largest_by_pricing(graph, priced, SILENT, size)
    else:
        usable = usable_capacity(graph.edges, checked_capacity(capacity, graph.m), upper)
        largest = largest_of_list(graph, upper, usable, SILENT)
    wanted = largest.size if size is None else size
    if wanted > largest.size:
        message = f"there is no b-matching of size {size}: the largest has size {largest.size}"
        bounds = _bounds(graph, 0 * upper, upper, capacity)
        raise InfeasibleError(message, *largest.certificate)._proven_by(
            partial(check_no_size, bounds, wanted)
        )
    if priced:
        result = _solve_priced(graph, priced, wanted, settings)
    else:
        result = solve_problem(graph, with_size(largest.duals._problem, wanted), settings)
    result._largest = largest if size is None else None
    return result


def _solve_priced(
    graph: Graph, priced: PricedDegrees, size: int | None, settings: Settings
) -> Subgraph:
    with Progress(settings.progress, 0, "ends") as bar:
        problem, optimum = priced.optimum(settings.sense, size, settings.exact, bar)
    return as_subgraph(graph, problem, optimum, settings, priced.pricer.weights)


def as_subgraph(
    graph: Graph,
    problem: FactorProblem,
    optimum: FactorOptimum,
    settings: Settings,
    priced_weights: Array | None = None,
) -> Subgraph:
    weights, store = (
        (graph.weights, None) if priced_weights is None else (priced_weights, graph._store)
    )
    proof = optimum.solution.counts, optimum.layers, optimum.shown
    duals = SubgraphDuals(problem, weights, settings.sense, *proof, store)
    return Subgraph(graph, duals, optimum.gap, settings.exact, optimum.stats)


def _store(graph: Graph, settings: Settings) -> EdgeStore:
    """Gabow's bound is for listed edges: rounds of pricing have none."""
    return graph._store.listed() if settings.by_gabow else graph._store


def _may_gain(graph: Graph, sense: int) -> bool:
    store = graph._store
    return not isinstance(store, PairStore) or any(np.sign(end) == sense for end in store.span)
