"""How a graph holds its edges: as a list, or as something that implies them."""

from collections.abc import Iterator
from typing import Protocol

import numpy as np

from .._arrays import Array, HoldsFrozenArrays

BLOCK = 1 << 20  # edges that a pass over a store handles at once


class EdgeStore(Protocol):
    @property
    def n(self) -> int: ...

    @property
    def m(self) -> int: ...

    @property
    def is_whole(self) -> bool:
        """Whether the weights were given as integers."""

    def is_adjacent(self, weights: Array) -> Array:
        """Tell which of its weights stand for an edge, for solvers that ignore weights."""

    def listed(self) -> "EdgeList":
        """Return all the edges, building them if need be."""

    def lookup(self, edge_ids: Array) -> tuple[Array, Array]:
        """Return the ends and the weights of some edges."""

    def blocks(self) -> Iterator[tuple[Array, Array, Array]]:
        """Yield the two ends and the weights of all edges, in order, a few at a time."""


class EdgeList(HoldsFrozenArrays):
    """Checked, read-only arrays of edges and weights."""

    def __init__(self, n: int, edges: Array, weights: Array) -> None:
        self.n, self.m, self.edges, self.weights = n, len(edges), edges, weights
        self.is_whole = weights.dtype.kind == "i" or (
            weights.dtype == object and all(type(weight) is int for weight in weights)
        )

    def is_adjacent(self, weights: Array) -> Array:
        return np.ones(len(weights), bool)

    def listed(self) -> "EdgeList":
        return self

    def lookup(self, edge_ids: Array) -> tuple[Array, Array]:
        return self.edges.take(edge_ids, axis=0), self.weights.take(edge_ids)

    def blocks(self) -> Iterator[tuple[Array, Array, Array]]:
        for first in range(0, self.m, BLOCK):
            rows = slice(first, first + BLOCK)
            yield self.edges[rows, 0], self.edges[rows, 1], self.weights[rows]
