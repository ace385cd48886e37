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
from .rounded import Pass, solve_rounded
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
    counts: list[dict[str, int]] = []
    while True:
        scale = Scale.fitting(candidates.weights, goal.sense, top, bits)
        first = _first_pass(candidates, goal, scale, progress)
        refinement, last = None, first
        while True:
            counts.append(last.stats)
            chosen = candidates.weights[last.chosen]
            if candidates.top + scale.shift > bits and scale.raises(chosen).any():
                useful_top = min(useful_top, _useful_top(candidates, chosen))
                break
            gap = rounding_gap(chosen, goal.sense, last.duals.exponent - 1)
            if _is_accurate(gap, chosen, goal.exact):
                layers = (*refinement.set_aside, last.duals) if refinement else (last.duals,)
                stats = _stats(counts)
                return Optimum(
                    last.mate, last.chosen, gap, layers, first.duals, stats, first.barrier
                )
            useful_top = min(useful_top, _useful_top(candidates, chosen))
            if useful_top + _WORTH_RESCALING <= top:
                break
            refinement = refinement or Refinement(candidates, goal, scale, len(chosen))
            last = refinement.append_bits(last, progress)
        top = useful_top


def _first_pass(candidates: Candidates, goal: Goal, scale: Scale, progress: Progress) -> Pass:
    def rounded(_: Array, weights: Array) -> Array:
        return scale.rounded(weights, candidates.top)

    weights = rounded(candidates.edges, candidates.weights)
    return solve_rounded(candidates, weights, rounded, goal, scale.shift, progress)


def _stats(counts: list[dict[str, int]]) -> dict[str, int]:
    if len(counts) == 1:
        return counts[0]
    return {name: sum(count[name] for count in counts) for name in counts[0]}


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
    """Return an exponent past which one edge is too bad for any matching to beat these weights."""
    top = max(candidates.best_top, exponent_above(chosen.min()), exponent_above(chosen.max()))
    return top + len(chosen).bit_length() + 2


def _is_accurate(gap: float, weights: Array, exact: bool) -> bool:
    if gap == 0 or exact or gap == math.inf:
        return gap == 0
    # Near the smallest floats these products round too coarsely to trust.
    with np.errstate(under="ignore"):
        allowed = float((np.abs(weights) * (0.999 * RELATIVE_GAP)).sum())
    return gap <= allowed - 2.0**-1074 * len(weights)
