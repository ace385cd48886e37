"""First counts and centres: duals that fit the counts, and no degree above its target."""

import numpy as np

from .._arrays import Array
from .._certificates.degrees import degrees_of
from .._flows.network import FlowEngine
from .._progress import SILENT
from .problem import FactorProblem

_GREEDY_ROUNDS = 4
_ROUGH_UP_TO = 2  # units of degree for each edge
_SCANS_PER_EDGE = 100  # above this estimate of the work, the relaxation is the quicker start


def first_solution(problem: FactorProblem, weights: Array) -> tuple[Array, Array]:
    """Return counts and doubled centres, found in linear time."""
    return (_parity_solution if problem.by_parity else _greedy_solution)(problem, weights)


def _parity_solution(problem: FactorProblem, weights: Array) -> tuple[Array, Array]:
    """Take every edge that gains, and then as many loops as fit.

    A vertex with no loop starts high, where it takes no edge and few searches come upon it.
    """
    n = len(problem.degrees)
    counts, loops = (weights > 0).astype(np.int64), slice(len(weights) - (n - 1), None)
    centres, counts[loops] = np.zeros(n, np.int64), 0
    if (has_no_loop := np.append(problem.capacity[loops] == 0, False)).any():
        centres[has_no_loop] = 2 * np.abs(weights).max()
        counts[has_no_loop[problem.edges].any(axis=1)] = 0
    counts[loops] = (problem.degrees - degrees_of(n, problem.edges, counts))[:-1] // 2
    return counts, centres


def _greedy_solution(problem: FactorProblem, weights: Array) -> tuple[Array, Array]:
    """Lower all deficient vertices together, and fill the edges that are best at both ends.

    Lowered one at a time, each would take the whole fall of its edges, and long searches would
    have to even that out.
    """
    n, (u, v), capacity = len(problem.degrees), problem.edges.T, problem.capacity
    counts, lacking = np.zeros(len(weights), np.int64), problem.degrees.copy()
    centres = np.append(np.full(n - 1, 2 * weights.max(initial=0)), 0)
    for _ in range(_GREEDY_ROUNDS):
        is_open, lowest = counts < capacity, 2 * weights.min(initial=0) - centres.max()
        bound = np.where(lacking > 0, lowest, centres)
        for near, far in ((u, v), (v, u)):
            far_share = np.where(lacking[far] > 0, np.minimum(centres[far], weights), centres[far])
            np.maximum.at(bound, near, np.where(is_open, 2 * weights - far_share, lowest))
        centres = np.minimum(centres, bound)
        rows = np.flatnonzero(is_open & (centres[u] + centres[v] == 2 * weights))
        rows = rows[(lacking[problem.edges[rows]] > 0).all(axis=1)]
        fits = degrees_of(n, problem.edges[rows], capacity[rows]) <= lacking
        rows = rows[fits[problem.edges[rows]].all(axis=1)]
        counts[rows] = capacity[rows]
        lacking -= degrees_of(n, problem.edges[rows], capacity[rows])
        # The ground takes any amount, so a vertex whose edge to it is tight can fill up there.
        grounded = np.flatnonzero((v == n - 1) & (centres[u] == 2 * weights))
        amounts = np.minimum((capacity - counts)[grounded], lacking[u[grounded]])
        counts[grounded] += amounts
        lacking[u[grounded]] -= amounts
        if (len(rows) + np.count_nonzero(amounts)) * 16 < n:
            break
    return counts, centres


def refitted_solution(
    problem: FactorProblem, weights: Array, counts: Array, centres: Array
) -> tuple[Array, Array]:
    """Make any counts and doubled centres fit each other, by raising the centres that must rise.

    That only empties edges, so it never takes another vertex above its degree.
    """
    edges, capacity, degrees = problem.edges, problem.capacity, problem.degrees
    excess = 2 * weights - centres[edges[:, 0]] - centres[edges[:, 1]]
    counts = np.where(excess == 0, np.minimum(counts, capacity), capacity * (excess > 0))
    is_over = degrees_of(len(degrees), edges, counts) > degrees
    is_over[-1] = False
    rows, sides = np.nonzero(is_over[edges] & (counts > 0)[:, None])
    order = np.lexsort((-excess[rows], edges[rows, sides]))
    rows, ends = rows[order], edges[rows, sides][order]

    # Each vertex keeps its best edges, and rises until the first that does not fit is tight.
    before = np.cumsum(counts[rows]) - counts[rows]
    room = degrees[ends] - (before - before[np.searchsorted(ends, ends)])
    is_cut = room < counts[rows]
    rise = np.zeros_like(centres)
    np.maximum.at(rise, ends[is_cut], excess[rows[is_cut]])
    is_loop = edges[rows, 0] == edges[rows, 1]
    np.minimum.at(counts, rows, np.maximum(room, 0) * ~(is_loop & is_cut))
    counts[excess < rise[edges[:, 0]] + rise[edges[:, 1]]] = 0
    return counts, centres + rise


def needs_relaxation(problem: FactorProblem, counts: Array) -> bool:
    """Without it, each unit of degree that is lacking is a search, which reads its root's arcs."""
    n = len(problem.degrees)
    lacking = (problem.degrees - degrees_of(n, problem.edges, counts))[:-1]
    arcs = np.bincount(problem.edges.ravel(), minlength=n)[:-1]
    return bool(lacking @ (arcs + 1.0) > _SCANS_PER_EDGE * (len(problem.edges) + n))


def relaxed_solution(problem: FactorProblem, weights: Array) -> tuple[Array, Array]:
    """Solve on the bipartite double cover, and round down. Less than one copy per edge is lost.

    Node v sends its degree, node n + v receives it, and the ground, which comes last, does both.
    If the degrees add up to O(m), that bounds the searches anyway, and an estimate is enough,
    unless each search would read a hub.
    """
    n, (u, v) = len(problem.degrees) - 1, problem.edges.T
    sender, receiver = np.append(np.arange(n), 2 * n), np.append(n + np.arange(n), 2 * n)
    tails, heads = sender[np.concatenate([u, v])], receiver[np.concatenate([v, u])]
    supplies = np.concatenate([problem.degrees[:-1], -problem.degrees])
    # An edge that only a degree limits gets a spare copy, so that it is tight whenever it is used.
    limits = np.append(problem.degrees[:-1], problem.capacity.max(initial=0) + 1)
    has_spare = (problem.capacity >= np.minimum(limits[u], limits[v])) & (problem.capacity > 0)
    costs, capacity = np.tile(-weights, 2), np.tile(problem.capacity + has_spare, 2)
    engine = FlowEngine(tails, heads, capacity, costs, supplies, SILENT)
    usual_cost = int(np.abs(weights).max(initial=0))
    is_rough = problem.degrees.sum() <= _ROUGH_UP_TO * len(u) and not problem.is_sized
    mirror = np.concatenate([receiver[:-1], sender])
    flows, potentials, _, _ = (
        engine.estimate(usual_cost, mirror) if is_rough else engine.optimum(usual_cost)
    )
    counts, centres = (
        (flows[: len(u)] + flows[len(u) :]) // 2,
        potentials[sender] - potentials[receiver],
    )
    return refitted_solution(problem, weights, counts, centres) if is_rough else (counts, centres)
