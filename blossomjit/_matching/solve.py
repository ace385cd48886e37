"""From a graph and a goal to a `Matching`, or to the proof that there is none."""

from .._arrays import Array
from .._errors import InfeasibleError
from .._input.graph import Graph
from .._progress import Progress
from .accuracy import find_optimum
from .candidates import Candidates
from .cardinality_engine import LargestMatching, largest_matching
from .duals import Duals
from .goal import Goal, NoPerfectMatching
from .result import Matching
from .scaling import as_whole_numbers

_SILENT = Progress(False, 0)


def solve(graph: Graph, goal: Goal, progress: bool) -> Matching:
    n, listed = graph.n, graph._store.listed()
    if goal.must_be_perfect and n % 2:
        raise InfeasibleError(f"there is no perfect matching: the number of vertices, {n}, is odd")
    weights, doublings = listed.weights, 0
    if weights.dtype == object:
        weights, doublings = as_whole_numbers(weights)
    candidates = Candidates(n, listed.edges, weights, goal.sense)

    working_goal = goal
    if goal.size is not None and not goal.largest and not goal.must_be_perfect:
        working_goal = _feasible_goal(goal, largest_matching(n, candidates.edges, _SILENT))
    with Progress(progress, n // 2 if goal.size is None else goal.size) as bar:
        try:
            optimum = find_optimum(candidates, working_goal, bar)
        except NoPerfectMatching:
            raise _too_large(goal, largest_matching(n, candidates.edges, _SILENT)) from None

    size = len(optimum.chosen)
    barrier: Array | None = None
    if goal.largest and size < n // 2:
        barrier = largest_matching(n, candidates.edges, _SILENT).barrier
    shown, *layers = (
        layer._replace(exponent=layer.exponent + doublings) if doublings else layer
        for layer in (optimum.shown, *optimum.layers)
    )
    duals = Duals(graph._store, goal.sense, size, layers, shown)
    return Matching(
        graph, goal, optimum.mate, optimum.chosen, duals, optimum.gap, optimum.stats, barrier
    )


def _feasible_goal(goal: Goal, largest: LargestMatching) -> Goal:
    """Return the quickest goal that means the same as a wanted size."""
    if goal.size is not None and goal.size > largest.size:
        raise _too_large(goal, largest)
    if goal.size != largest.size:
        return goal
    is_perfect = 2 * largest.size == len(largest.mate)
    return goal._replace(largest=not is_perfect, must_be_perfect=is_perfect)


def _too_large(goal: Goal, largest: LargestMatching) -> InfeasibleError:
    wanted = "perfect matching" if goal.must_be_perfect else f"matching of size {goal.size}"
    removed = len(largest.barrier)
    odd = len(largest.mate) - 2 * largest.size + removed
    return InfeasibleError(
        f"there is no {wanted}: the largest has size {largest.size}. Without the {removed} "
        f"vertices in this error's barrier, the graph has {odd} components of odd size",
        largest.barrier,
    )
