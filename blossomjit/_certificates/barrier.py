"""Checking that no larger matching exists, by the formula of Tutte and Berge."""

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
