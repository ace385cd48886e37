"""One pass of the engine: the exact optimum for weights rounded at one scale."""

from collections import Counter
from typing import NamedTuple

import numpy as np

from .._arrays import Array, frozen
from .._certificates.layers import DualLayer
from .._kernels.matched_edges import matched_edges
from .._progress import Progress
from .candidates import Candidates
from .engine import Engine, RoundedSolution
from .floors import meet_goal, start_engine
from .goal import Goal
from .scaling import Scale

_ANY_WEIGHT = -(2**63)


class Pass(NamedTuple):
    solution: RoundedSolution
    chosen: Array  # the rows of the matched edges
    stats: dict[str, int]


def solve_rounded(candidates: Candidates, goal: Goal, scale: Scale, progress: Progress) -> Pass:
    """Solve on the candidates, add the edges that violate the duals, repair, and go on."""
    weights = scale.rounded(candidates.weights, candidates.top)
    grows = not candidates.are_all_edges
    engine = _solved_engine(candidates.n, candidates.edges, weights, goal, progress, grows)
    solution, pricing_rounds = engine.solution(), int(grows)
    while added := candidates.add_violations(solution, scale):
        more = scale.rounded(candidates.weights[-added:], candidates.top)
        weights = frozen(np.concatenate([weights, more]))
        engine.add_edges(candidates.edges, weights, len(weights) - added)
        meet_goal(engine, goal, weights)
        solution = engine.solution()
        pricing_rounds += 1
    stats = engine.stats()
    stats["passes"], stats["pricing_rounds"] = 1, pricing_rounds
    return Pass(solution, matched_edges(candidates.edges, weights, solution.mate), stats)


def solve_whole(n: int, edges: Array, weights: Array, goal: Goal, progress: Progress) -> Pass:
    """Solve for weights that the engine takes as they are."""
    engine = _solved_engine(n, edges, weights, goal, progress, False)
    solution = engine.solution()
    stats = engine.stats()
    stats["passes"] = 1
    return Pass(solution, matched_edges(edges, weights, solution.mate), stats)


def dual_layer(solution: RoundedSolution, goal: Goal, shift: int) -> DualLayer:
    """Return the duals in their public form, in which unmatched vertices have dual 0."""
    is_perfect = goal.size is not None and 2 * goal.size == len(solution.mate)
    floor = 0 if is_perfect and (solution.mate >= 0).all() else solution.floor
    vertex = solution.vertex - floor if floor else solution.vertex
    return DualLayer(vertex, solution.blossom, solution.parent, 2 * floor, shift + 1)


def summed_stats(first: dict[str, int], second: dict[str, int]) -> dict[str, int]:
    total = Counter(first)
    total.update(second)
    return dict(total)


def _solved_engine(
    n: int, edges: Array, weights: Array, goal: Goal, progress: Progress, grows: bool
) -> Engine:
    least = 1 if goal.size is None else _ANY_WEIGHT
    engine = Engine(n, edges, weights, least, progress, grows=grows)
    start_engine(engine, goal, weights)
    meet_goal(engine, goal, weights)
    return engine
