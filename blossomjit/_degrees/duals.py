"""The dual variables of a subgraph, as users see them."""

from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property
from typing import cast

import numpy as np

from .._arrays import Array, HoldsFrozenArrays, frozen
from .._certificates.degrees import (
    FactorLayer,
    dual_weights,
    greatest_gain,
    own_forest,
    unlisted_cover,
)
from .._certificates.exact import exact_sum, nearest_float, nearest_floats, slack_of
from .._certificates.layers import DualSum, Nesting, check_shown_duals
from .._input.limits import check_size
from .._input.options import as_count
from .._input.stores import EdgeStore, PairStore
from .problem import FactorProblem


class SubgraphDuals(HoldsFrozenArrays):
    """Dual variables that certify the maximisation of ``sense * weight`` over subgraphs.

    Blossom j is a set of vertices, ``members(j)``, with some of the edges that leave it,
    ``incident_edges(j)``. The *slack* of an edge is ``vertex[u] + vertex[v] + offset``, plus
    ``blossom[j]`` for each j that holds both ends or has it as an incident edge, less
    ``sense * w``. An edge of positive slack is unused, and one of negative slack is used to
    capacity. The values here are floats, for looking at.

    Attributes
    ----------
    sense : int
        1 if the weight was maximised, -1 if it was minimised.
    """

    def __init__(
        self,
        problem: FactorProblem,
        weights: Array,
        sense: int,
        counts: Array,
        layers: Sequence[FactorLayer],
        shown: FactorLayer,
        priced: EdgeStore | None = None,
        *,
        counts_edges: bool = False,
    ) -> None:
        """If the edges of a store were ``priced``, the problem has only its candidates."""
        self._priced, self._counts_edges = cast(PairStore | None, priced), counts_edges
        self.sense, self._problem, self._weights, self._counts = sense, problem, weights, counts
        self._layers, self._shown = layers, shown

    @cached_property
    def vertex(self) -> Array:
        """The price of one more unit of degree at each vertex."""
        own = self._prices[: self._problem.n] + self._prices[self._problem.n]
        return frozen(nearest_floats(own, self._shown.exponent))

    @property
    def offset(self) -> float:
        """The multiplier of the constraint on the size, or 0 if there is none."""
        hub = self._prices[self._problem.n]
        return nearest_float(-2 * hub / Fraction(2) ** self._shown.exponent)

    @cached_property
    def blossom(self) -> Array:
        """The dual of each blossom, always positive."""
        return frozen(nearest_floats(self._shown.radius, self._shown.exponent - 1))

    @cached_property
    def parent(self) -> Array:
        """The blossom forest, with -1 at its roots. Blossom j is node ``n + j``."""
        return frozen(own_forest(self._problem.n, self._shown))

    @property
    def objective(self) -> float:
        """The bound that the duals put on ``sense * weight``."""
        own = exact_sum(self._weights, self._counts[: len(self._weights)])
        return nearest_float(self.sense * own + self._greatest_gain(self._counts))

    def members(self, j: int) -> Array:
        """Return the vertices of blossom ``j``, nested ones included, in rising order."""
        if as_count(j, "j") >= len(self._shown.radius):
            raise ValueError(f"j is {j}, but there are {len(self._shown.radius)} blossoms")
        members = self._nesting.members(j)
        return members[members < self._problem.n]

    def incident_edges(self, j: int) -> Array:
        """Return the edges that leave blossom ``j`` and pay its dual."""
        is_incident = np.isin(self._problem.edges, self.members(j)).sum(axis=1) == 1
        is_full = self._shown.is_full.copy()
        if self._shown.base_edge[j] >= 0:
            is_full[self._shown.base_edge[j]] = self._shown.base_is_full[j]
        rows = np.flatnonzero((is_incident & is_full)[: len(self._weights)])
        return np.sort(self._priced.edge_ids(self._problem.edges[rows])) if self._priced else rows

    def slack(self) -> Array:
        """Return the slack of each edge."""
        covered, exponent = dual_weights(self._layers, self._problem.edges)
        m, store = len(self._weights), self._priced
        listed = slack_of(covered[:m], exponent, self._weights, self.sense)
        if store is None:
            return listed
        check_size(0, store.m, "slack()")
        sums, parts = DualSum(store.n, unlisted_cover(store.n, self._layers)), [listed[:0]]
        for u, v, weights in store.blocks():
            weights = np.ones(len(u), np.int64) if self._counts_edges else weights
            covered = sums.outside_blossoms(u, v) + sums.shared(u, v)
            parts.append(slack_of(covered, sums.exponent, weights, self.sense))
        slack = np.concatenate(parts)
        slack[store.edge_ids(self._problem.edges[:m])] = listed
        return slack

    def __repr__(self) -> str:
        return f"SubgraphDuals(sense={self.sense}, blossoms={len(self._shown.radius)})"

    def _check_shown(self, problem: FactorProblem, sense: int) -> None:
        """Check that the public fields are those of the exact duals, for this problem."""
        fresh = SubgraphDuals(
            problem, self._weights, sense, self._counts, self._layers, self._shown
        )
        check_shown_duals(self, fresh, self._problem is problem)

    def _greatest_gain(self, counts: Array) -> Fraction:
        edges, capacity = self._problem.edges, self._problem.capacity
        padding = np.zeros(len(edges) - len(self._weights), self._weights.dtype)
        weights = np.concatenate([self._weights, padding])
        return greatest_gain(
            *dual_weights(self._layers, edges), weights, self.sense, capacity, counts
        )

    @cached_property
    def _prices(self) -> Array:
        return self._shown.centre - self._nesting.totals[self._nesting.vertex_place]

    @cached_property
    def _nesting(self) -> Nesting:
        return Nesting(len(self._shown.centre), self._shown.parent, self._shown.radius)
