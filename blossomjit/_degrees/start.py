"""First counts and centres: duals that fit the counts, and no degree above its target."""

import numpy as np

from .._arrays import Array
from .._certificates.degrees import degrees_of
from .._flows.network import solve_network
from .._progress import Progress
from .problem import FactorProblem

_SCANS_PER_EDGE = 100  # above this estimate of the work, the relaxation is the quicker start


def first_solution(problem: FactorProblem, weights: Array) -> tuple[Array, Array]:
    """Return counts and doubled centres."""
    n, (u, v) = len(problem.degrees), problem.edges.T
    if problem.by_parity:  # every edge that gains, and then as many loops as fit
        counts = (weights > 0).astype(np.int64)
        room = problem.degrees - degrees_of(n, problem.edges, counts)
        counts[len(counts) - (n - 1) :] = room[:-1] // 2
        return counts, np.zeros(n, np.int64)
    if needs_relaxation(problem):
        return relaxed_solution(problem, weights)
    shares = np.where(v == n - 1, 2 * weights, weights)  # the ground pays nothing
    centres = np.full(n, shares.min(initial=0))
    for ends in (u, v):
        np.maximum.at(centres, ends, shares)
    centres[-1] = 0
    return np.zeros(len(weights), np.int64), centres


def needs_relaxation(problem: FactorProblem) -> bool:
    """Without it, each unit of degree is one search, which reads the arcs of its root."""
    arcs = np.bincount(problem.edges.ravel(), minlength=len(problem.degrees))
    return bool(problem.degrees @ (arcs + 1.0) > _SCANS_PER_EDGE * (len(problem.edges) + len(arcs)))


def relaxed_solution(problem: FactorProblem, weights: Array) -> tuple[Array, Array]:
    """Solve on the bipartite double cover, and round down. Less than one copy per edge is lost.

    Node v sends its degree, node n + v receives it, and the ground does both.
    """
    n, (u, v) = len(problem.degrees), problem.edges.T
    receiver = np.append(n + np.arange(n - 1), n - 1)
    tails, heads = np.concatenate([u, v]), receiver[np.concatenate([v, u])]
    supplies = np.concatenate([problem.degrees, -problem.degrees[:-1]])
    costs, capacity = np.tile(-weights, 2), np.tile(problem.capacity, 2)
    network = solve_network(tails, heads, capacity, costs, supplies, Progress(False, 0))
    counts = (network.flows[: len(u)] + network.flows[len(u) :]) // 2
    return counts, network.potentials[:n] - network.potentials[receiver]
