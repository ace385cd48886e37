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
from .prices import Prices, rounded_float, shortfall
from .shortlist import Shortlist, offer

METRIC = record_type(
    squares=np.bool_,  # square each axis's difference
    adds=np.bool_,  # add the axes up; otherwise take the greatest
    roots=np.bool_,  # take the square root at the end
    unit=np.float64,  # and multiply by this
)
_CELL = record_type(least_dual=np.int64, blossom=np.int64)  # the smallest blossom around it all
_PENDING = record_type(cell=np.int64, score=np.float64)


class Search(NamedTuple):
    metric: Array  # one METRIC record
    cells: Array
    pending: Array  # a stack of cells, each with the best score that it could hold
    sums: Array  # scratch for one leaf


def prepare_search(tree: Tree, prices: Prices, metric: Array) -> Search:
    depth = len(tree.spans).bit_length()
    cells = np.empty(len(tree.spans), _CELL)
    _summarise_cells(tree.spans, prices, cells)
    return Search(metric, cells, np.empty(depth + 1, _PENDING), np.empty(LEAF_SIZE))


@entry_point
def _summarise_cells(spans: Array, prices: Prices, cells: Array) -> None:
    for cell in range(len(spans) - 1, 0, -1):
        if 2 * cell < len(spans):
            left, right = cells[2 * cell], cells[2 * cell + 1]
            least = min(left.least_dual, right.least_dual)
            blossom = common_blossom(prices.ancestry, left.blossom, right.blossom)
        else:
            least, blossom = prices.vertex[spans[cell, 0]], prices.innermost[spans[cell, 0]]
            for v in range(spans[cell, 0] + 1, spans[cell, 1]):
                least = min(least, prices.vertex[v])
                blossom = common_blossom(prices.ancestry, blossom, prices.innermost[v])
        cells[cell].least_dual, cells[cell].blossom = least, blossom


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
    summary = search.cells[cell]
    return _score(prices, search, total, u, summary.least_dual, summary.blossom)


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
    for v in range(first, first + count):
        if v != u:
            score = _score(
                prices, search, sums[v - first], u, prices.vertex[v], prices.innermost[v]
            )
            if score > shortlist.bar[u]:
                offer(shortlist, u, v, score)


@inlined
def _with_axis(total: float, gap: float, squares: bool, adds: bool) -> float:
    term = gap * gap if squares else gap
    return total + term if adds else max(total, term)


@inlined
def _score(prices: Prices, search: Search, total: float, u: int, dual: int, blossom: int) -> float:
    if prices.rule[0].ranks_only:
        return -total
    metric = search.metric[0]
    rounded = rounded_float(prices, (math.sqrt(total) if metric.roots else total) * metric.unit)
    return float(shortfall(prices, rounded, prices.vertex[u] + dual, prices.innermost[u], blossom))
