"""The cheapest of the greatest flows in a directed network."""

from collections.abc import Mapping
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order

from .._arrays import Array
from .._certificates.exact import exact_sum
from .._certificates.infeasible import check_no_flow
from .._errors import InfeasibleError
from .._input.indices import as_amounts, as_edges
from .._input.limits import MOST_IN_TOTAL, check_size
from .._input.messages import reject
from .._input.numbers import as_weights
from .._input.options import as_count, as_flag
from .._input.vertices import as_vertex_amounts
from .._kernels.csr import target_bits
from .._precision.passes import Passes
from .._precision.scaling import Scale, WeightRange, Weights, as_whole_numbers
from .._progress import Progress
from .network import FlowEngine
from .result import Flow, FlowProblem


def min_cost_max_flow(
    arcs: Any,
    capacity: Any,
    cost: Any,
    source: int,
    sink: int,
    *,
    vertex_capacity: Any = None,
    lower: Any = None,
    exact: bool = False,
    progress: bool = False,
) -> Flow:
    """Send as much as possible from ``source`` to ``sink``, and do so at the least cost.

    Parameters
    ----------
    arcs : array_like of int, shape (m, 2)
        The tail and head of each arc. Parallel arcs and loops are allowed.
    capacity : int, array_like of int of shape (m,), or None
        The most that each arc may carry. None or infinity is "without limit".
    cost : number or array_like, shape (m,)
        The cost of one unit on each arc, of any sign. Cycles of negative cost are filled too.
    source, sink : int
    vertex_capacity : int or array_like of int, shape (n,), optional
        The most that may pass through each vertex, which includes what starts or ends there.
    lower : int or array_like of int, shape (m,), optional
        The least that each arc must carry.
    exact : bool
        For float costs, make ``gap`` 0. Integer costs are always exact.
    progress : bool
        Show a count of the steps taken.

    Returns
    -------
    Flow

    Raises
    ------
    InfeasibleError
        If the lower bounds cannot be met. More must enter its ``barrier`` than can leave.
        Flow leaves through its ``starved`` vertices only as far as their own capacities allow.

    Examples
    --------
    >>> import blossomjit as bj
    >>> flow = bj.min_cost_max_flow([(0, 1), (0, 1), (1, 2)], [2, 2, 3], [5, 1, 0], 0, 2)
    >>> flow, flow.flow
    (Flow(value=3, cost=7), array([1, 2, 3]))
    """
    problem, is_unlimited = _checked_problem(
        arcs, capacity, cost, source, sink, vertex_capacity, lower
    )
    exact = as_flag(exact, "exact")
    with Progress(as_flag(progress, "progress"), 0, "phases") as bar:
        passes = _FlowPasses(problem, bar)
        _, last, gap, stats = passes.solve(passes.span.top, exact)
    for arc in np.flatnonzero(is_unlimited & (last.flows == problem.capacity))[:1]:
        if _is_unbounded(problem, is_unlimited):
            raise ValueError(f"there is no optimum: the flow on arc {arc} could grow without limit")
    cut = _reachable(problem, last.flows, np.array([problem.source]), 0)
    return Flow(problem, last.flows, cut, *passes.potentials(last), gap, exact, stats)


class _FlowPass(NamedTuple):
    chosen: Array
    times: Array
    shift: int
    stats: dict[str, int]
    flows: Array
    potentials: Array
    reduced: Array  # the reduced costs, as the engine had them


class _FlowPasses(Passes[_FlowPass]):
    """Potentials add the same to all flows of one value, so each pass sets all of them aside."""

    def __init__(self, problem: FlowProblem, progress: Progress) -> None:
        self._problem, self._progress = problem, progress
        self._weights, self._doublings = as_whole_numbers(problem.costs)
        self.sense, self.bits = -1, 57 - target_bits(problem.node_count)
        self.span, self.most_uses = WeightRange.of(self._weights, -1), int(problem.capacity.sum())
        self._earlier: list[_FlowPass] = []

    @property
    def weights(self) -> Weights:
        return self._weights

    def first_pass(self, scale: Scale) -> _FlowPass:
        self._earlier = []
        return self._pass(scale.rounded(self._weights, self.span.top), scale.shift)

    def finer_pass(self, scale: Scale, last: _FlowPass) -> _FlowPass:
        self._earlier.append(last)
        cut = self._problem.node_count + 1  # no simple cycle is longer
        return self._pass(
            *self.with_next_bits(-2 * np.clip(last.reduced, -cut, cut), scale, last.shift)
        )

    def potentials(self, last: _FlowPass) -> tuple[Array, int]:
        """Return exact potentials in multiples of 2**-exponent, and that exponent."""
        total = last.potentials
        for earlier in self._earlier:
            total = total + (earlier.potentials.astype(object) << (last.shift - earlier.shift))
        return total, last.shift + self._doublings

    def _pass(self, gains: Array, shift: int) -> _FlowPass:
        problem, (tails, heads) = self._problem, self._problem.arcs.T
        # An arc back to the source, which pays more than any path costs, makes the flow greatest.
        reward = int(np.sort(np.abs(gains))[-problem.node_count :].sum()) + 1
        solution = FlowEngine(
            np.append(tails, problem.sink),
            np.append(heads, problem.source),
            np.append(problem.capacity - problem.lower, problem.capacity.sum() + 1),
            np.append(-gains, -reward),
            problem.net_inflow(problem.lower),
            self._progress,
        ).optimum(int(np.abs(gains).max(initial=0)))
        flows = solution.flows[:-1] + problem.lower
        if solution.unsent.any():
            raise _unmet_lower_bounds(problem, flows, int(solution.flows[-1]))
        reduced = -gains + solution.potentials[tails] - solution.potentials[heads]
        chosen, stats = np.flatnonzero(flows), solution.stats | {"passes": 1}
        return _FlowPass(chosen, flows[chosen], shift, stats, flows, solution.potentials, reduced)


def _reachable(problem: FlowProblem, flows: Array, starts: Array, returned: int | None) -> Array:
    """Mark the nodes that more flow could reach. ``returned`` is the flow back to the source."""
    n, ends = problem.node_count, np.array([[problem.sink, problem.source]])
    links = [
        problem.arcs[flows < problem.capacity],
        problem.arcs[flows > problem.lower, ::-1],
        np.column_stack((np.full(len(starts), n), starts)),
        ends,
        ends[: bool(returned), ::-1],
    ]
    tails, heads = np.concatenate(links).T
    residual = csr_array((np.ones(len(tails), bool), (tails, heads)), shape=(n + 1, n + 1))
    return np.isin(np.arange(n), breadth_first_order(residual, n, return_predecessors=False))


def _unmet_lower_bounds(problem: FlowProblem, flows: Array, returned: int) -> InfeasibleError:
    excess = problem.net_inflow(flows)
    excess[[problem.source, problem.sink]] += returned, -returned
    reached = _reachable(problem, flows, np.flatnonzero(excess > 0), returned)
    entered, left = reached[: problem.vertex_count], reached[-problem.vertex_count :]
    barrier = np.flatnonzero(entered)
    return InfeasibleError(
        f"the lower bounds cannot be met: more must flow into the {len(barrier)} vertices in this "
        "error's barrier than can flow out",
        barrier,
        np.flatnonzero(entered & ~left),
    )._proven_by(partial(check_no_flow, problem))


def _is_unbounded(problem: FlowProblem, is_unlimited: Array) -> bool:
    """Tell whether the unlimited arcs alone hold a path to the sink, or a negative cycle."""
    alone = problem._replace(capacity=1 * is_unlimited, lower=0 * problem.lower)
    passes = _FlowPasses(alone, Progress(False, 0))
    last = passes.solve(passes.span.top, True).last
    return bool(
        alone.net_inflow(last.flows)[problem.sink] or exact_sum(problem.costs, last.flows) < 0
    )


def _checked_problem(
    arcs: Any, capacity: Any, cost: Any, source: int, sink: int, vertex_capacity: Any, lower: Any
) -> tuple[FlowProblem, Array]:
    """Return the network, with vertices split if they have capacities, and its unlimited arcs."""
    source, sink = as_count(source, "source"), as_count(sink, "sink")
    if source == sink:
        raise ValueError(f"source and sink must differ, but both are {source}")
    is_listed = isinstance(vertex_capacity, Mapping) or np.ndim(vertex_capacity)
    arcs, n = as_edges(arcs, len(vertex_capacity) if is_listed else None, "arcs")
    if is_listed and max(source, sink) >= n:
        raise ValueError(f"source and sink must be below {n}, the length of vertex_capacity")
    n, m = max(n, source + 1, sink + 1), len(arcs)
    check_size(n, m, "source or sink")
    costs = as_weights(cost if np.ndim(cost) else [cost] * m, m, "cost")
    most = as_amounts(
        np.inf if capacity is None else capacity, m, "capacity", "arc", unlimited=True
    )
    least = as_amounts(0 if lower is None else lower, m, "lower", "arc")
    reject(least, least > most, "lower", "it must not be above the arc's capacity")
    if vertex_capacity is not None:  # what enters vertex v leaves from node n + v
        through = as_vertex_amounts(vertex_capacity, n, None, "vertex_capacity", unlimited=True)
        arcs = np.concatenate([arcs + np.array([n, 0]), np.arange(n)[:, None] + [0, n]])
        costs = np.concatenate([costs, np.zeros(n, costs.dtype)])
        most, least, sink = (
            np.append(most, through),
            np.append(least, np.zeros(n, np.int64)),
            n + sink,
        )

    # If there is an optimum, one exists in which no arc carries more than all the bounds together.
    is_unlimited = most >= MOST_IN_TOTAL
    bound = sum(most[~is_unlimited].tolist()) + sum(least.tolist()) + 1
    if bound * (1 + int(is_unlimited.sum())) > MOST_IN_TOTAL:
        raise ValueError("the capacities are too large: their sum must be below 2**60")
    most = np.where(is_unlimited, bound, most)
    node_count = n if vertex_capacity is None else 2 * n
    return FlowProblem(arcs, most, least, costs, source, sink, node_count, n, m), is_unlimited
