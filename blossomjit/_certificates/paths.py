"""Checking the labels of a shortest-path structure.

The duals are those of the empty subgraph, in the graph with one more edge from a new leaf to the
source. A path to v, with that edge, changes the parity of just the blossoms around v. So it can
undercut the duals by no more than their radii.
"""

from collections.abc import Sequence

import numpy as np

from .._arrays import Array
from .degrees import FactorLayer, check_blossoms, dual_weights
from .exact import least_cover
from .layers import Nesting, require


def exact_lengths(weights: Array, exponent: int) -> Array:
    """Return the weights times 2**exponent, which must be whole, as Python integers."""
    up, down = (least_cover(weights, sense, exponent, np.empty(0, object)) for sense in (1, -1))
    require((up == -down).all(), "the weights were rounded")
    return up


def least_distances(
    n: int, edges: Array, lengths: Array, source: int, layers: Sequence[FactorLayer]
) -> Array:
    """Check the duals, and return the bound that they put on each distance."""
    edges, m = np.vstack([edges, [(n, source)]]), len(edges)
    layers = [
        layer._replace(centre=np.zeros(n + 2, np.int64), is_full=layer.is_full[: m + 1])
        for layer in layers
    ]
    capacity, unused = np.ones(m + 1, np.int64), np.zeros(m + 1, np.int64)
    for layer in layers:
        check_blossoms(layer, edges, capacity, unused, np.arange(n + 2) >= n)
    covered, exponent = dual_weights(layers, edges)
    require((covered[:m] >= -lengths << exponent).all(), "the duals do not cover an edge")
    bounds = np.full(n, int(covered[m]), object)
    for layer in layers:
        nesting = Nesting(n + 2, layer.parent, layer.radius)
        bounds -= nesting.totals[nesting.vertex_place[:n]] << (exponent - layer.exponent)
    return -(-bounds >> exponent)


def check_routes(edges: Array, lengths: Array, source: int, routes: Array, labels: Array) -> None:
    """Check that each step of every route adds its length to the label."""
    require(labels[source] == 0, "the source has a distance")
    labels, ends = labels.astype(object), edges.sum(axis=1)
    v = np.flatnonzero((routes["edge"] >= 0) & (np.arange(len(routes)) != source))
    edge, is_backwards, left = routes["edge"][v], routes["is_backwards"][v], labels[v]
    for _ in range(len(edges) + 1):
        is_edge = (edge < len(edges)).all() and (edges[edge] == v[:, None]).any(axis=1).all()
        require(is_edge, "a route has an edge that is not at its vertex")
        u, left = ends[edge] - v, left - lengths[edge]
        require((left == labels[u])[~is_backwards].all(), "a route is longer than its label")
        u, left = u[is_backwards], left[is_backwards]
        if not len(u):
            return
        v, edge, is_backwards = (
            routes[name][u] for name in ("side_vertex", "side_edge", "is_side_backwards")
        )
        left = left - (labels[v] - labels[u])
    require(False, "a route never ends")
