"""The short way to solve a small edge list of ordinary integers."""

import threading
from typing import Any

import numpy as np

from ..._arrays import frozen
from ..._certificates.layers import DualLayer
from ..._input.stores import EdgeList, EdgeStore
from ..._kernels.csr import target_bits
from ..._kernels.records import INDEX
from ..._kernels.weighted.one_call import solve_in_one_call
from ..._kernels.weighted.state import COUNTERS, SEARCH, allocate_state
from ..goal import Goal
from .candidates import Optimum
from .engine import weight_bits
from .schedule import plan_schedule

_MOST_VERTICES = 2048  # within these limits a solve needs no pause for Ctrl-C
_MOST_EDGES = 8192
_KEPT_WORKSPACES = 64
_STATS = (*COUNTERS, "passes", "pricing_rounds")
_PAIRS = list(SEARCH.names or ()).index("pairs")


class _Workspaces(threading.local):
    """Each thread keeps arrays for the sizes of graph that it has met lately."""

    def __init__(self) -> None:
        self.by_size: dict[tuple[int, int], tuple[Any, ...]] = {}


_workspaces = _Workspaces()


def solve_small(store: EdgeStore, goal: Goal) -> Optimum | None:
    """Return None if this is no such graph, or the goal needs more than one plain run."""
    if goal.costs is not None or goal.by_gabow or not isinstance(store, EdgeList):
        return None
    n, m = store.n, store.m
    if n > _MOST_VERTICES or m > _MOST_EDGES:
        return None
    is_perfect = goal.size is not None
    if store.weights.dtype.kind != "i" or (is_perfect and goal.size != n / 2):
        return None
    size = n, m.bit_length()
    state, counters, scratch, plan = _workspaces.by_size.get(size) or _new_workspace(*size)
    counters.fill(0)
    output = np.empty((4, len(state.nodes)), np.int64)
    settings = goal.sense, int(is_perfect), *plan
    count = solve_in_one_call(state, store.edges, store.weights, settings, output, *scratch)
    if count < 0:
        return None
    frozen(output)
    duals = DualLayer(output[1, :n], output[1, n : n + count], output[2, : n + count], 0, 1)
    counts = counters.tolist()
    stats = dict(zip(_STATS, [*counts[-len(COUNTERS) :], 1, 0], strict=True))
    chosen = output[3, : counts[_PAIRS]]
    return Optimum(output[0, :n], chosen, 0, (duals,), duals, stats, None)


def _new_workspace(n: int, edge_bits: int) -> tuple[Any, ...]:
    if len(_workspaces.by_size) == _KEPT_WORKSPACES:
        _workspaces.by_size.clear()
    m = 1 << edge_bits
    state = allocate_state(np.empty(n + 1, INDEX), np.empty(2 * m, np.int64), heap_room=6 * (n + m))
    plan = 1 << weight_bits(n, True), target_bits(n), *plan_schedule(n, 2 * m)
    gains = np.empty(m, np.int64)
    scratch = gains, frozen(gains.view()), np.empty((2, len(state.nodes)), np.int32)
    workspace = state, state.search.view(np.int64), scratch, plan
    _workspaces.by_size[n, edge_bits] = workspace
    return workspace
