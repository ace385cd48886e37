"""A flow, with its proof."""

from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from .._arrays import Array, HoldsFrozenArrays, frozen
from .._certificates.degrees import greatest_gain
from .._certificates.exact import nearest_floats, total_weight
from .._certificates.layers import require
from .._certificates.matching import check_gap
from .._html import html_view


class FlowProblem(NamedTuple):
    """With vertex capacities, vertex v is an arc from node v to node n + v, after the others."""

    arcs: Array
    capacity: Array
    lower: Array
    costs: Array
    source: int
    sink: int
    node_count: int
    vertex_count: int
    arc_count: int

    def net_inflow(self, flows: Array) -> Array:
        inflow = np.zeros(self.node_count, np.int64)
        np.add.at(inflow, self.arcs[:, 1], flows)
        np.subtract.at(inflow, self.arcs[:, 0], flows)
        return inflow


class Flow(HoldsFrozenArrays):
    """A greatest flow of least cost. The arrays are read-only.

    Attributes
    ----------
    flow : ndarray of int, shape (m,)
        What each arc carries.
    value : int
        What reaches the sink.
    cost : int or float
        The total cost: exact for integers, and the nearest float to the exact sum otherwise.
    gap, stats
        As for a `Matching`.
    cut : ndarray of bool, shape (n,)
        The vertices that more flow from the source could reach. The arcs that leave them, or the
        vertices that those arcs leave from, are full.
    """

    def __init__(
        self,
        problem: FlowProblem,
        flows: Array,
        cut: Array,
        potentials: Array,
        exponent: int,
        gap: float,
        exact: bool,
        stats: dict[str, int],
    ) -> None:
        self._problem, self._cut, self._exact = problem, cut, exact
        self._potentials, self._exponent = potentials, exponent
        self.flow, self._through = frozen(flows[: problem.arc_count]), flows[problem.arc_count :]
        self.value, self.cost = self._totals(flows)
        self.cut, self.stats = frozen(cut[: problem.vertex_count].copy()), stats
        self.gap = 0 if isinstance(self.cost, int) else float(gap)

    @cached_property
    def potentials(self) -> Array:
        """A price for each vertex, as floats. Flow rises in price by the cost of each free arc."""
        relative = self._potentials - self._potentials[self._problem.source]
        return frozen(nearest_floats(relative[: self._problem.vertex_count], self._exponent))

    def verify(self) -> None:
        """Prove by the cut that the flow is greatest, and by the potentials that it is cheapest.

        Raises
        ------
        CertificateError
            If not. The message names the condition that fails.
        """
        problem, flows = self._problem, np.concatenate([self.flow, self._through])
        require(flows.shape == problem.capacity.shape, "there is not one flow for each arc")
        require(
            ((problem.lower <= flows) & (flows <= problem.capacity)).all(),
            "a flow is out of bounds",
        )
        inflow = np.delete(problem.net_inflow(flows), [problem.source, problem.sink])
        require(not inflow.any(), "flow is not conserved at a vertex")
        require(
            (self.value, self.cost) == self._totals(flows), "value or cost does not fit the flow"
        )

        tail_in, head_in = self._cut[problem.arcs.T]
        require(
            self._cut[problem.source] > self._cut[problem.sink], "the cut misses source or sink"
        )
        room = problem.capacity[tail_in > head_in].sum() - problem.lower[tail_in < head_in].sum()
        require(room == self.value, "the cut allows a greater flow")

        at_tail, at_head = self._potentials.astype(object)[problem.arcs.T]
        room, above = problem.capacity - problem.lower, flows - problem.lower
        saving = greatest_gain(at_tail - at_head, self._exponent, problem.costs, -1, room, above)
        check_gap(saving, self.gap, self._exact or isinstance(self.cost, int), problem.costs, flows)

    def _repr_html_(self) -> str:
        used = np.flatnonzero(self.flow)
        return html_view(self, ("arc", "flow"), zip(used, self.flow[used], strict=True), len(used))

    def __repr__(self) -> str:
        return f"Flow(value={self.value}, cost={self.cost!r})"

    def _totals(self, flows: Array) -> tuple[int, Any]:
        costs, used = self._problem.costs, np.flatnonzero(flows)
        is_whole = costs.dtype.kind == "i" or (
            costs.dtype == object and set(map(type, costs)) <= {int}
        )
        value = int(self._problem.net_inflow(flows)[self._problem.sink])
        return value, total_weight(costs[used], is_whole, flows[used])
