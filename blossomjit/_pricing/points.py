"""Pricing points, by a k-d tree or by tiles, whichever a trial shows to be quicker."""

import math
from collections.abc import Iterator

import numpy as np

from .._arrays import Array, first_equal_rows, pair_keys, pairs_of_keys
from .._input.options import as_workers
from .._input.points.metrics import ARCSINE_SERIES, SMALL_SINE_SQUARED, Metric
from .._input.points.point_set import PointSet
from .._kernels.pricing.islands import join_islands
from .._kernels.pricing.kd_tree import MIXED, build_tree
from .._kernels.pricing.points import allocate_scratch, prepare_search, price_points
from .._kernels.pricing.prices import Prices
from .._kernels.pricing.shortlist import Shortlist, allocate_shortlist
from .._kernels.pricing.space import METRIC, Space, measure_pairs
from .._progress import SILENT
from .askers import Askers
from .pricer import Pricer, listed_pairs, path_through, ranking
from .threads import run_parts
from .tiles import Tiles
from .twins import Twins

_BRIDGES = 10  # from each island
_MOST_BETWEEN = 24  # edges that one round adds between two islands
_MOST_ASKERS = 0.55  # of all points
_BLUR = 0.9  # of scores, where there are sides
_TRIAL_ASKERS = 48
_TRIAL_TIME = 1e6  # nanoseconds
_PART_TIME = 4e6  # for one thread at a time


class PointPricer(Pricer):
    """Numbers the points in the order of a k-d tree, which keeps neighbours close in memory."""

    order: Array

    def __init__(self, points: PointSet, seed: int | None, workers: int | None) -> None:
        super().__init__(points.n)
        rules, n, self._metric = points.rules, points.n, points.metric
        self._workers, self._has_sides = as_workers(workers), rules.sides is not None
        rows = np.hstack([points.coordinates, rules.keys])
        sides = np.full(n, MIXED) if rules.sides is None else rules.sides.copy()
        shuffled = np.arange(n)
        if seed is not None:
            shuffled = np.random.default_rng(seed).permutation(n)
            rows, sides = rows[shuffled], sides[shuffled]
        tree = build_tree(np.ascontiguousarray(rows), sides, rules.limits.copy())
        longest_total = _longest_total(points.metric, rules.longest)
        metric = np.array(
            [(*points.metric, SMALL_SINE_SQUARED, _BLUR * self._has_sides, longest_total)], METRIC
        )
        self._space, self.order = Space(tree, metric, ARCSINE_SERIES), shuffled[tree.order]
        self._same_row = first_equal_rows(tree.points)
        if self._has_sides:
            self._same_row = first_equal_rows(np.column_stack((self._same_row, tree.sides)))
        self._tiles, self._askers = Tiles(self._space), Askers(tree.sides)
        self._island, self._listed_total = np.zeros(n, np.int64), np.zeros(n)

    def _best_pairs(self, prices: Prices, shortlist: Shortlist) -> Array:
        twins = Twins(self._same_row, prices, pairs_of_keys(shortlist.exempt))
        is_asker = (self._askers.choose(prices) | (twins.copies > 1)) & (twins.copies > 0)
        self._fill(prices, shortlist, twins.copies, is_asker)
        self._askers.note(prices, shortlist.partners[:, 0] >= 0)
        pairs = listed_pairs(shortlist)
        if prices.sense < 0 and not prices.ranks_only and self._island.any():
            pairs = _few_between(self._island, pairs, shortlist.scores[shortlist.partners >= 0])
        pairs = twins.spread(pairs, max(2, shortlist.partners.shape[1] // 4))
        if prices.sense < 0 and prices.ranks_only:
            is_plain = (twins.copies == 1) & (twins.copies[shortlist.partners] == 1).all(axis=1)
            is_plain &= is_asker
            # Ranks come from quick totals, which may be off in their last bits.
            self._listed_total = np.where(is_plain, shortlist.bar * (2.0**-20 - 1), 0)
            self._askers.listed_up_to = self._metric.length_of_total(self._listed_total)
            pairs = pairs if self._has_sides else np.vstack([pairs, *self._bridges(prices, pairs)])
        return pairs

    def _bridges(self, ranks: Prices, pairs: Array) -> Iterator[Array]:
        """Yield edges to the nearest *islands*: sets of points whose neighbours are all inside.

        Pricing would find only one more neighbour for each island in each round.
        """
        island, count = np.arange(self.n), self.n
        join_islands(pairs, island)
        self._island = island.copy()
        while 1 < np.count_nonzero(is_first := island == np.arange(self.n)) < count // 4:
            shortlist, count = allocate_shortlist(self.n, _BRIDGES, -math.inf), is_first.sum()
            self._fill(ranks, shortlist, is_first.astype(np.int64), is_first)
            yield (pairs := listed_pairs(shortlist))
            join_islands(pairs, island)

    def _fill(self, prices: Prices, shortlist: Shortlist, copies: Array, is_asker: Array) -> None:
        if not is_asker.any():
            return
        # Leaving each pair to one end halves the work, but starves a hub or a side of high duals.
        is_even = prices.sense < 0 and not self._has_sides and not len(shortlist.exempt)
        space, askers, scratch = self._space, np.flatnonzero(is_asker), allocate_scratch()
        cells, known = space.tree.cells, (self._listed_total, self._tiles.block_sizes)
        search = prepare_search(cells, prices, copies, is_asker & is_even, *known)

        # Some askers from all over try the tree, and show what it costs.
        step_time = 12 + 0.5 * space.tree.points.shape[1]
        trial = np.random.default_rng(0).choice(len(askers), min(len(askers), _TRIAL_ASKERS), False)
        budget = int(_TRIAL_TIME / step_time)
        done = price_points(space, prices, search, shortlist, askers[trial], scratch, budget)
        steps, block_points = scratch.work[0].item()
        askers, tree_time = np.delete(askers, trial[:done]), steps * step_time
        if not len(askers):
            return
        if self._tiles.time_for(done, block_points) < tree_time:
            halves = is_even and not prices.ranks_only and len(askers) > _MOST_ASKERS * self.n
            if halves:  # tiles leave each pair to its earlier end, so all must ask
                search = prepare_search(cells, prices, copies, np.zeros(self.n, bool), *known)
                askers = np.flatnonzero(copies)
            self._tiles.fill(prices, search, shortlist, askers, self._workers, halves)
            return

        def price(part: Array) -> None:
            own_scratch, budget = (
                allocate_scratch(),
                int(8 * SILENT.work_between_pauses / step_time),
            )
            while len(part):
                SILENT.report(len(part))
                part = part[
                    price_points(space, prices, search, shortlist, part, own_scratch, budget) :
                ]

        count = min(len(askers), 1 + int(tree_time / done * len(askers) / _PART_TIME))
        run_parts(price, np.array_split(askers, count), self._workers)

    def _backbone(self, sense: int) -> list[Array]:
        paths = [path_through(np.arange(self.n))]
        if sense > 0 or self._has_sides:
            shortlist = allocate_shortlist(self.n, 1, -math.inf)
            paths.append(self._best_pairs(ranking(self.n, 0), shortlist))
        return paths

    def _with_weights(self, pairs: Array) -> tuple[Array, Array]:
        lengths = np.empty(len(pairs))
        measure_pairs(self._space, pairs, lengths)
        is_edge = lengths >= 0
        return (pairs, lengths) if is_edge.all() else (pairs[is_edge], lengths[is_edge])


def _few_between(island: Array, pairs: Array, scores: Array) -> Array:
    """Two far islands violate nearly all their pairs at once, and only the worst are of use."""
    near, far = island[pairs].T
    rows = np.flatnonzero(near != far)
    keys = pair_keys(near[rows], far[rows])
    order = np.lexsort((-scores[rows], keys))
    rows, keys = rows[order], keys[order]
    return np.delete(pairs, rows[_MOST_BETWEEN:][keys[_MOST_BETWEEN:] == keys[:-_MOST_BETWEEN]], 0)


def _longest_total(metric: Metric, longest: float) -> float:
    """Return the greatest total of a length up to ``longest``. Floats sort as their bits do."""
    low, high = 0, int(np.float64(math.inf).view(np.int64))
    if longest == math.inf:
        return longest
    while high - low > 1:
        bits = np.array([low + (high - low) * part // 64 for part in range(64)] + [high])
        with np.errstate(over="ignore", under="ignore"):
            count = np.count_nonzero(metric.length_of_total(bits[:-1].view(np.float64)) <= longest)
        low, high = int(bits[count - 1]), int(bits[count])
    return float(np.int64(low).view(np.float64))
