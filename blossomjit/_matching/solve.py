"""From a graph and a goal to a `Matching`, or to the proof that there is none."""

from functools import partial
from math import comb

import numpy as np

from .._errors import InfeasibleError
from .._input.graph import Graph
from .._input.points.point_set import PointSet
from .._input.stores import PairStore
from .._pricing.choice import DEFAULTS, PricingOptions
from .._progress import Progress
from .driver.accuracy import find_optimum
from .driver.candidates import Candidates, Optimum
from .driver.cardinality_engine import LargestMatching
from .driver.priced import candidates_of
from .driver.small import solve_small
from .duals import Duals
from .goal import Goal, NoPerfectMatching
from .result import Matching


def solve(graph: Graph, goal: Goal, progress: bool, options: PricingOptions = DEFAULTS) -> Matching:
    n = graph.n
    if goal.must_be_perfect and n % 2:
        store = graph._store
        is_complete = (
            isinstance(store, PairStore) and store.is_counted and store.m == comb(n, 2) > 0
        )
        isolated = (
            "" if is_complete else _about_isolated(graph, candidates_of(store, goal, options))
        )
        message = f"there is no perfect matching: the number of vertices, {n}, is odd{isolated}"
        raise _refusal(graph, n // 2 + 1, message, None)
    optimum = None if progress else solve_small(graph._store, goal)
    return as_matching(graph, goal, optimum or _solve_in_steps(graph, goal, progress, options))


def as_matching(graph: Graph, goal: Goal, optimum: Optimum) -> Matching:
    mate, chosen, gap, layers, shown, stats, barrier = optimum
    size = np.count_nonzero(mate >= 0) // 2 if chosen is None else len(chosen)
    duals = Duals(graph._store, goal.sense, int(size), layers, shown)
    return Matching(graph, goal, mate, chosen, duals, gap, stats, barrier)


def _solve_in_steps(graph: Graph, goal: Goal, progress: bool, options: PricingOptions) -> Optimum:
    n, candidates = graph.n, candidates_of(graph._store, goal, options)

    # The engine finds out by itself if an edge list has no perfect matching, or how large its
    # largest is. In all other cases it must be given a size that the candidates can reach.
    largest, working_goal = None, goal
    is_open = goal.largest or goal.must_be_perfect
    if goal.size is not None and not (is_open and candidates.are_all_edges):
        largest = candidates.largest_matching(goal.size)
        if goal.size > largest.size and not goal.largest:
            raise _too_large(graph, goal, candidates, largest)
        working_goal = _reachable_goal(goal, goal.size, largest)
    with Progress(progress, n // 2 if goal.size is None else goal.size) as bar:
        try:
            optimum = candidates.in_graph_terms(find_optimum(candidates, working_goal, bar))
        except NoPerfectMatching:
            raise _too_large(graph, goal, candidates, candidates.largest_matching(None)) from None

    if largest is None or not goal.largest:
        return optimum
    return optimum._replace(barrier=candidates.proof_of_size(largest))


def _reachable_goal(goal: Goal, size: int, largest: LargestMatching) -> Goal:
    """Return the quickest goal that means the same."""
    if size < largest.size:
        return goal
    is_perfect = 2 * largest.size == len(largest.mate)
    return goal._replace(size=largest.size, largest=not is_perfect, must_be_perfect=is_perfect)


def _too_large(
    graph: Graph, goal: Goal, candidates: Candidates, largest: LargestMatching
) -> InfeasibleError:
    wanted = "perfect matching" if goal.must_be_perfect else f"matching of size {goal.size}"
    barrier = largest.barrier
    odd = graph.n - 2 * largest.size + len(barrier)
    message = f"there is no {wanted}: the largest has size {largest.size}"
    message += _about_isolated(graph, candidates)
    if odd > len(barrier):
        start = f"Without the barrier of {graph._names(barrier)}, the" if len(barrier) else "The"
        stranded = graph._names(np.flatnonzero(largest.is_missable))
        message += (
            f". {start} graph has {odd} {'component' if odd == 1 else 'components'} of odd size, "
            f"so that {odd - len(barrier)} of the {stranded} must stay unmatched"
        )
    return _refusal(graph, goal.size or 0, message, largest)


def _refusal(
    graph: Graph, size: int, message: str, largest: LargestMatching | None
) -> InfeasibleError:
    from .._certificates import infeasible  # SciPy is slow to import

    checker = partial(infeasible.check_no_matching, graph._store, size)
    if largest is None:
        checker = partial(infeasible.check_too_few, graph.n, size)
    elif isinstance(graph._store, PointSet):
        checker = partial(infeasible.check_no_pairing, graph._store, size, largest.unit_duals())
    return InfeasibleError(message, None if largest is None else largest.barrier)._proven_by(
        checker
    )


def _about_isolated(graph: Graph, candidates: Candidates) -> str:
    """Return a sentence on the vertices that have no neighbour, if there are any."""
    isolated = candidates.isolated()
    return f". No edge leads to {graph._names(isolated)}" if len(isolated) else ""
