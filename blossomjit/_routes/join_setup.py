"""What all the joins of one graph share. It is kept for as long as the graph lives."""

import copy
from weakref import WeakKeyDictionary

import numpy as np

from .._arrays import Array
from .._certificates.barrier import components_without
from .._degrees.engine import FactorEngine, Layout, lay_out
from .._degrees.passes import FactorPass, FactorPasses
from .._degrees.problem import with_parities
from .._degrees.result import Subgraph
from .._degrees.solve import Settings, as_subgraph
from .._degrees.start import first_solution
from .._input.graph import Graph
from .._input.stores import EdgeStore
from .._precision.scaling import Scale
from .._progress import SILENT, Progress

_latest: "WeakKeyDictionary[EdgeStore, JoinSetup]" = WeakKeyDictionary()


def setup_of(graph: Graph, is_free: Array) -> "JoinSetup":
    """Return the set-up for a graph and its boundary. Only that of the last boundary is kept."""
    setup = _latest.get(graph._store)
    if setup is None or not np.array_equal(setup.is_free, is_free):
        setup = _latest[graph._store] = JoinSetup(graph, is_free)
    return setup


class JoinSetup(FactorPasses):
    """Each join works on a shallow copy, so threads can share it."""

    def __init__(self, graph: Graph, is_free: Array) -> None:
        problem = with_parities(
            graph.edges, np.zeros(graph.n, bool), is_free if is_free.any() else None
        )
        super().__init__(problem, graph.weights, -1, SILENT)
        self.is_free, self._is_odd = is_free, is_free
        links = problem.edges[: graph.m]
        # The ground comes last. Its component needs no even number of terminals.
        self.component = components_without(graph.n + 1, [(links[:, 0], links[:, 1])], links[:0, 0])
        self._starts: dict[int, tuple[Array, Layout]] = {}  # by the shift of the weights

    def join(self, graph: Graph, is_odd: Array, settings: Settings) -> Subgraph:
        """No vertex of the boundary may be odd, and a join must exist."""
        passes = copy.copy(self)
        with Progress(settings.progress, 0, "ends") as bar:
            passes._is_odd, passes._progress, passes._by_gabow = is_odd, bar, settings.by_gabow
            optimum = passes.optimum(settings.exact)
        return as_subgraph(graph, passes._problem, optimum, settings)

    def first_pass(self, scale: Scale) -> FactorPass:
        """Any degrees of the right parity will do: take those that the kept counts nearly meet."""
        if scale.shift not in self._starts:
            weights = scale.rounded(self.weights, self.span.top)
            layout = lay_out(self._problem, weights, *first_solution(self._problem, weights))
            self._starts[scale.shift] = weights, layout
        weights, layout = self._starts[scale.shift]
        degrees = layout.degrees[:-1] + ((layout.degrees[:-1] & 1) != self._is_odd)
        self._problem, self._set_aside = self._problem._replace(degrees=np.append(degrees, 0)), []
        # Records are far quicker to copy as words.
        records = layout.edges.view(np.int64).copy().view(layout.edges.dtype)
        engine = FactorEngine(
            self._problem,
            weights,
            self._progress,
            by_gabow=self._by_gabow,
            start=layout._replace(edges=records),
        )
        engine.run()
        return self._as_pass(engine.solution(scale.shift), weights, scale.shift)
