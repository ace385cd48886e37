"""Pricing all pairs of points, by searching a k-d tree from each.

Distances add up their axes in order, as the point set itself does, so the two agree to the last
bit. Float arithmetic is monotone, so the distance to a box is a true bound for all points in it.
"""

import math
from typing import NamedTuple

import numpy as np

from ..ancestry import common_blossom
from ..jit import entry_point, inlined
from ..records import Array, record_type
from .kd_tree import LEAF_SIZE, Tree
from .prices import Prices, has_lower_dual, shortfall
from .shortlist import Shortlist, offer

METRIC = record_type(
    squares=np.bool_,  # square each axis's difference
    adds=np.bool_,  # add the axes up; otherwise take the greatest
    roots=np.bool_,  # take the square root at the end
    unit=np.float64,  # and multiply by this
)
_PENDING = record_type(cell=np.int64, score=np.float64)


class Search(NamedTuple):
    metric: Array  # one METRIC record
    lowest: Array  # the point of least dual in each cell
    blossoms: Array  # (cells, layers): the smallest blossom around the whole cell
    pending: Array  # a stack of cells, each with the best score that it could hold
    sums: Array  # scratch for one leaf


def prepare_search(tree: Tree, prices: Prices, metric: Array) -> Search:
    depth = len(tree.spans).bit_length()
    lowest = np.empty(len(tree.spans), np.int64)
    blossoms = np.empty((len(tree.spans), len(prices.layers)), np.int32)
    _summarise_cells(tree.spans, prices, lowest, blossoms)
    return Search(metric, lowest, blossoms, np.empty(depth + 1, _PENDING), np.empty(LEAF_SIZE))


@entry_point
def _summarise_cells(spans: Array, prices: Prices, lowest: Array, blossoms: Array) -> None:
    for cell in range(len(spans) - 1, 0, -1):
        is_leaf = 2 * cell >= len(spans)
        parts = prices.innermost if is_leaf else blossoms
        first, end = (spans[cell, 0], spans[cell, 1]) if is_leaf else (2 * cell, 2 * cell + 2)
        for part in range(first, end):
            v = part if is_leaf else lowest[part]
            if part == first or has_lower_dual(prices, v, lowest[cell]):
                lowest[cell] = v
            for layer in range(len(prices.layers)):
                so_far = parts[part, layer] if part == first else blossoms[cell, layer]
                blossoms[cell, layer] = common_blossom(prices.ancestry, so_far, parts[part, layer])


@entry_point
def price_points(
    prices: Prices, shortlist: Shortlist, first: int, budget: int, tree: Tree, search: Search
) -> int:
    """Fill the lists of the points from ``first`` on until the budget is spent; return the next."""
    pending, bar = search.pending, shortlist.bar
    for u in range(first, len(bar)):
        if budget < 0:
            return u
        pending[0].cell, pending[0].score = 1, math.inf
        depth = 1
        while depth > 0:
            depth -= 1
            cell = pending[depth].cell
            if pending[depth].score <= bar[u]:
                continue
            budget -= len(tree.coordinates)
            if 2 * cell >= len(tree.spans):
                _price_leaf(prices, shortlist, tree, search, u, cell)
                continue
            # The better half goes on top. In a tie, that is the half nearer to u in the order.
            first_half = 2 * cell + (u >= tree.spans[2 * cell, 1])
            halves = (first_half ^ 1, first_half)
            scores = (
                _best_score(prices, tree, search, u, halves[0]),
                _best_score(prices, tree, search, u, halves[1]),
            )
            swap = int(scores[0] > scores[1])
            pending[depth].cell, pending[depth].score = halves[swap], scores[swap]
            pending[depth + 1].cell, pending[depth + 1].score = halves[1 - swap], scores[1 - swap]
            depth += 2
    return len(bar)


@inlined
def _best_score(prices: Prices, tree: Tree, search: Search, u: int, cell: int) -> float:
    metric, total = search.metric[0], 0.0
    for axis in range(len(tree.coordinates)):
        x = tree.coordinates[axis, u]
        gap = max(tree.boxes[cell, axis, 0] - x, x - tree.boxes[cell, axis, 1], 0.0)
        total = _with_axis(total, gap, metric.squares, metric.adds)
    return _cell_score(prices, search, total, u, cell)


@inlined
def _cell_score(prices: Prices, search: Search, total: float, u: int, cell: int) -> float:
    """A pair is left to its end of lower dual, so no partner of ``u`` counts as lower than it."""
    if prices.ranks_only:
        return -total
    v = u if has_lower_dual(prices, search.lowest[cell], u) else search.lowest[cell]
    return shortfall(prices, 0, _distance(search, total), u, v, search.blossoms, cell)


@inlined
def _price_leaf(
    prices: Prices, shortlist: Shortlist, tree: Tree, search: Search, u: int, cell: int
) -> None:
    sums, squares, adds = search.sums, search.metric[0].squares, search.metric[0].adds
    first, count = tree.spans[cell, 0], tree.spans[cell, 1] - tree.spans[cell, 0]
    for offset in range(LEAF_SIZE):
        sums[offset] = 0.0
    for axis in range(len(tree.coordinates)):
        x = tree.coordinates[axis, u]
        for offset in range(count):
            gap = abs(tree.coordinates[axis, np.uint64(first + offset)] - x)
            sums[offset] = _with_axis(sums[offset], gap, squares, adds)
    nearest = math.inf
    for offset in range(count):
        nearest = min(nearest, sums[offset])
    if _cell_score(prices, search, nearest, u, cell) <= shortlist.bar[u]:
        return
    for v in range(first, first + count):
        score = -sums[v - first]
        if not prices.ranks_only:
            distance = _distance(search, sums[v - first])
            score = shortfall(prices, 0, distance, u, v, prices.innermost, v)
        if score > shortlist.bar[u] and v != u:
            offer(shortlist, u, v, score)


@inlined
def _with_axis(total: float, gap: float, squares: bool, adds: bool) -> float:
    term = gap * gap if squares else gap
    return total + term if adds else max(total, term)


@inlined
def _distance(search: Search, total: float) -> float:
    metric = search.metric[0]
    return (math.sqrt(total) if metric.roots else total) * metric.unit
