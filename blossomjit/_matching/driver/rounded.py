"""One pass of the engine: the exact optimum for weights rounded at one scale."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from ..._arrays import Array, frozen
from ..._certificates.layers import DualLayer
from ..._kernels.matched_edges import matched_edges
from ..._precision.scaling import Weights
from ..._progress import Progress
from ..goal import Goal
from .candidates import Candidates
from .engine import Engine, RoundedSolution
from .floors import meet_goal, start_engine

_ANY_WEIGHT = -(2**63)


class FloorReached(Exception):
    """A size that the candidates hold was missed, because the duals ran out of range."""


class Pass(NamedTuple):
    mate: Array
    chosen: Array  # the rows of the weights that it uses
    duals: DualLayer
    weights: Array  # of all the candidates, as the engine had them
    stats: dict[str, int]
    barrier: Array | None  # where the goal and the size call for that proof
    times: None = None  # each chosen edge is used once

    @property
    def shift(self) -> int:
        return self.duals.exponent - 1


def solve_rounded(
    candidates: Candidates,
    weights: Array,
    round_new: Callable[[Array, Weights], Array],
    goal: Goal,
    shift: int,
    progress: Progress,
    set_aside: Sequence[DualLayer] = (),
) -> Pass:
    """Solve on the candidates, add the edges that violate the duals, repair, and go on.

    ``weights`` stand for the true ones times 2**shift, less the duals ``set_aside``.
    ``round_new(edges, true_weights)`` gives the same for the edges that are added.
    """
    grows, least = not candidates.are_all_edges, 1 if goal.size is None else _ANY_WEIGHT
    gains, half_edges = candidates.net_gains(weights), candidates.half_edges
    engine = Engine(
        candidates.n, candidates.edges, gains, least, progress, grows=grows, by_gabow=goal.by_gabow
    )
    start_engine(engine, goal, gains, candidates.known_largest)
    pricing_rounds = 0
    while True:
        meet_goal(engine, goal, gains)
        if grows and engine.size < (goal.size or 0):
            raise FloorReached
        solution = engine.solution()
        duals = dual_layer(solution, goal, shift)
        if half_edges:
            duals = duals._replace(vertex=duals.vertex + 2 * weights[:half_edges])
        pricing_rounds += grows
        if not candidates.add_violations([*set_aside, duals], goal.sense):
            break
        known = len(gains)
        more = round_new(candidates.edges[known:], candidates.weights[len(weights) :])
        weights = frozen(np.concatenate([weights, more]))
        gains = candidates.net_gains(weights)
        engine.add_edges(candidates.edges, gains, known)
    stats = engine.stats()
    stats["passes"], stats["pricing_rounds"] = 1, pricing_rounds
    chosen = matched_edges(candidates.edges, gains, solution.mate)
    if half_edges:
        chosen = np.concatenate([np.flatnonzero(solution.mate < 0), half_edges + chosen])
    needs_barrier = goal.largest and goal.size != len(chosen)
    barrier = engine.barrier(solution.mate) if needs_barrier else None
    return Pass(solution.mate, chosen, duals, weights, stats, barrier)


def dual_layer(solution: RoundedSolution, goal: Goal, shift: int) -> DualLayer:
    """Return the duals in their public form, in which unmatched vertices have dual 0."""
    is_perfect = goal.must_be_perfect or (goal.largest and solution.mate.min(initial=0) >= 0)
    floor = 0 if is_perfect else solution.floor
    vertex = solution.vertex - floor if floor else solution.vertex
    return DualLayer(vertex, solution.blossom, solution.parent, 2 * floor, shift + 1)
