"""Duals in the form that pricing reads, and the exact shortfall of one pair.

The duals are a sum of layers, each finer than the last. Usually there is just one.
"""

import math
from typing import NamedTuple

import numpy as np

from ..ancestry import common_blossom
from ..jit import entry_point, inlined, kernel
from ..records import Array, record_type

_FAR = 2**60  # a rounded weight below -_FAR is covered by any duals
_SATURATED = 2**62  # no finer layer can change the sign of this

LAYER = record_type(
    factor=np.float64,  # a float gain is rounded up from gain * factor * second_factor
    second_factor=np.float64,  # one power of two could overflow
    dropped_bits=np.int64,  # an integer gain is rounded up from gain / 2**dropped_bits
    step=np.int64,  # how many bits finer this layer is than the one before
)


class Prices(NamedTuple):
    sense: int  # gain = sense * weight
    ranks_only: bool  # ignore the duals: the best gains are wanted
    layers: Array
    vertex: Array  # (n, layers): doubled duals
    innermost: Array  # (n, layers): the smallest blossom around each vertex
    ancestry: Array  # of all layers, one after the other


@inlined
def shortfall(
    prices: Prices, whole: int, real: float, u: int, v: int, blossoms: Array, row: int
) -> float:
    """Return by how much the duals fail to cover an edge, if they do, in the first layer's units.

    The weight is ``whole + real``, one of which is 0. The far end has the duals of ``v`` and the
    blossoms ``blossoms[row]``, so it can stand for a whole set of vertices.
    """
    rounded = _rounded_integer(prices, whole, 0) + _rounded_float(prices, real)
    lacking = 2 * rounded - prices.vertex[u, 0] - prices.vertex[v, 0]
    if lacking > 0 or len(prices.layers) > 1:
        lacking -= shared_dual(prices, prices.innermost[u, 0], blossoms[row, 0])
    if len(prices.layers) > 1:
        return _finer_shortfall(prices, whole, real, u, v, blossoms, row, lacking)
    return float(lacking)


@entry_point
def mark_uncovered(prices: Prices, edges: Array, whole: Array, real: Array, marks: Array) -> None:
    for row in range(len(edges)):
        u, v = edges[row, 0], edges[row, 1]
        marks[row] = shortfall(prices, whole[row], real[row], u, v, prices.innermost, v) > 0


@inlined
def has_lower_dual(prices: Prices, u: int, v: int) -> bool:
    difference = prices.vertex[u, 0] - prices.vertex[v, 0]
    for layer in range(1, len(prices.layers)):
        if abs(difference) >= _SATURATED >> prices.layers[layer].step:
            break
        difference <<= prices.layers[layer].step
        difference += prices.vertex[u, layer] - prices.vertex[v, layer]
    return difference < 0


@kernel
def _finer_shortfall(
    prices: Prices, whole: int, real: float, u: int, v: int, blossoms: Array, row: int, lacking: int
) -> float:
    """Horner's rule over the layers, until the sum is too large for the rest to matter."""
    unit = 1.0
    for layer in range(1, len(prices.layers)):
        step = prices.layers[layer].step
        if abs(lacking) >= _SATURATED >> step:
            break
        lacking = (lacking << step) - 2 * _next_digits(prices, whole, real, layer)
        lacking -= prices.vertex[u, layer] + prices.vertex[v, layer]
        lacking -= shared_dual(prices, prices.innermost[u, layer], blossoms[row, layer])
        unit = max(unit / (1 << step), 1e-200)
    return lacking * unit


@inlined
def shared_dual(prices: Prices, first: int, second: int) -> int:
    return prices.ancestry[common_blossom(prices.ancestry, first, second)].total


@inlined
def _scaled_gain(prices: Prices, real: float, layer: int) -> float:
    """Clipped at both ends, which keeps its sign and whether it is whole."""
    gain = prices.sense * real
    scaled = gain * prices.layers[layer].factor * prices.layers[layer].second_factor
    return min(max(scaled, 1e-300 if gain > 0 else -float(_FAR)), float(_FAR))


@inlined
def _rounded_float(prices: Prices, real: float) -> int:
    return math.ceil(_scaled_gain(prices, real, 0))


@inlined
def _rounded_integer(prices: Prices, whole: int, layer: int) -> int:
    dropped_bits = min(prices.layers[layer].dropped_bits, 63)
    kept = whole >> dropped_bits
    if prices.sense > 0:
        kept += kept << dropped_bits != whole
    return prices.sense * min(max(kept, -_FAR), _FAR)


@inlined
def _next_digits(prices: Prices, whole: int, real: float, layer: int) -> int:
    """Return by how much rounding at the layer before exceeds rounding at this one."""
    step = prices.layers[layer].step
    scaled = _scaled_gain(prices, real, layer - 1)
    fraction = scaled - int(scaled)
    real_digits = (int(fraction > 0) << step) - math.ceil(fraction * (1 << step))
    # Only the low bits of an integer matter, and they cannot overflow.
    low = whole & ((1 << min(prices.layers[layer - 1].dropped_bits, 60)) - 1)
    coarse = _rounded_integer(prices, low, layer - 1)
    return real_digits + (coarse << step) - _rounded_integer(prices, low, layer)
