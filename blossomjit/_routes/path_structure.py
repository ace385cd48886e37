"""The generalised shortest-path structure: distances, and a route for reading off each path."""

from collections import defaultdict
from collections.abc import Hashable
from fractions import Fraction
from typing import Any

import numpy as np

from .._arrays import Array, HoldsFrozenArrays, frozen
from .._certificates.exact import exact_sum, nearest_floats
from .._certificates.layers import require
from .._certificates.paths import check_routes, exact_lengths, least_distances
from .._degrees.passes import FactorOptimum
from .._html import html_view
from .._input.graph import Graph
from .._input.vertices import as_vertex
from .._kernels.ancestry import enclosing_duals

_WALKED_IN_VERIFY = 200_000  # edges


class ShortestPaths(HoldsFrozenArrays):
    """Shortest simple paths from one source to all vertices, with their proof.

    Attributes
    ----------
    graph : Graph
    source : int
    distance : ndarray of float, shape (n,)
        The exact distances as floats, with inf for the vertices that cannot be reached.
    stats : dict of str to int
    """

    def __init__(
        self,
        graph: Graph,
        source: int,
        rows: Array,
        optimum: FactorOptimum,
        exponent: int,
        toll: int,
    ) -> None:
        """The engine had the edges ``rows``, at 2**exponent times their weights.

        Unless ``toll`` is 1, that was multiplied by it and 1 was added.
        """
        self.graph, self.source, self.stats = graph, source, optimum.stats
        self._rows, self._layers, self._routes = (
            rows,
            optimum.layers,
            optimum.solution.routes[: graph.n],
        )
        self._exponent, self._toll = exponent, toll
        finest, labels = max(0, optimum.layers[-1].exponent), np.zeros(graph.n, np.int64)
        for layer in optimum.layers:
            around = enclosing_duals(layer.parent, layer.radius)[: graph.n]
            drop, shift = around[source] - around, finest - layer.exponent
            labels = labels + (drop.astype(object) << shift if shift else drop)
        self._labels = labels >> finest
        self.distance = frozen(self._float_distances())

    def path(self, v: Hashable, *, by_label: bool | None = None) -> Array:
        """Return the vertices of a shortest path from the source to ``v``, in time linear in it."""
        return self._walk(self._reachable(v, by_label))[0]

    def path_edges(self, v: Hashable, *, by_label: bool | None = None) -> Array:
        """Return the edge ids of the same path, in order."""
        return self._walk(self._reachable(v, by_label))[1]

    def exact_distance(self, v: Hashable, *, by_label: bool | None = None) -> Any:
        """Return the distance of a reachable vertex as an int, or for float weights a Fraction."""
        whole = int(self._labels[self._reachable(v, by_label)]) // self._toll
        return whole if self.graph._store.is_whole else Fraction(whole, 1 << self._exponent)

    def verify(self) -> None:
        """Prove that no cycle is negative and no path shorter, and that each route has its length.

        That routes never repeat an edge is checked by walking them: all in a small graph, and an
        even sample in a large one.

        Raises
        ------
        CertificateError
            If not. The message names the condition that fails.
        """
        graph, is_reached = self.graph, self._routes["edge"] >= 0
        require(is_reached[self.source], "the source is not reached")
        rows = np.flatnonzero(is_reached[graph.edges].any(axis=1))
        require(np.array_equal(rows, self._rows), "an edge leads to a vertex that is not reached")
        lengths = exact_lengths(graph.weights[rows], self._exponent) * self._toll + (self._toll > 1)
        bounds = least_distances(graph.n, graph.edges[rows], lengths, self.source, self._layers)
        require((bounds == self._labels)[is_reached].all(), "a distance is not its dual bound")
        require(
            np.array_equal(self.distance, self._float_distances()), "a distance is not its label"
        )
        check_routes(graph.edges[rows], lengths, self.source, self._routes, self._labels)
        walked = 0
        for v in np.random.default_rng(0).permutation(np.flatnonzero(is_reached)).tolist():
            ids = self.path_edges(v, by_label=False)
            require(
                exact_sum(graph.weights[ids]) == self.exact_distance(v, by_label=False),
                "a path has the wrong length",
            )
            if (walked := walked + len(ids) + 1) > _WALKED_IN_VERIFY:
                break

    def _repr_html_(self) -> str:
        rows = zip(self.graph.labels or range(self.graph.n), self.distance, strict=True)
        return html_view(self, ("vertex", "distance"), rows, self.graph.n)

    def __repr__(self) -> str:
        return f"ShortestPaths(source={self.source}, reached={np.isfinite(self.distance).sum()})"

    def _float_distances(self) -> Array:
        floats = nearest_floats(self._labels // self._toll, self._exponent)
        return np.where(self._routes["edge"] >= 0, floats, np.inf)

    def _reachable(self, v: Hashable, by_label: bool | None) -> int:
        v = as_vertex(v, self.graph, "v", by_label)
        if self._routes["edge"][v] < 0:
            raise ValueError(f"{self.graph._name(v)} cannot be reached from the source")
        return v

    def _walk(self, target: int) -> tuple[Array, Array]:
        """Order the edges of a trail into a path, leaving out any cycles, which weigh 0."""
        ids = self._rows[self._trail(target)]
        around = defaultdict(list)
        for edge, (u, v) in zip(ids.tolist(), self.graph.edges[ids].tolist(), strict=True):
            around[u].append((v, edge))
            around[v].append((u, edge))
        onward, queue = {target: (target, -1)}, [target]
        for u in queue:
            for v, edge in around[u]:
                if v not in onward:
                    onward[v] = u, edge
                    queue.append(v)
        vertices, edges = [self.source], []
        while vertices[-1] != target:
            v, edge = onward[vertices[-1]]
            vertices.append(v)
            edges.append(edge)
        return np.array(vertices), np.array(edges, np.int64)

    def _trail(self, target: int) -> list[int]:
        """Return the engine's edges from the target back to the source, in no particular order."""
        edges: list[int] = []
        stretches = [(target, self.source)]
        while stretches:
            v, stop = stretches.pop()
            while v != stop:
                edge, _, _, is_backwards, _ = self._routes[v].item()
                while True:
                    edges.append(edge)
                    require(0 <= edge < len(self._rows) >= len(edges), "a route repeats an edge")
                    v = sum(self.graph.edges[self._rows[edge]].tolist()) - v
                    if not is_backwards:
                        break
                    _, edge, side, _, is_backwards = self._routes[v].item()
                    stretches.append((side, v))
                    v = side
        return edges
