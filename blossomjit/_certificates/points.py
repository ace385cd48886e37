"""Checking that duals cover every pair of points, without visiting every pair.

The points are halved again and again into cells. If the duals of two cells cover even the gap
between their boxes, they cover all pairs across them. Otherwise their halves are tried.
"""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from .._arrays import Array
from .matching import EdgeCover

_BATCH = 1 << 16  # pairs of cells


class _Level(NamedTuple):
    """What is known of each cell at one depth."""

    low: Array  # (dimensions, cells)
    high: Array
    least_dual: Array
    places: list[Array]  # in each layer, the smallest blossom around the cell


def check_all_pairs(
    coordinates: Array, length: Callable[[Iterable[Array]], Array], cover: EdgeCover
) -> None:
    """``length`` must not fall when a difference grows in magnitude."""
    if len(coordinates) < 2:
        return
    points = _halving_order(coordinates)
    levels = _summarise(coordinates, points, cover)
    duals, root = cover.coarse, np.zeros(1, np.int64)
    pending: list[tuple[int, Array, Array]] = [(0, root, root)]
    while pending:
        depth, a, b = pending.pop()
        level = levels[depth]
        boxes = zip(level.low, level.high, strict=True)
        gaps = length(np.maximum(np.maximum(lo[a] - hi[b], lo[b] - hi[a]), 0) for lo, hi in boxes)
        lacking = cover.needed(gaps) - (level.least_dual[a] + level.least_dual[b] + duals.offset)
        kept = np.flatnonzero(lacking > 0)
        a, b, gaps, lacking = a[kept], b[kept], gaps[kept], lacking[kept]
        for nesting, totals, places in zip(duals.nestings, duals.totals, level.places, strict=True):
            lacking = lacking - totals[nesting.common_place(places[a], places[b])]
        kept = np.flatnonzero(lacking > 0)
        a, b = a[kept], b[kept]
        if depth == len(levels) - 1:  # cells are single points, and gaps their distances
            cover.check(points[a], points[b], gaps[kept])
            continue
        a, b = (2 * a[:, None] + [0, 0, 1, 1]).ravel(), (2 * b[:, None] + [0, 1, 0, 1]).ravel()
        a, b = a[a <= b], b[a <= b]
        pending += [
            (depth + 1, a[i : i + _BATCH], b[i : i + _BATCH]) for i in range(0, len(a), _BATCH)
        ]


def _halving_order(coordinates: Array) -> Array:
    """Return all points, some twice to fill a power of two, split at medians at every depth."""
    n = len(coordinates)
    size = 1 << (n - 1).bit_length()
    points = (np.arange(size) * n // size)[None]
    while points.shape[1] > 2:
        widths = [np.ptp(axis[points], axis=1) for axis in coordinates.T]
        keys = coordinates[points, np.argmax(widths, axis=0)[:, None]]
        half = points.shape[1] // 2
        points = np.take_along_axis(points, np.argpartition(keys, half), axis=1).reshape(-1, half)
    return points.ravel()


def _summarise(coordinates: Array, points: Array, cover: EdgeCover) -> list[_Level]:
    duals, corners = cover.coarse, np.ascontiguousarray(coordinates[points].T)
    places = [nesting.vertex_place[points] for nesting in duals.nestings]
    levels = [_Level(corners, corners, duals.vertex[points], places)]
    while len(levels[-1].least_dual) > 1:
        low, high, least, places = levels[-1]
        around = zip(duals.nestings, places, strict=True)
        levels.append(
            _Level(
                np.minimum(low[:, ::2], low[:, 1::2]),
                np.maximum(high[:, ::2], high[:, 1::2]),
                np.minimum(least[::2], least[1::2]),
                [nesting.common_place(place[::2], place[1::2]) for nesting, place in around],
            )
        )
    return levels[::-1]
