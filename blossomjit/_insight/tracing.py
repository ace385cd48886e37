"""The steps of the real engine, and its state after any of them.

The engine is paused after every scan or event, and its counters tell what happened. No state is
stored: the engine is deterministic, so a state is found by running it again to the same point.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from .._arrays import Array, HoldsFrozenArrays, frozen
from .._certificates.exact import nearest_floats
from .._certificates.layers import DualLayer
from .._input.graph import Graph, as_graph
from .._input.options import as_count, as_flag
from .._kernels.records import NONE
from .._kernels.weighted import search
from .._kernels.weighted.state import INNER, LOWEST_FLOOR, NO_TREE, WAITING
from .._matching.driver.engine import Engine, weight_bits
from .._matching.driver.schedule import ALL_TOGETHER, plan_schedule
from .._matching.duals import Duals
from .._matching.goal import Goal
from .._matching.solve import solve
from .._precision.scaling import Scale, WeightRange, as_whole_numbers
from .._progress import SILENT

_COUNTED = {
    "grows": "grow",
    "shrinks": "shrink",
    "expansions": "expand",
    "augmentations": "augment",
    "abandoned_trees": "abandon",
    "dual_steps": "dual step",
}


class TraceState(NamedTuple):
    """The search after one step.

    Attributes
    ----------
    graph : Graph
    mate, pairs : ndarray of int
        The matching so far.
    duals : Duals
        The duals and the blossoms, here with those of dual 0 too.
    labels : ndarray of int, shape (n,)
        The rate at which each vertex's dual moves: -1 if outer, 1 if inner, 0 if in no tree.
    tree : ndarray of int, shape (n,)
        A vertex of the root of each vertex's tree, or -1.
    tree_edges : ndarray of int, shape (k, 2)
        The unmatched edges of the trees, from the outer end to the inner.
    """

    graph: Graph
    mate: Array
    pairs: Array
    duals: Duals
    labels: Array
    tree: Array
    tree_edges: Array


class _SteppedEngine(Engine):
    def __init__(self, graph: Graph, goal: Goal, start: str) -> None:
        weights, doublings = as_whole_numbers(graph.weights)
        top = WeightRange.of(weights, goal.sense).top
        scale = Scale.fitting(weights, goal.sense, top, weight_bits(graph.n, True))
        rounded, floor = scale.rounded(weights, top), LOWEST_FLOOR * (goal.size is not None)
        super().__init__(graph.n, graph.edges, rounded, floor + 1, SILENT, grows=True)
        self.graph, self.sense, self.exponent = graph, goal.sense, scale.shift + 1 + doublings
        if start == "equal":
            self.start_equal(int(rounded.max(initial=floor)))
        else:
            self.start(floor)
        schedule = ALL_TOGETHER if start == "equal" else plan_schedule(self.n, 2 * graph.m)
        # A size below perfect needs the equal start, where all unmatched vertices keep one dual.
        self._left_out = 0 if goal.size is None else self.n - 2 * goal.size
        self._begin(floor, (self.n - self._left_out) // 2 if self._left_out else self.n, schedule)

    def steps(self) -> Iterator[tuple[str, int, int, int, int, int, int]]:
        """Yield kind, two vertices, dual change, size, doubled objective, and the work so far."""
        objective, record = (
            sum(self.vertex_duals().tolist()) - self._left_out * self.floor,
            self._state.search,
        )
        yield "start", -1, -1, 0, self.size, objective, 0
        while True:
            before = record.copy()[0]
            record["last_source"] = record["last_target"] = -1
            status = self._advance(1)
            now = record[0]
            kind = next((kind for name, kind in _COUNTED.items() if now[name] > before[name]), None)
            delta = int(now["clock"] - before["clock"]) if kind == "dual step" else 0
            objective -= delta * (int(now["live_trees"]) - self._waiting_roots() - self._left_out)
            if kind is None and now["live_trees"] < before["live_trees"]:
                kind = "release"
            elif kind is None and any(now[n] > before[n] for n in ("live_trees", "scan_count")):
                kind = "plant"
            if kind is not None:
                ends = int(now["last_source"]), int(now["last_target"])
                yield kind, *ends, delta, self.size, objective, int(now["work"])
            if status == search.FINISHED:
                return

    def state_at(self, work: int) -> TraceState:
        while self.work < work:
            self._advance(min(work - self.work, SILENT.work_between_pauses))
        solution, vertices = self.solution(with_zero_duals=True), self._state.vertices
        layer = DualLayer(solution.vertex, solution.blossom, solution.parent, 0, self.exponent)
        duals = Duals(self.graph._store, self.sense, self.size, [layer], layer, shows_zeros=True)
        top = vertices[vertices["top"]]
        is_top, in_tree = vertices["top"] == np.arange(self.n), top["tree"] != NO_TREE
        roots = np.flatnonzero(is_top & in_tree & (vertices["mate"] == NONE))
        roots = roots[np.argsort(vertices["tree"][roots])]
        tree = np.full(self.n, -1)
        tree[in_tree] = roots[np.searchsorted(vertices["tree"][roots], top["tree"][in_tree])]
        inner = vertices[is_top & (vertices["label"] == INNER)]
        tree_edges = np.column_stack((inner["entry_source"], inner["entry_target"])).astype(int)
        lower = np.flatnonzero(solution.mate > np.arange(self.n))
        pairs = np.column_stack((lower, solution.mate[lower]))
        return TraceState(
            self.graph, solution.mate, pairs, duals, top["label"].astype(int), tree, tree_edges
        )

    @property
    def work(self) -> int:
        return int(self._search["work"])

    def _waiting_roots(self) -> int:
        if self._search["capped_laps"] or self._search["clock"] != 1:
            return 0
        return int((self._state.roots["deadline"][: self._search["root_count"]] == WAITING).sum())


class Trace(HoldsFrozenArrays):
    """The steps of a solve. ``trace[i]`` is the `TraceState` after step i, and step 0 is the start.

    Attributes
    ----------
    kinds : ndarray of str
        "start", "plant", "grow", "shrink", "expand", "augment" or "dual step"; "release" when a
        vertex of dual 0 is left unmatched; and "abandon" when a capped search gives up.
    ends : ndarray of int, shape (steps, 2)
        The edge or the vertex of each step, padded with -1.
    delta : ndarray of float
        How far a dual step moves the duals.
    size : ndarray of int
        The number of pairs after each step.
    bound : ndarray of float
        The bound that the duals put on the weight after each step.
    is_complete : bool
        False if ``max_steps`` cut the trace short.
    """

    def __init__(self, graph: Graph, goal: Goal, start: str, max_steps: int) -> None:
        self.graph, self._goal, self._start = graph, goal, start
        engine, self.is_complete = _SteppedEngine(graph, goal, start), True
        rows: list[tuple[Any, ...]] = []
        for kind, u, v, delta, *rest in engine.steps():
            if rows and kind == "dual step" == rows[-1][0]:  # the event between was void
                delta += rows.pop()[3]
            if len(rows) == max_steps:
                self.is_complete = False
                break
            rows.append((kind, u, v, delta, *rest))
        table = np.array(rows, object)
        self.kinds, self.ends = frozen(table[:, 0].astype(str)), frozen(table[:, 1:3].astype(int))
        self.delta = frozen(nearest_floats(table[:, 3], engine.exponent))
        self.size, self._work = frozen(table[:, 4].astype(int)), table[:, 6].astype(int)
        self.bound = frozen(nearest_floats(goal.sense * table[:, 5], engine.exponent))

    def __len__(self) -> int:
        return len(self.kinds)

    def __getitem__(self, step: int) -> TraceState:
        return _SteppedEngine(self.graph, self._goal, self._start).state_at(int(self._work[step]))

    def __iter__(self) -> Iterator[TraceState]:
        engine = _SteppedEngine(self.graph, self._goal, self._start)
        return (engine.state_at(work) for work in self._work.tolist())

    def describe(self, step: int) -> str:
        """Return a step in words."""
        labels = self.graph.labels or range(self.graph.n)
        where = ", ".join(str(labels[v]) for v in self.ends[step] if v >= 0)
        detail = f" of {self.delta[step]:.4g}" if self.delta[step] else f" at {where}" * bool(where)
        return f"{self.kinds[step]}{detail}"

    def __repr__(self) -> str:
        return f"Trace(steps={len(self)}, is_complete={self.is_complete})"


def trace(
    graph: Any,
    *,
    perfect: bool = False,
    maximize: bool = True,
    start: str = "greedy",
    max_steps: int = 100_000,
) -> Trace:
    """Record the steps of the matching engine.

    Floats and wide integers are traced as the engine's first pass rounds them.

    Parameters
    ----------
    graph : Graph, square array or DataFrame, SciPy sparse array, or NetworkX graph
    perfect, maximize : bool
        The problem, as for a `Solver`.
    start : {"greedy", "equal"}
        As the solvers start, or as textbooks do: from equal duals, with all trees together.
    max_steps : int
        Stop recording here. Each step takes about 100 bytes.

    Examples
    --------
    >>> import blossomjit as bj
    >>> steps = bj.trace(bj.Graph([(0, 1), (1, 2), (2, 0)], [4, 4, 4]), start="equal")
    >>> steps.kinds.tolist()
    ['start', 'plant', 'augment', 'grow', 'shrink', 'dual step', 'release']
    >>> steps[-1].duals.blossom
    array([4.])
    """
    graph, perfect = as_graph(graph), as_flag(perfect, "perfect")
    if start not in ("greedy", "equal"):
        raise ValueError(f"start must be 'greedy' or 'equal', not {start!r}")
    if as_count(max_steps, "max_steps") == 0:
        raise ValueError("max_steps must be at least 1")
    sense = 1 if as_flag(maximize, "maximize") else -1
    goal = Goal(sense, graph.n // 2 if perfect else None, must_be_perfect=perfect)
    if perfect:
        solve(graph, goal, False)  # raises, with the proof, if there is none
    return Trace(graph, goal, start, max_steps)
