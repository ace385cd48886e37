"""The graph that every solver takes."""

from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Array, frozen
from . import networkx_graphs
from .checks import as_count, as_edges, as_labels, as_weights, is_instance_of
from .dense import read_dense
from .sparse import read_sparse
from .stores import EdgeList, EdgeStore


class Graph:
    """An immutable undirected graph with weighted edges.

    Parameters
    ----------
    edges : array_like of int, shape (m, 2)
        The two ends of each edge, counted from 0. Parallel edges and loops are allowed.
        Results name an edge by its row here.
    weights : array_like, shape (m,), optional
        Finite integers or floats of any sign. The default is 1 for every edge.
    n : int, optional
        The number of vertices. The default is the number of labels, or else the largest
        id plus 1.
    labels : sequence of hashable, optional
        A distinct name for each vertex.

    Examples
    --------
    >>> import blossomjit as bj
    >>> bj.Graph([(0, 1), (1, 2)], [5, 7])
    Graph(n=3, m=2)
    """

    def __init__(
        self,
        edges: ArrayLike,
        weights: ArrayLike | None = None,
        *,
        n: int | None = None,
        labels: Iterable[Hashable] | None = None,
    ) -> None:
        n = None if n is None else as_count(n, "n")
        self._labels = None if labels is None else as_labels(labels, n)
        edges, n = as_edges(edges, n if self._labels is None else len(self._labels))
        m = len(edges)
        weights = frozen(np.ones(m, np.int64)) if weights is None else as_weights(weights, m)
        self._store: EdgeStore = EdgeList(n, edges, weights)

    @classmethod
    def from_matrix(cls, matrix: Any, *, missing: float | None = None) -> "Graph":
        """Make a graph from a symmetric matrix of weights.

        Parameters
        ----------
        matrix : array_like, DataFrame, or SciPy sparse array
            Square, or condensed as ``scipy.spatial.distance.pdist`` returns it. The diagonal is
            ignored. NaN, an infinity or a masked entry is no edge. Zero is an edge of weight 0,
            except in a boolean matrix and for solvers that ignore weights. Edges are numbered row
            by row along the upper triangle. A matrix whose triangle takes more than 256 MiB is
            read in place, so do not change it while the graph or a result is in use.
            A DataFrame gives the labels. In a sparse array every stored entry is an edge, zero
            too, and one of two mirror entries is enough.
        missing : number, optional
            One more value that means no edge.

        Examples
        --------
        >>> import blossomjit as bj
        >>> bj.Graph.from_matrix([[0, 4, -1], [4, 0, 2], [-1, 2, 0]], missing=-1).edges.tolist()
        [[0, 1], [1, 2]]
        """
        if is_instance_of(matrix, "scipy.sparse", "sparray", "spmatrix"):
            return cls._of(read_sparse(matrix, missing))
        labels = None
        if is_instance_of(matrix, "pandas", "DataFrame"):
            from .frames import matrix_of

            matrix, labels = matrix_of(matrix)
        return cls._of(read_dense(matrix, missing), labels)

    @classmethod
    def from_networkx(cls, G: Any, *, weight: Hashable | None = "weight") -> "Graph":
        """Make a graph from an undirected NetworkX graph or multigraph.

        Its nodes become the labels, and edges are numbered in the order of ``G.edges``. An edge
        without the attribute ``weight`` weighs 1, as all do if ``weight`` is None.

        Examples
        --------
        >>> import blossomjit as bj, networkx as nx
        >>> bj.Graph.from_networkx(nx.path_graph("abc")).labels
        ('a', 'b', 'c')
        """
        edges, weights, labels = networkx_graphs.edge_list_of(G, weight)
        return cls(edges, weights, labels=labels)

    @classmethod
    def from_dataframe(
        cls, frame: Any, source: Hashable, target: Hashable, weight: Hashable | None = None
    ) -> "Graph":
        """Make a graph from the columns of a pandas DataFrame that has one row for each edge.

        The values in ``source`` and ``target`` become the labels, sorted if they can be. With no
        ``weight`` column, every edge weighs 1.

        Examples
        --------
        >>> import blossomjit as bj, pandas as pd
        >>> frame = pd.DataFrame({"a": ["Oslo", "Lima"], "b": ["Lima", "Pune"], "km": [11, 17]})
        >>> bj.max_weight_matching(bj.Graph.from_dataframe(frame, "a", "b", "km")).labeled_pairs()
        [('Lima', 'Pune')]
        """
        from .frames import edge_list_of

        edges, weights, labels = edge_list_of(frame, source, target, weight)
        return cls(edges, weights, labels=labels)

    @classmethod
    def _of(cls, store: EdgeStore, labels: tuple[Hashable, ...] | None = None) -> "Graph":
        graph = cls.__new__(cls)
        graph._store, graph._labels = store, labels
        return graph

    @property
    def n(self) -> int:
        """The number of vertices."""
        return self._store.n

    @property
    def m(self) -> int:
        """The number of edges."""
        return self._store.m

    @property
    def edges(self) -> Array:
        """The ends of each edge: a read-only int64 array of shape (m, 2)."""
        return self._store.listed().edges

    @property
    def weights(self) -> Array:
        """The weights, read-only: int64, float64, or objects where neither is exact."""
        return self._store.listed().weights

    @property
    def labels(self) -> tuple[Hashable, ...] | None:
        """The name of each vertex, or None."""
        return self._labels

    def _name(self, v: int) -> str:
        return f"vertex {self._labels[v]!r}" if self._labels else f"vertex {v}"

    def __repr__(self) -> str:
        return f"Graph(n={self.n}, m={self.m})"


def as_graph(graph: Any) -> Graph:
    """Return a solver's first argument as a Graph."""
    if isinstance(graph, Graph):
        return graph
    if (
        (isinstance(graph, np.ndarray) and graph.ndim == 2 and graph.shape[0] == graph.shape[1])
        or is_instance_of(graph, "scipy.sparse", "sparray", "spmatrix")
        or is_instance_of(graph, "pandas", "DataFrame")
    ):
        return Graph.from_matrix(graph)
    if is_instance_of(graph, "networkx", "Graph"):
        return Graph.from_networkx(graph)
    shape = f" of shape {graph.shape}" if hasattr(graph, "shape") else ""
    raise TypeError(
        f"graph must be a Graph, a square matrix or a NetworkX graph, "
        f"not {type(graph).__name__}{shape}. For an edge "
        "list, use Graph(edges, weights); for a condensed or nested-list matrix, "
        "Graph.from_matrix(matrix); for coordinates, match_points(points)"
    )
