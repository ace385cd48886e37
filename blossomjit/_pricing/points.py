"""Pricing points, by a k-d tree or by tiles, whichever a trial shows to be quicker."""

import math

import numpy as np

from .._arrays import Array, first_equal_rows, pairs_of_keys
from .._input.options import as_workers
from .._input.points.metrics import ARCSINE_SERIES, SMALL_SINE_SQUARED, Metric
from .._input.points.point_set import PointSet
from .._kernels.pricing.kd_tree import MIXED, build_tree
from .._kernels.pricing.points import Search, allocate_scratch, prepare_search, price_points
from .._kernels.pricing.prices import Prices
from .._kernels.pricing.shortlist import Shortlist, allocate_shortlist
from .._kernels.pricing.space import METRIC, Space, measure_pairs
from .._progress import SILENT
from .askers import Askers
from .choice import PricingOptions
from .pricer import Pricer, listed_pairs, path_through, ranking
from .threads import run_parts
from .tiles import Tiles
from .twins import Twins

_TRIAL_ASKERS = 48
_TRIAL_TIME = 1e6  # nanoseconds
_PART_TIME = 4e6  # for one thread at a time


class PointPricer(Pricer):
    """Numbers the points in the order of a k-d tree, which keeps neighbours close in memory."""

    order: Array

    def __init__(self, points: PointSet, options: PricingOptions) -> None:
        super().__init__(points.n)
        rules, n, self._metric = points.rules, points.n, points.metric
        self.span = 0.0, min(points.longest, rules.longest)
        self._workers, self._has_sides = as_workers(options.workers), rules.sides is not None
        rows = np.hstack([points.coordinates, rules.keys])
        sides = np.full(n, MIXED) if rules.sides is None else rules.sides.copy()
        shuffled = np.arange(n)
        if options.seed is not None:
            shuffled = np.random.default_rng(options.seed).permutation(n)
            rows, sides = rows[shuffled], sides[shuffled]
        tree = build_tree(np.ascontiguousarray(rows), sides, rules.limits.copy())
        longest_total = _longest_total(points.metric, rules.longest)
        metric = np.array([(*points.metric, SMALL_SINE_SQUARED, longest_total)], METRIC)
        self._space, self.order = Space(tree, metric, ARCSINE_SERIES), shuffled[tree.order]
        self._same_row = first_equal_rows(tree.points)
        if self._has_sides:
            self._same_row = first_equal_rows(np.column_stack((self._same_row, tree.sides)))
        self._tiles, self._askers = Tiles(self._space), Askers(n)

    def _best_pairs(self, prices: Prices, shortlist: Shortlist) -> Array:
        twins = Twins(self._same_row, prices, pairs_of_keys(shortlist.exempt))
        is_asker = (self._askers.choose(prices) | (twins.copies > 1)) & (twins.copies > 0)
        # Leaving each pair to one end halves the work, but starves a side whose duals are all high.
        takes_lower = is_asker & (prices.sense < 0 and not self._has_sides)
        cells, block_sizes = self._space.tree.cells, self._tiles.block_sizes
        search = prepare_search(cells, prices, twins.copies, takes_lower, block_sizes)
        if is_asker.any():
            self._fill(prices, search, shortlist, np.flatnonzero(is_asker))
        self._askers.note(prices, shortlist.partners[:, 0] >= 0)
        if prices.ranks_only and prices.sense < 0:
            is_plain = (twins.copies == 1) & (twins.copies[shortlist.partners] == 1).all(axis=1)
            self._askers.listed_up_to = self._metric.length_of_total(
                np.where(is_plain, -shortlist.bar, 0)
            )
        return twins.spread(listed_pairs(shortlist), max(2, shortlist.partners.shape[1] // 4))

    def _fill(self, prices: Prices, search: Search, shortlist: Shortlist, askers: Array) -> None:
        """Some askers from all over try the tree, and show what it costs."""
        space, scratch = self._space, allocate_scratch()
        step_time = 4 + 1.3 * space.tree.points.shape[1]
        trial = np.random.default_rng(0).choice(len(askers), min(len(askers), _TRIAL_ASKERS), False)
        budget = int(_TRIAL_TIME / step_time)
        done = price_points(space, prices, search, shortlist, askers[trial], scratch, budget)
        steps, block_points = scratch.work[0].item()
        askers, tree_time = np.delete(askers, trial[:done]), steps * step_time
        if not len(askers):
            return
        if self._tiles.time_for(done, block_points) < tree_time:
            self._tiles.fill(prices, search, shortlist, askers, self._workers)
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
