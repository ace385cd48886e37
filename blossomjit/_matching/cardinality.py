"""Largest matchings, whatever the weights."""

from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from .._arrays import Array, frozen
from .._certificates.cardinality import check_gallai_edmonds, check_odd_set_cover
from .._certificates.layers import DualLayer, require
from .._input.graph import Graph, as_graph
from .._input.options import as_flag
from .._kernels.matched_edges import matched_edges
from .._progress import Progress
from .cardinality_engine import LargestMatching, largest_matching
from .duals import Duals
from .goal import Goal
from .result import Matching


class GallaiEdmonds(NamedTuple):
    """The three parts of a graph that all its largest matchings share, as arrays of vertices.

    Attributes
    ----------
    D : ndarray of int
        The vertices that some largest matching leaves unmatched.
    A : ndarray of int
        Their other neighbours. Each is always matched into a different component of D.
    C : ndarray of int
        The rest, which are always matched among themselves.
    """

    D: Array
    A: Array
    C: Array


class CardinalityMatching(Matching):
    """A `Matching` with the most pairs. Its ``duals`` count every edge as 1.

    Attributes
    ----------
    gallai_edmonds : GallaiEdmonds
        Which vertices can be left unmatched, and which never are.
    """

    def __init__(self, graph: Graph, largest: LargestMatching, edge_ids: Array) -> None:
        is_rest = ~largest.is_missable
        is_rest[largest.barrier] = False
        missable, rest = largest.is_missable.nonzero()[0], is_rest.nonzero()[0]
        self.gallai_edmonds = GallaiEdmonds(frozen(missable), largest.barrier, frozen(rest))
        layer = _unit_duals(largest, is_rest)
        duals = Duals(graph._store, 1, largest.size, [layer], layer, counts_edges=True)
        super().__init__(graph, Goal(1), largest.mate, edge_ids, duals, 0, largest.stats)

    @cached_property
    def odd_set_cover(self) -> list[Array]:
        """Disjoint odd sets of vertices that prove that no matching is larger.

        Every edge touches a set of one vertex, or lies inside a larger set. A matching has at most
        one pair for each set of one, and r pairs for each set of 2r + 1. These add up to ``size``.
        """
        _, barrier, rest = self.gallai_edmonds
        holder = self.duals.parent[: self.graph.n]
        members = np.flatnonzero(holder >= 0)
        members = frozen(members[np.argsort(holder[members], kind="stable")])
        components = np.split(members, np.flatnonzero(np.diff(holder[members])) + 1)
        large = [part for part in (*components, rest[1:]) if len(part) > 1]
        return [*frozen(np.concatenate([barrier, rest[:1]]))[:, None], *large]

    def verify(self) -> None:
        """Prove that this is a largest matching, and that both proofs are right.

        Raises
        ------
        CertificateError
            If not. The message names the condition that fails.
        """
        listed = self.graph._store.listed()
        require(listed.is_adjacent(self._check_primal()).all(), "a pair is not adjacent")
        u, v = listed.edges.T
        is_edge = listed.is_adjacent(listed.weights) & (u != v)
        check_odd_set_cover(listed.n, u[is_edge], v[is_edge], self.odd_set_cover, self.size)
        check_gallai_edmonds(u[is_edge], v[is_edge], self.mate, self.gallai_edmonds)


def max_cardinality_matching(graph: Any, *, progress: bool = False) -> CardinalityMatching:
    """Find a matching with the most pairs, ignoring weights.

    Parameters
    ----------
    graph : Graph, square array or DataFrame, SciPy sparse array, or NetworkX graph
        In a dense matrix, a zero is no edge.
    progress : bool
        Show a progress bar.

    Returns
    -------
    CardinalityMatching
        A `Matching` that also has ``odd_set_cover`` and ``gallai_edmonds``.

    Examples
    --------
    >>> import blossomjit as bj
    >>> star = bj.max_cardinality_matching(bj.Graph([(0, 1), (0, 2), (0, 3)]))
    >>> star.size, star.odd_set_cover, star.gallai_edmonds.D
    (1, [array([0])], array([1, 2, 3]))
    """
    graph = as_graph(graph, weighted=False)
    listed = graph._store.listed()
    is_usable = frozen(listed.is_adjacent(listed.weights).astype(np.int64))
    with Progress(as_flag(progress, "progress"), graph.n // 2) as bar:
        largest = largest_matching(graph.n, listed.edges, bar, is_usable)
    return CardinalityMatching(graph, largest, matched_edges(listed.edges, is_usable, largest.mate))


def _unit_duals(largest: LargestMatching, is_rest: Array) -> DualLayer:
    """A has dual 1, C has 1/2, and each component of D that is not one vertex has dual 1."""
    vertex = is_rest.astype(np.int64)
    vertex[largest.barrier] = 2
    parent = largest.component_forest()
    return DualLayer(vertex, np.full(len(parent) - len(vertex), 2), parent, 0, 1)
