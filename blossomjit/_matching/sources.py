"""Candidates for each way that a graph can hold its edges."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from .._arrays import Array, frozen
from .._certificates.layers import DualLayer
from .._input.points import PointSet
from .._input.stores import EdgeStore
from .._input.triangle import Triangle
from .candidates import Candidates, Optimum
from .cardinality_engine import LargestMatching

if TYPE_CHECKING:
    from .pricing import Pricer

_LISTED_UP_TO = 24  # edges per vertex; pricing pays only above that


def candidates_of(store: EdgeStore, sense: int) -> Candidates:
    if store.m > _LISTED_UP_TO * store.n and isinstance(store, Triangle | PointSet):
        return PricedCandidates(store, sense)
    listed = store.listed()
    return Candidates(store.n, listed.edges, listed.weights, sense)


class PricedCandidates(Candidates):
    """A few edges of a matrix or a point set, to which pricing adds those that prove useful."""

    are_all_edges = False
    weights: Array

    def __init__(self, store: Triangle | PointSet, sense: int) -> None:
        from .pricing import MatrixPricer, PointPricer  # edge lists need not wait for these

        self._store = store
        self._pricer: Pricer
        if isinstance(store, Triangle):
            self._pricer, span = MatrixPricer(store), (store.lightest, store.heaviest)
        else:
            self._pricer, span = PointPricer(store), (0.0, store.longest)
        super().__init__(store.n, *self._pricer.first_candidates(sense), sense, span)

    def add_violations(self, duals: Sequence[DualLayer], sense: int) -> bool:
        edges, weights = self._pricer.violations(duals, sense)
        if len(edges):
            self.edges = frozen(np.concatenate([self.edges, edges]))
            self.weights = np.concatenate([self.weights, weights])
        return len(edges) > 0

    def largest_matching(self, enough: int) -> LargestMatching:
        """Add edges that get around the barrier of the candidates, until there are none."""
        while True:
            largest = super().largest_matching(enough)
            if largest.size > min(enough, self.n // 2 - 1) and 2 * enough <= self.n:
                return largest
            # For weights of 0, these duals fail on just the edges that leave a component of D
            # and miss the barrier.
            vertex, parent = -largest.is_missable.astype(np.int64), largest.component_forest()
            vertex[largest.barrier] = 1
            blossom = np.full(len(parent) - self.n, 2)
            if not self.add_violations([DualLayer(vertex, blossom, parent, 0, 1)], sense=0):
                return largest

    def in_graph_terms(self, optimum: Optimum) -> Optimum:
        pairs, order = self.edges[optimum.chosen], self._pricer.order
        if order is not None:
            mate = _in_old_order(np.where(optimum.mate < 0, -1, order[optimum.mate]), order)
            lower = np.flatnonzero(mate > np.arange(self.n))
            pairs = np.column_stack((lower, mate[lower]))
            shown, *layers = (
                layer._replace(
                    vertex=_in_old_order(layer.vertex, order),
                    parent=_in_old_order(layer.parent, order),
                )
                for layer in (optimum.shown, *optimum.layers)
            )
            optimum = optimum._replace(mate=mate, shown=shown, layers=tuple(layers))
        edge_ids: Array = self._store.edge_ids(pairs)
        return optimum._replace(chosen=edge_ids)


def _in_old_order(values: Array, old_number: Array) -> Array:
    """Undo a renumbering of the vertices. Entries past the last vertex stay where they are."""
    moved = values.copy()
    moved[old_number] = values[: len(old_number)]
    return moved
