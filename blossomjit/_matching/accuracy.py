"""Meeting the accuracy rule: choosing a scale, and going on to finer ones if it is not enough."""

import math

import numpy as np

from .._arrays import Array
from .._certificates.layers import RELATIVE_GAP
from .._progress import Progress
from .candidates import Candidates, Optimum
from .engine import weight_bits
from .goal import Goal
from .refinement import Refinement
from .rounded import Pass, dual_layer, solve_rounded, summed_stats
from .scaling import Scale, exponent_above, rounding_gap

_FEW_EDGES = 2_000  # below this, a wasted pass costs less than looking ahead
_WORTH_RESCALING = 8  # bits
_HEADROOM = 4  # bits above the worst of the vertices' best edges
_ACCURACY_BITS = 32  # what RELATIVE_GAP takes, and a little more


def find_optimum(candidates: Candidates, goal: Goal, progress: Progress) -> Optimum:
    """Return an optimum whose gap is within the rule.

    Very bad weights, such as 1e18 for "forbidden", are raised to the edge of the range so that
    the others keep their bits. An answer that uses none of them is right for the true weights.
    """
    bits = weight_bits(candidates.n, goal.size is not None)
    top, useful_top = _first_top(candidates, goal, bits), candidates.top
    stats: dict[str, int] = {}
    while True:
        scale = Scale.fitting(candidates.weights, goal.sense, top, bits)
        first = solve_rounded(candidates, goal, scale, progress)
        stats = summed_stats(stats, first.stats) if stats else first.stats
        shown = dual_layer(first.solution, goal, scale.shift)
        gap = _gap(candidates, first.chosen, scale, scale.shift)
        if _is_accurate(gap, candidates.weights[first.chosen], goal.exact):
            return Optimum(first.solution.mate, first.chosen, gap, (shown,), shown, stats)

        useful_top = min(useful_top, _useful_top(candidates, first.chosen))
        if useful_top + _WORTH_RESCALING > top and (
            optimum := _refined(candidates, goal, scale, first, progress)
        ):
            return optimum._replace(stats=summed_stats(stats, optimum.stats))
        top = useful_top


def _refined(
    candidates: Candidates, goal: Goal, scale: Scale, first: Pass, progress: Progress
) -> Optimum | None:
    """Append bits until the answer is accurate. Return None if it needs a raised weight."""
    margin = 0
    while True:
        refinement = Refinement(candidates, goal, scale, first)
        last, gap = first, math.inf
        while not _is_accurate(gap, candidates.weights[last.chosen], goal.exact):
            if _uses_raised_weight(candidates, last.chosen, scale):
                return None
            last = refinement.append_bits(progress)
            gap = _gap(candidates, last.chosen, scale, refinement.shift)
        # The edges that are not candidates are covered if their slack outlasts the refinement.
        needed = refinement.greatest_loss_of_slack()
        if needed > margin and candidates.add_violations(first.solution, scale, 4 * needed):
            margin = 4 * needed
            continue
        shown = dual_layer(first.solution, goal, scale.shift)
        layers = refinement.layers()
        return Optimum(last.solution.mate, last.chosen, gap, layers, shown, refinement.stats)


def _first_top(candidates: Candidates, goal: Goal, bits: int) -> int:
    """Guess the exponent of the worst weight that the optimum might use."""
    weights = candidates.weights
    if goal.size is None:
        return candidates.best_top
    is_float = weights.dtype.kind == "f"
    if (len(weights) < _FEW_EDGES and candidates.are_all_edges) or weights.dtype == object:
        return candidates.top
    if not is_float and candidates.top <= bits:
        return candidates.top
    gains = weights * float(goal.sense)
    best = np.full(candidates.n, -np.inf)
    for ends in candidates.edges.T:
        np.maximum.at(best, ends, gains)
    best = np.abs(best[np.isfinite(best)])
    typical_top = exponent_above((best / len(best)).sum())
    affordable = bits + (typical_top - _ACCURACY_BITS if is_float else 0)
    likely = max(affordable, exponent_above(best.max()) + _HEADROOM, candidates.best_top)
    return min(candidates.top, likely)


def _useful_top(candidates: Candidates, chosen: Array) -> int:
    """Return an exponent past which one edge is too bad for any matching to beat this one."""
    weights = candidates.weights[chosen]
    top = max(candidates.best_top, exponent_above(weights.min()), exponent_above(weights.max()))
    return top + len(chosen).bit_length() + 2


def _uses_raised_weight(candidates: Candidates, chosen: Array, scale: Scale) -> bool:
    any_raised = candidates.top + scale.shift > scale.bits
    return any_raised and bool(scale.raises(candidates.weights[chosen]).any())


def _gap(candidates: Candidates, chosen: Array, scale: Scale, shift: int) -> float:
    if _uses_raised_weight(candidates, chosen, scale):
        return math.inf
    return rounding_gap(candidates.weights[chosen], scale.sense, shift)


def _is_accurate(gap: float, weights: Array, exact: bool) -> bool:
    if gap == 0 or exact or gap == math.inf:
        return gap == 0
    # Near the smallest floats these products round too coarsely to trust.
    with np.errstate(under="ignore"):
        allowed = float((np.abs(weights) * (0.999 * RELATIVE_GAP)).sum())
    return gap <= allowed - 2.0**-1074 * len(weights)
