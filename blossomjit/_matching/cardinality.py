"""Largest matchings, whatever the weights."""

from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from .._arrays import Array, frozen
from .._certificates.cardinality import check_gallai_edmonds, check_odd_set_cover, cover_duals
from .._certificates.layers import require
from .._certificates.matching import size_cover
from .._input.graph import Graph, as_graph
from .._input.options import as_flag
from .._kernels.matched_edges import matched_edges
from .._pricing.choice import pricer_of
from .._progress import Progress
from .driver.cardinality_engine import LargestMatching, largest_matching
from .driver.priced import PricedCandidates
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

    def __init__(
        self,
        graph: Graph,
        largest: LargestMatching,
        edge_ids: Array | None,
        candidates: Array | None = None,
    ) -> None:
        """If the edges were priced, the ``candidates`` are enough to show the decomposition."""
        self._candidates = candidates
        is_rest = ~largest.is_missable
        is_rest[largest.barrier] = False
        missable, rest = largest.is_missable.nonzero()[0], is_rest.nonzero()[0]
        self.gallai_edmonds = GallaiEdmonds(frozen(missable), largest.barrier, frozen(rest))
        layer = largest.unit_duals()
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
        store = self.graph._store
        require(store.is_adjacent(self._check_primal()).all(), "a pair is not adjacent")
        if self._candidates is None:
            listed = store.listed()
            u, v = listed.edges.T
            u, v = listed.edges[listed.is_adjacent(listed.weights) & (u != v)].T
        else:
            u, v = self._candidates.T
            self._checked_pairs(self._candidates)
            layer = cover_duals(store.n, self.odd_set_cover, self.gallai_edmonds.C)
            self._check_cover(size_cover(store.n, layer, self.size))
        check_odd_set_cover(store.n, u, v, self.odd_set_cover, self.size)
        check_gallai_edmonds(u, v, self.mate, self.gallai_edmonds)
        require(self.gap == 0, "gap is not 0")
        cover = size_cover(store.n, self.duals._first, self.size)
        if self._candidates is None:
            cover.check(u, v, 0 * u)
        else:
            self._check_cover(cover)
        self.duals._check_shown(store, 1, self.size)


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
    with Progress(as_flag(progress, "progress"), graph.n // 2) as bar:
        if graph._store.zero_is_adjacent and (pricer := pricer_of(graph._store)):
            candidates = PricedCandidates(pricer, -1)
            largest = candidates.largest_matching(None)
            bar.report(largest.size)
            return CardinalityMatching(graph, largest, None, pricer.graph_edges(pricer.edges))
        listed = graph._store.listed()
        is_usable = frozen(listed.is_adjacent(listed.weights).astype(np.int64))
        largest = largest_matching(graph.n, listed.edges, bar, is_usable)
    return CardinalityMatching(graph, largest, matched_edges(listed.edges, is_usable, largest.mate))
