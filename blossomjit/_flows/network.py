"""The Python side of the network simplex engine."""

import math
from typing import NamedTuple

import numpy as np

from .._arrays import Array
from .._kernels.flow.simplex import (
    ARC,
    AT_LOWER,
    LOAD,
    NODE,
    Network,
    plant_artificial_tree,
    run_simplex,
)
from .._progress import Progress


class NetworkSolution(NamedTuple):
    flows: Array
    potentials: Array  # cost + potential(tail) - potential(head) is negative only on full arcs
    unsent: Array  # of each node's supply or demand; all 0 if the problem is feasible
    pivots: int


def solve_network(
    tails: Array, heads: Array, capacity: Array, costs: Array, supplies: Array, progress: Progress
) -> NetworkSolution:
    """Meet as much of the supplies as possible, at the least cost.

    The costs along any simple path must add up to less than 2**59 in magnitude.
    """
    n, m = len(supplies), len(tails)
    arcs, loads = np.empty(m + n, ARC), np.zeros(m + n, LOAD)
    order = np.random.default_rng(0).permutation(m)  # so that each block is a fair sample
    arcs["tail"][order], arcs["head"][order], arcs["cost"][order] = tails, heads, costs
    loads["capacity"][order] = capacity
    bounds = np.full(m + n, AT_LOWER, np.int8)
    potentials, counters = np.zeros(n + 1, np.int64), np.zeros(2, np.int64)
    network = Network(arcs, loads, bounds, np.empty(n + 1, NODE), potentials, counters)
    dearest = np.sort(np.abs(costs))[-n:]
    plant_artificial_tree(network, np.ascontiguousarray(supplies), int(dearest.sum()) + 1)
    while not run_simplex(network, max(16, math.isqrt(m + n)), 16 * progress.work_between_pauses):
        progress.report(counters[1])
    progress.report(counters[1])
    flows = loads["flow"].copy()
    return NetworkSolution(flows[order], potentials[:n], flows[m:], int(counters[1]))
