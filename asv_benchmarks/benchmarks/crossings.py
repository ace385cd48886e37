"""Shapes of graph and models of weight, to be crossed with each other.

A shape takes a rough number of edges and returns ``(n, edges)``, with a perfect matching.
A model takes those and returns positive int64 weights.
"""

import math

import numpy as np

from . import families
from .families import TOP, simple_edges

_NOISE = 100  # beside values that are TOP / 10 apart, or spread over TOP


def _even(count):
    return int(count) // 2 * 2


def random(m, seed):
    return families.random_sparse(_even(m / 5.5), seed)[:2]


def planar(m, seed):
    return families.delaunay(_even(m / 3), seed)[:2]


def lattice(m, seed):
    return families.lattice(m // 4, seed)[:2]


def hubs(m, seed):
    return families.power_law(_even(m / 5.5), seed)[:2]


def bipartite(m, seed):
    rng, half = np.random.default_rng(seed), m // 11
    partners = np.column_stack((rng.integers(0, half, (half, 10)), rng.permutation(half)))
    pairs = np.column_stack((np.repeat(np.arange(half), 11), half + partners.ravel()))
    return 2 * half, simple_edges(2 * half, pairs)


def banded(m, seed):
    """Each vertex is joined to the next five."""
    n = _even(m / 5)
    first = np.repeat(np.arange(n), 5)
    pairs = np.column_stack((first, first + np.tile(np.arange(1, 6), n)))
    return n, pairs[pairs[:, 1] < n]


def complete(m, seed):
    return families.complete_random(_even(math.isqrt(2 * m)), seed)[:2]


def uniform(n, edges, rng):
    return rng.integers(1, TOP + 1, len(edges))


def two_values(n, edges, rng):
    return rng.integers(1, 3, len(edges)) * (TOP // 10)


def three_values(n, edges, rng):
    return rng.integers(1, 4, len(edges)) * (TOP // 10)


def ten_values(n, edges, rng):
    return rng.integers(1, 11, len(edges)) * (TOP // 10)


def sums(n, edges, rng):
    return rng.integers(1, TOP, n)[edges].sum(axis=1)


def products(n, edges, rng):
    return rng.integers(1, 1000, n)[edges].prod(axis=1)


def minima(n, edges, rng):
    return rng.integers(1, TOP, n)[edges].min(axis=1)


def differences(n, edges, rng):
    return 1 + np.ptp(rng.integers(1, TOP, n)[edges], axis=1)


def heavy_tails(n, edges, rng):
    return np.minimum(1000 * (1 + rng.pareto(1, len(edges))), 1e11).astype(np.int64)


def crossed(n, edges, model, is_noisy, seed):
    rng = np.random.default_rng([seed, 1])
    return n, edges, model(n, edges, rng) + is_noisy * rng.integers(0, _NOISE, len(edges))


SHAPES = (random, planar, lattice, hubs, bipartite, banded, complete)
MODELS = (
    uniform,
    two_values,
    three_values,
    ten_values,
    sums,
    products,
    minima,
    differences,
    heavy_tails,
)
