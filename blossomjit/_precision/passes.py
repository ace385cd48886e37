"""Choosing a scale for the weights, and going on to finer ones until the answer is accurate."""

import math
from abc import ABC, abstractmethod
from typing import Generic, NamedTuple, Protocol, TypeVar

import numpy as np

from .._arrays import Array
from .._certificates.layers import RELATIVE_GAP
from .scaling import Scale, WeightRange, Weights, finest_shift, next_digits, rounding_gap

_WORTH_RESCALING = 8  # bits


class Answer(Protocol):
    """The exact optimum for the weights rounded at ``shift``."""

    @property
    def chosen(self) -> Array: ...  # the rows that it uses

    @property
    def times(self) -> Array | None: ...  # how often it uses each; None means once

    @property
    def shift(self) -> int: ...

    @property
    def stats(self) -> dict[str, int]: ...


Pass = TypeVar("Pass", bound=Answer)


class Accurate(NamedTuple, Generic[Pass]):
    first: Pass
    last: Pass
    gap: float
    stats: dict[str, int]


class Passes(ABC, Generic[Pass]):
    """A problem that can be solved at one scale, and then again with more bits.

    After a pass, each weight is a sum of duals less a slack. No change to the answer can gain more
    than a few units per vertex from the bits not yet seen. So a larger slack or dual could only be
    given up by a worse answer, and cutting it down changes no optimum. The parts cut from the duals
    are set aside as one layer of the certificate. What remains rebuilds small weights, which have
    room for the next bits.
    """

    sense: int
    bits: int  # the engine takes weights up to 2**bits
    span: WeightRange
    most_uses: int  # no answer uses more edges than this, counting each use
    uncounted = 0  # the first rows, each used once at most, which do not widen the gap allowed

    @property
    @abstractmethod
    def weights(self) -> Weights: ...

    @abstractmethod
    def first_pass(self, scale: Scale) -> Pass: ...

    @abstractmethod
    def finer_pass(self, scale: Scale, last: Pass) -> Pass: ...

    def solve(self, top: int, exact: bool) -> Accurate[Pass]:
        """Return an optimum whose gap is within the rule, trying first with weights up to 2**top.

        Very bad weights, such as 1e18 for "forbidden", are raised to the edge of the range so that
        the others keep their bits. An answer that uses none of them is right for the true weights.
        """
        useful_top, may_shrink = self.span.top, True
        counts: list[dict[str, int]] = []
        while True:
            scale = Scale.fitting(self.weights, self.sense, top, self.bits)
            first = last = self.first_pass(scale)
            while True:
                counts.append(last.stats)
                chosen = self.weights[last.chosen]
                is_raised = self.span.top + scale.shift > self.bits and scale.raises(chosen).any()
                gap = (
                    math.inf
                    if is_raised
                    else rounding_gap(chosen, last.times, self.sense, last.shift)
                )
                counted = chosen[last.chosen >= self.uncounted] if self.uncounted else chosen
                if is_accurate(gap, counted, last.times, exact):
                    return Accurate(first, last, gap, _summed(counts))
                useful_top = min(useful_top, self._useful_top(chosen))
                if is_raised and useful_top <= top:
                    useful_top, may_shrink = self.span.top, False
                if is_raised or (may_shrink and useful_top + _WORTH_RESCALING <= top):
                    break
                last = self.finer_pass(scale, last)
            top = useful_top

    def with_next_bits(
        self, rebuilt: Array, scale: Scale, shift: int, bits: int | None = None
    ) -> tuple[Array, int]:
        """Append bits to doubled, rebuilt weights. Return them, and their new shift.

        They may take ``bits`` bits, by default as many as in the first pass.
        """
        spare = (bits or scale.bits) - (int(np.abs(rebuilt).max(initial=0)) + 2).bit_length()
        if spare < 0:
            raise ValueError(
                "weights are too wide for a graph this large, with blossoms nested this deeply: "
                f"round them to {scale.bits} significant bits"
            )
        step = min(spare + 1, finest_shift(self.weights) - shift)
        digits = next_digits(self.weights, scale.sense, shift, step)
        if self.span.top + scale.shift > scale.bits:
            digits[scale.raises(self.weights)] = 0  # they stay raised
        return (rebuilt << (step - 1)) - digits, shift + step

    def _useful_top(self, chosen: Weights) -> int:
        """Return an exponent past which one edge is too bad for any answer to beat this one."""
        top = max(self.span.best_top, WeightRange.of(chosen, self.sense).top)
        return top + self.most_uses.bit_length() + 2


def _summed(counts: list[dict[str, int]]) -> dict[str, int]:
    if len(counts) == 1:
        return counts[0]
    return {name: sum(count[name] for count in counts) for name in counts[0]}


def is_accurate(gap: float, weights: Weights, times: Array | None, exact: bool) -> bool:
    if gap == 0 or exact or gap == math.inf:
        return gap == 0
    magnitudes = np.abs(np.asarray(weights))  # only floats get here
    with np.errstate(under="ignore", over="ignore"):
        shares = magnitudes * (0.999 * RELATIVE_GAP) - 2.0**-1074  # it may round up by that
        return bool(gap <= (shares if times is None else shares * times).sum())
