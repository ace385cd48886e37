"""T-joins, and the postman tours that they give."""

from collections.abc import Hashable
from typing import Any

import numpy as np

from .._arrays import Array, HoldsFrozenArrays, frozen
from .._certificates.barrier import components_without
from .._certificates.degrees import degrees_of
from .._certificates.exact import total_weight
from .._certificates.layers import require
from .._degrees.problem import with_parities
from .._degrees.result import Subgraph
from .._degrees.solve import Settings, solve_problem
from .._errors import InfeasibleError
from .._html import html_view
from .._input.graph import Graph, as_graph
from .._input.vertices import as_vertex, as_vertex_mask
from .._kernels.trails.euler import euler_walk


def min_weight_t_join(
    graph: Any,
    terminals: Any,
    *,
    by_label: bool | None = None,
    exact: bool = False,
    method: str = "auto",
    progress: bool = False,
) -> Subgraph:
    """Find the lightest set of edges that gives odd degree to exactly the ``terminals``.

    Parameters
    ----------
    graph : Graph, square array or DataFrame, SciPy sparse array, or NetworkX graph
        Weights may have any sign.
    terminals : array_like
        Distinct vertices, by label or number, or a boolean mask of shape (n,).
    by_label : bool, optional
        Whether an integer is a label. By default it is a vertex number, with a warning if the
        graph has other integers as labels.
    exact, method, progress
        As in `max_weight_matching`.

    Returns
    -------
    Subgraph

    Raises
    ------
    InfeasibleError
        If a component has an odd number of terminals. Its ``starved`` vertices are that component.

    Examples
    --------
    >>> import blossomjit as bj
    >>> square = bj.Graph([(0, 1), (1, 2), (2, 3), (3, 0)], [1, 1, 1, 9])
    >>> bj.min_weight_t_join(square, [0, 3]).edge_ids
    array([0, 1, 2])
    """
    graph = as_graph(graph)
    is_terminal = as_vertex_mask(terminals, graph, "terminals", by_label)
    component = components_of(graph)
    for odd in np.flatnonzero(np.bincount(component[is_terminal]) % 2)[:1]:
        members = np.flatnonzero(component == odd)
        raise InfeasibleError(
            f"there is no T-join: the component of {graph._name(members[0])}, with "
            f"{len(members)} vertices, has an odd number of terminals",
            starved=members,
        )
    return solve_problem(
        graph, with_parities(graph.edges, is_terminal), Settings.of(False, exact, method, progress)
    )


class Tour(HoldsFrozenArrays):
    """A shortest walk over every edge. The arrays are read-only.

    Attributes
    ----------
    vertices : ndarray of int
        The vertices in the order of the walk.
    edge_ids : ndarray of int
        Its edges in order, one fewer than the vertices.
    weight, gap
        As for a `Matching`.
    repeated : Subgraph
        The edges that are walked twice, as a T-join with its duals.
    """

    def __init__(self, repeated: Subgraph, start: int | None, end: int | None) -> None:
        self.graph, self.repeated, self.gap = repeated.graph, repeated, repeated.gap
        graph, self._ends = self.graph, (start, end)
        vertices = edge_ids = np.empty(0, np.int64)
        if end is not None:
            vertices, edge_ids = euler_walk(graph.n, graph.edges, 1 + repeated.counts, end)
        self.vertices, self.edge_ids = frozen(vertices), frozen(edge_ids)
        self.weight = total_weight(graph.weights[edge_ids], graph._store.is_whole)

    def labeled_vertices(self) -> list[Hashable]:
        """Return the walk by the graph's labels, or by vertex number if it has none."""
        labels = self.graph.labels or range(self.graph.n)
        return [labels[v] for v in self.vertices.tolist()]

    def verify(self) -> None:
        """Prove that this is a walk over every edge, and within ``gap`` of the shortest.

        Raises
        ------
        CertificateError
            If not. The message names the condition that fails.
        """
        graph, ids = self.graph, self.edge_ids
        uses = np.bincount(ids[ids >= 0], minlength=graph.m)
        require(np.array_equal(uses, 1 + self.repeated.counts), "the walk has the wrong edges")
        steps = np.column_stack((self.vertices[:-1], self.vertices[1:]))
        require(np.array_equal(np.sort(steps), np.sort(graph.edges[ids])), "the walk is broken")
        ends = (self.vertices[0], self.vertices[-1]) if len(self.vertices) else (None, None)
        require(ends == self._ends, "the walk has the wrong ends")
        total = total_weight(graph.weights[ids], graph._store.is_whole)
        require(self.weight == total, "weight is not the length of the walk")
        self.repeated.verify()  # any such walk repeats a set of edges with these parities

    def _repr_html_(self) -> str:
        return html_view(
            self, ("step", "vertex"), enumerate(self.labeled_vertices()), len(self.vertices)
        )

    def __repr__(self) -> str:
        return f"Tour(steps={len(self.edge_ids)}, weight={self.weight!r})"


def postman_tour(
    graph: Any,
    *,
    start: Hashable | None = None,
    end: Hashable | None = None,
    by_label: bool | None = None,
    exact: bool = False,
    method: str = "auto",
    progress: bool = False,
) -> Tour:
    """Find the shortest walk that uses every edge at least once.

    Parameters
    ----------
    graph : Graph, square array or DataFrame, SciPy sparse array, or NetworkX graph
        Its weights are lengths, and must not be negative. Isolated vertices are ignored.
    start, end : int or label, optional
        The first and last vertex. With only one of them, or neither, the walk is closed.
    by_label : bool, optional
        As in `min_weight_t_join`.
    exact, method, progress
        As in `max_weight_matching`.

    Returns
    -------
    Tour

    Raises
    ------
    InfeasibleError
        If the edges, with ``start`` and ``end``, are not all connected.

    Examples
    --------
    >>> import blossomjit as bj
    >>> lollipop = bj.Graph([(0, 1), (1, 2), (2, 0), (2, 3)], [1, 1, 1, 5])
    >>> bj.postman_tour(lollipop).weight, bj.postman_tour(lollipop, start=2, end=3).weight
    (13, 8)
    """
    graph = as_graph(graph)
    graph._reject_weights(graph.weights < 0, "a length must not be negative")
    given = [
        as_vertex(v, graph, name, by_label)
        for v, name in ((start, "start"), (end, "end"))
        if v is not None
    ]
    ends = given or graph.edges[:1, 0].tolist()
    visited, component = np.append(ends, graph.edges[:, 0]).astype(np.int64), components_of(graph)
    for apart in visited[component[visited] != component[visited[:1]]][:1]:
        raise InfeasibleError(
            f"no walk has every edge: the graph is disconnected, and {graph._name(apart)} cannot "
            f"be reached from {graph._name(visited[0])}",
            starved=np.flatnonzero(component == component[apart]),
        )
    first, last = (ends[0], ends[-1]) if ends else (None, None)
    is_odd = degrees_of(graph.n, graph.edges, np.ones(graph.m, np.int64)) % 2 == 1
    if first != last:
        is_odd[[first, last]] ^= True
    repeated = solve_problem(
        graph, with_parities(graph.edges, is_odd), Settings.of(False, exact, method, progress)
    )
    return Tour(repeated, first, last)


def components_of(graph: Graph) -> Array:
    return components_without(graph.n, [(graph.edges[:, 0], graph.edges[:, 1])], np.empty(0, int))
