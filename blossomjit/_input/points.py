"""The complete graph of some points, whose weights are their distances in float64."""

import math
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np

from .._arrays import Array, frozen
from .arrays import as_array
from .limits import check_size
from .numbers import as_numbers
from .pair_numbers import number_of, pair_blocks, pairs_of
from .stores import EdgeStore

_SAFE_EXPONENT = 300  # differences within 2**±300 can be squared and summed


class Metric(NamedTuple):
    squares: bool  # square each axis's difference
    adds: bool  # add the axes up; otherwise take the greatest
    roots: bool  # take the square root at the end


METRICS = {
    "euclidean": Metric(True, True, True),
    "sqeuclidean": Metric(True, True, False),
    "manhattan": Metric(False, True, False),
    "cityblock": Metric(False, True, False),
    "chebyshev": Metric(False, False, False),
    "mahalanobis": Metric(True, True, True),  # after whitening
}


class PointSet(EdgeStore):
    """Edges are numbered as in ``pdist``. Distances between ``coordinates`` are in ``unit``s."""

    is_whole = False

    def __init__(self, points: Any, metric: str) -> None:
        if not isinstance(metric, str):
            raise TypeError(f"metric must be a name, not {metric!r}; or use Graph.from_matrix")
        if metric not in METRICS:
            raise ValueError(f"metric must be one of {', '.join(METRICS)}, not {metric!r}")
        coordinates = _as_coordinates(points)
        self.n, self.metric_name = len(coordinates), metric
        self.m, self.metric, self.unit = self.n * (self.n - 1) // 2, METRICS[metric], 1.0
        with np.errstate(over="ignore"):
            widths = np.ptp(coordinates, axis=0) if self.n else np.zeros(1)
            if metric == "mahalanobis" and np.isfinite(widths).all() and self.n:
                coordinates = _whitened(coordinates, widths)
                widths = np.ptp(coordinates, axis=0)
            exponent = math.frexp(widths.max())[1]
            if self.metric.roots and abs(exponent) > _SAFE_EXPONENT:
                self.unit = math.ldexp(1.0, exponent - 1)
                coordinates, widths = (
                    np.where(widths > 0, coordinates, 0) / self.unit,
                    widths / self.unit,
                )
            self.longest = float(self.length(widths[:, None])[0])  # no distance is longer
        if not math.isfinite(self.longest):
            raise ValueError(
                "points are so far apart that their distances overflow: scale them down"
            )
        self.coordinates = frozen(coordinates)

    def length(self, differences: Iterable[Array]) -> Array:
        """Return the lengths of some vectors, given as one array for each axis."""
        total: Any = 0.0
        with np.errstate(under="ignore"):
            for difference in differences:
                term = difference * difference if self.metric.squares else np.abs(difference)
                total = total + term if self.metric.adds else np.maximum(total, term)
            return (np.sqrt(total) if self.metric.roots else total) * self.unit

    def distances(self, u: Array, v: Array) -> Array:
        return self.length(axis[u] - axis[v] for axis in self.coordinates.T)

    def edge_ids(self, pairs: Array) -> Array:
        return number_of(self.n, pairs[:, 0], pairs[:, 1])

    def lookup(self, edge_ids: Array) -> tuple[Array, Array]:
        pairs = pairs_of(self.n, edge_ids)
        return pairs, self.distances(pairs[:, 0], pairs[:, 1])

    def blocks(self) -> Iterator[tuple[Array, Array, Array]]:
        for u, v in pair_blocks(self.n):
            yield u, v, self.distances(u, v)


def _as_coordinates(points: Any) -> Array:
    array = as_array(points, "points")
    if array.ndim == 1:
        array = array[:, None]
    if array.ndim != 2 or array.shape[1] == 0:
        raise ValueError(f"points must have shape (n, dimensions), not {array.shape}")
    check_size(len(array), 0, "points")
    exact = as_numbers(array, "points")
    if exact.dtype.kind != "f" and exact.size and max(exact.max(), -int(exact.min())) > 2**53:
        exact = exact.astype(object) - exact.min(axis=0)  # timestamps keep their last digits
    try:
        return exact.astype(np.float64, copy=False)
    except OverflowError:
        raise ValueError("points are too far apart for float64: scale them down") from None


def _whitened(coordinates: Array, widths: Array) -> Array:
    """Map points so that their sample covariance is the identity, dropping flat directions."""
    scaled = (coordinates - coordinates[0]) / np.where(widths > 0, widths, 1)
    centred = scaled - scaled.mean(axis=0)
    _, spreads, directions = np.linalg.svd(centred, full_matrices=False)
    # Coordinates far from the origin have fewer digits left for their differences.
    offsets = np.abs(coordinates[0]) / np.where(widths > 0, widths, np.inf)
    noise = np.finfo(float).eps * (max(centred.shape) + 4 * offsets.max())
    kept = spreads > spreads[0] * min(noise, 0.5)
    if not kept.any():
        return np.zeros((len(coordinates), 1))
    return centred @ (directions[kept].T * (math.sqrt(len(coordinates) - 1) / spreads[kept]))
