"""What every result that is a set of edges can do."""

from collections.abc import Hashable
from functools import cached_property
from typing import Any, cast

import numpy as np

from ._arrays import Array, HoldsFrozenArrays, frozen, pair_keys
from ._certificates.layers import require
from ._certificates.matching import EdgeCover
from ._certificates.points import check_all_pairs
from ._html import SHOWN_ROWS, html_view
from ._input.graph import Graph
from ._input.points.point_set import PointSet
from ._input.stores import PairStore


def edge_frame(pairs: list[tuple[Hashable, Hashable]], weights: Array, edge_ids: Array) -> Any:
    import pandas as pd

    columns = {"source": [u for u, _ in pairs], "target": [v for _, v in pairs]}
    # Left to itself, pandas makes floats of a mix of numbers, and NaN of None.
    is_mixed = len({type(label) for pair in pairs for label in pair}) > 1
    frame = pd.DataFrame(columns, dtype=object if is_mixed else None)
    return frame.assign(weight=pd.Series(weights, dtype=weights.dtype), edge_id=edge_ids.copy())


class EdgeSelection(HoldsFrozenArrays):
    """Where edges were priced, the ``_pairs`` name them, and ids are found only on demand.

    Under calipers, finding them takes longer than the solve.
    """

    graph: Graph
    size: int
    weight: Any
    gap: float
    _pairs: Array | None = None

    @cached_property
    def edge_ids(self) -> Array:
        return frozen(self._pair_store.edge_ids(cast(Array, self._pairs)))

    def labeled_pairs(self) -> list[tuple[Hashable, Hashable]]:
        """Return the ends of the chosen edges by their labels, or by number if there are none."""
        labels = self.graph.labels or range(self.graph.n)
        return [(labels[u], labels[v]) for u, v in self._ends().tolist()]

    def to_dataframe(self) -> Any:
        """Return a pandas DataFrame with a row for each chosen edge.

        Its columns are ``source`` and ``target``, which hold labels, ``weight`` and ``edge_id``.
        """
        return edge_frame(self.labeled_pairs(), self._chosen()[1], self.edge_ids)

    def to_sparse(self, *, weighted: bool = True) -> Any:
        """Return the chosen edges as a symmetric ``scipy.sparse.csr_array`` of shape (n, n).

        Each entry is the weight, a zero too, or else 1 if ``weighted`` is false. Edges that
        join the same two vertices add up.
        """
        from scipy.sparse import csr_array

        values = self._entries(weighted)
        if values.dtype == object:
            raise ValueError("a sparse array cannot hold these weights exactly: use weighted=False")
        (u, v), n = self._ends().T, self.graph.n
        ends = np.concatenate([u, v[u != v]]), np.concatenate([v, u[u != v]])
        return csr_array((np.concatenate([values, values[u != v]]), ends), shape=(n, n))

    def __repr__(self) -> str:
        is_long = isinstance(self.weight, int) and self.weight.bit_length() > 200
        weight = f"<{self.weight.bit_length()}-bit integer>" if is_long else repr(self.weight)
        gap = f", gap={self.gap:.1e}" if self.gap else ""
        return f"{type(self).__name__}(size={self.size}, weight={weight}{gap})"

    def _repr_html_(self) -> str:
        ends, weights = self._chosen(SHOWN_ROWS)
        labels = self.graph.labels or range(self.graph.n)
        rows = ((labels[u], labels[v], w) for (u, v), w in zip(ends, weights.tolist(), strict=True))
        count = len(self.edge_ids if self._pairs is None else self._pairs)
        return html_view(self, ("source", "target", "weight"), rows, count)

    @property
    def _pair_store(self) -> PairStore:
        return cast(PairStore, self.graph._store)

    def _chosen(self, most: int | None = None) -> tuple[Array, Array]:
        """Return the ends and the weights of the chosen edges, or of the first few."""
        if self._pairs is None:
            return self.graph._store.lookup(self.edge_ids[:most])
        return self._pair_store.existing(self._pairs[:most])

    def _checked_pairs(self, pairs: Array) -> Array:
        """Check that some pairs are distinct edges of a priced graph, and return their weights."""
        u, v = pairs.T
        is_valid = ((u >= 0) & (u < v) & (v < self.graph.n)).all()
        require(is_valid and np.diff(np.sort(pair_keys(u, v))).all(), "a pair is not a new edge")
        edges, weights = self._pair_store.existing(pairs)
        require(len(edges) == len(pairs), "a pair is not an edge of the graph")
        return weights

    def _check_known_ids(self) -> None:
        if self._pairs is not None and "edge_ids" in vars(self):
            is_right = np.array_equal(self.edge_ids, self._pair_store.edge_ids(self._pairs))
            require(is_right, "a pair is not the ends of its edge")

    def _check_cover(self, cover: EdgeCover) -> None:
        store = self.graph._store
        if isinstance(store, PointSet):
            check_all_pairs(store, cover)
        else:
            for block in store.blocks():
                cover.check(*block)

    def _ends(self) -> Array:
        return np.sort(self._chosen()[0], axis=1)

    def _entries(self, weighted: bool) -> Array:
        weights = self._chosen()[1]
        return weights if weighted else np.ones(len(weights), np.int64)
