"""What every result that is a set of edges can do."""

from collections.abc import Hashable
from typing import Any

import numpy as np

from ._arrays import Array, HoldsFrozenArrays
from ._html import SHOWN_ROWS, html_view
from ._input.graph import Graph


class EdgeSelection(HoldsFrozenArrays):
    graph: Graph
    edge_ids: Array
    size: int
    weight: Any
    gap: float

    def labeled_pairs(self) -> list[tuple[Hashable, Hashable]]:
        """Return the ends of the chosen edges by their labels, or by number if there are none."""
        labels = self.graph.labels or range(self.graph.n)
        return [(labels[u], labels[v]) for u, v in self._ends().tolist()]

    def to_dataframe(self) -> Any:
        """Return a pandas DataFrame with a row for each chosen edge.

        Its columns are ``source`` and ``target``, which hold labels, ``weight`` and ``edge_id``.
        """
        import pandas as pd

        pairs = self.labeled_pairs()
        columns = {"source": [u for u, _ in pairs], "target": [v for _, v in pairs]}
        # Left to itself, pandas makes floats of a mix of numbers, and NaN of None.
        is_mixed = len({type(label) for pair in pairs for label in pair}) > 1
        frame = pd.DataFrame(columns, dtype=object if is_mixed else None)
        weights = self.graph._store.weights_of(self.edge_ids)
        return frame.assign(
            weight=pd.Series(weights, dtype=weights.dtype), edge_id=self.edge_ids.copy()
        )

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
        ends, weights = self.graph._store.lookup(self.edge_ids[:SHOWN_ROWS])
        labels = self.graph.labels or range(self.graph.n)
        rows = ((labels[u], labels[v], w) for (u, v), w in zip(ends, weights.tolist(), strict=True))
        return html_view(self, ("source", "target", "weight"), rows, len(self.edge_ids))

    def _ends(self) -> Array:
        return np.sort(self.graph._store.lookup(self.edge_ids)[0], axis=1)

    def _entries(self, weighted: bool) -> Array:
        weights = self.graph._store.weights_of(self.edge_ids)
        return weights if weighted else np.ones(len(weights), np.int64)
