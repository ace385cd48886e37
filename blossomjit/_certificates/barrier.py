"""Checking that no larger matching or subgraph exists, by the formulas of Tutte and Berge."""

from collections.abc import Iterable

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from .._arrays import Array
from .layers import require


def components_without(n: int, blocks: Iterable[tuple[Array, Array]], removed: Array) -> Array:
    """Return a component number for each vertex. Removed vertices each stand alone."""
    is_kept = np.ones(n, bool)
    is_kept[removed] = False
    component = np.arange(n)
    for u, v in blocks:
        joins = is_kept[u] & is_kept[v] & (component[u] != component[v])
        ends = component[u[joins]], component[v[joins]]
        links = coo_array((np.ones(len(ends[0]), bool), ends), shape=(n, n))
        component = connected_components(links, directed=False)[1][component]
    return component


def check_barrier(n: int, blocks: Iterable[tuple[Array, Array]], barrier: Array, size: int) -> None:
    """Each odd component left by the barrier has a vertex that is unmatched or matched into it."""
    require(((barrier >= 0) & (barrier < n)).all(), "the barrier names a vertex that is not there")
    require(len(np.unique(barrier)) == len(barrier), "the barrier names a vertex twice")
    odd = (np.bincount(components_without(n, blocks, barrier)) % 2).sum() - len(barrier)
    require(odd - len(barrier) >= n - 2 * size, "the barrier allows a larger matching")


def check_min_max(
    edges: Array, capacity: Array, limits: Array, inner: Array, outer: Array, size: int
) -> None:
    """Check the bound of Tutte on the size of a subgraph whose degrees are within ``limits``."""
    n, removed = len(limits), np.concatenate([inner, outer])
    require(((removed >= 0) & (removed < n)).all(), "the sets name a vertex that is not there")
    require(len(np.unique(removed)) == len(removed), "the sets name a vertex twice")
    (u, v), capacity = edges[capacity > 0].T, capacity[capacity > 0]
    component = components_without(n, [(u, v)], removed)
    is_outer, is_rest = np.isin(np.arange(n), outer), ~np.isin(np.arange(n), removed)
    ends = np.zeros(n, np.int64)
    np.add.at(ends, component[is_rest], limits[is_rest])
    for near, far in ((u, v), (v, u)):
        leaves = is_rest[near] & is_outer[far]
        np.add.at(ends, component[near[leaves]], capacity[leaves])
    bound = limits[inner].sum() + capacity[is_outer[u] & is_outer[v]].sum() + (ends // 2).sum()
    require(bound == size, "the sets allow a larger subgraph")
