"""Duals in the form that pricing reads, and the exact shortfall of one pair."""

import math
from typing import NamedTuple

import numpy as np

from ..ancestry import common_blossom
from ..jit import inlined
from ..records import Array, record_type

_FAR = 2**60  # a rounded weight below -_FAR is covered by any duals

RULE = record_type(
    sense=np.int64,  # 0 makes every weight 0
    factor=np.float64,  # a float weight is rounded up from sense * w * factor * second_factor
    second_factor=np.float64,  # one power of two could overflow
    dropped_bits=np.int64,  # an integer weight is rounded up from sense * w / 2**dropped_bits
    margin=np.int64,  # a pair is wanted if its doubled slack is below this
    ranks_only=np.bool_,  # ignore all of the above but sense: the best weights are wanted
)


class Prices(NamedTuple):
    rule: Array  # one RULE record
    vertex: Array  # doubled duals
    innermost: Array  # the smallest blossom around each vertex
    ancestry: Array


@inlined
def rounded_float(prices: Prices, weight: float) -> int:
    rule = prices.rule[0]
    gain = rule.sense * weight
    rounded = math.ceil(max(gain * rule.factor * rule.second_factor, -float(_FAR)))
    return max(rounded, 1) if gain > 0 else rounded  # the product may underflow


@inlined
def rounded_integer(prices: Prices, weight: int) -> int:
    rule = prices.rule[0]
    whole = weight >> rule.dropped_bits
    if rule.sense > 0:
        whole += whole << rule.dropped_bits != weight
    return rule.sense * min(max(whole, -_FAR), _FAR)


@inlined
def shortfall(prices: Prices, rounded: int, duals: int, first: int, second: int) -> int:
    """Return the margin less the slack, if positive, given the ends' duals and blossoms."""
    lacking = 2 * rounded + prices.rule[0].margin - duals
    if lacking > 0:
        lacking -= prices.ancestry[common_blossom(prices.ancestry, first, second)].total
    return lacking
