"""Graphs that hurt blossom codes. Each returns ``(n, edges, weights)`` with a perfect matching."""

import math

import numpy as np

from .families import TOP, complete_plane, simple_edges


def _path(vertices):
    return np.column_stack((vertices[:-1], vertices[1:]))


def hubs(n, seed=0):
    """Ten vertices that are everyone's best partner, and a path that is everyone's worst."""
    rng = np.random.default_rng(seed)
    spokes = np.column_stack((np.arange(10 * n) % 10, np.arange(10 * n) // 10))
    edges = simple_edges(n, np.vstack([spokes, _path(rng.permutation(n))]))
    return n, edges, rng.integers(1, TOP, len(edges)) + np.where(edges[:, 0] < 10, TOP, 0)


def cheap_hubs(n, seed=0):
    """As hubs, for those who minimise."""
    n, edges, weights = hubs(n, seed)
    return n, edges, 2 * TOP + 1 - weights


def married_hubs(n, seed=0):
    """Hubs that are best matched to each other: a search that meets one reads the other."""
    n, edges, weights = hubs(n, seed)
    return n, edges, np.where(edges[:, 1] < 10, 4 * TOP, weights)


def rising_path(n, seed=0):
    """Each new vertex may shift the whole matching along."""
    return n, _path(np.arange(n)), np.arange(1, n)


def falling_path(n, seed=0):
    return n, _path(np.arange(n)), np.arange(n - 1, 0, -1)


def shuffled_rising_path(n, seed=0):
    return n, _path(np.random.default_rng(seed).permutation(n)), np.arange(1, n)


def zigzag_path(n, seed=0):
    """Rising weights, with the heavy edges of the path outside its only perfect matching."""
    return n, _path(np.arange(n)), np.arange(1, n) + n * (np.arange(n - 1) % 2)


def triangle_chain(n, seed=0):
    """Triangles joined corner to corner by single edges."""
    n = n // 6 * 6
    corner = np.arange(0, n, 3)
    edges = np.vstack([_path(np.arange(n)), np.column_stack((corner, corner + 2))])
    return n, edges, np.random.default_rng(seed).integers(TOP - 10, TOP, len(edges))


def triangle_strip(n, seed=0):
    """Each vertex joined to the next two, with weights that rise along the strip."""
    edges = np.vstack([_path(np.arange(n)), _path(np.arange(0, n, 2)), _path(np.arange(1, n, 2))])
    return n, edges, edges.sum(axis=1)


def nested_blossoms(n, seed=0):
    """Ten odd onions, joined in pairs at their hearts: blossoms nest n / 20 deep in each."""
    level = np.arange(1, n // 20)
    a, b = 2 * level - 1, 2 * level
    sides = [np.column_stack(ends) for ends in ((a, b), (a, np.maximum(a - 2, 0)), (b, b - 2))]
    onion, size = np.vstack(sides), 2 * len(level) + 1
    hearts = np.arange(10).reshape(5, 2) * size
    edges = np.vstack([*(onion + size * i for i in range(10)), hearts])
    weights = np.concatenate([np.tile(np.repeat([1, 9, 9], len(level)), 10), np.full(5, 10 * n)])
    return 10 * size, edges, weights


def heavy_nested_blossoms(n, seed=0):
    """As nested_blossoms, for those who maximise."""
    n, edges, weights = nested_blossoms(n, seed)
    return n, edges, 2 * weights.max() - weights


def _grid(n, seed, top, diagonals):
    side = math.isqrt(n) // 2 * 2
    cell = np.arange(side * side).reshape(side, side)
    steps = [(cell[:, :-1], cell[:, 1:]), (cell[:-1], cell[1:]), (cell[:-1, :-1], cell[1:, 1:])]
    edges = np.vstack([np.column_stack((a.ravel(), b.ravel())) for a, b in steps[: 2 + diagonals]])
    return cell.size, edges, np.random.default_rng(seed).integers(1, top + 1, len(edges))


def grid_two_weights(n, seed=0):
    return _grid(n, seed, 2, diagonals=False)


def grid_three_weights(n, seed=0):
    return _grid(n, seed, 3, diagonals=False)


def triangular_grid_two_weights(n, seed=0):
    return _grid(n, seed, 2, diagonals=True)


def small_components(n, seed=0):
    """Separate complete graphs of six vertices."""
    clique = np.column_stack(np.triu_indices(6, 1))
    edges = (clique + 6 * np.arange(n // 6)[:, None, None]).reshape(-1, 2)
    return n // 6 * 6, edges, np.random.default_rng(seed).integers(1, TOP, len(edges))


def far_apart_points(n, seed=0):
    """Every pair of points in the plane, with about 5 n edges: all want the same few partners."""
    return complete_plane(math.isqrt(10 * n) // 2 * 2, seed)


ALL = (
    hubs,
    cheap_hubs,
    married_hubs,
    rising_path,
    zigzag_path,
    falling_path,
    shuffled_rising_path,
    triangle_chain,
    triangle_strip,
    nested_blossoms,
    heavy_nested_blossoms,
    grid_two_weights,
    grid_three_weights,
    triangular_grid_two_weights,
    small_components,
    far_apart_points,
)
BY_NAME = {family.__name__: family for family in ALL}
