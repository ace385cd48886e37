"""A flow, with its proof."""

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

    def with_vertex_flows(self, flow: Array) -> Array:
        """Append what passes through each vertex that has a capacity, given what the arcs carry."""
        flows = np.append(flow, np.zeros(len(self.arcs) - self.arc_count, np.int64))
        inflow, n = self.net_inflow(flows), self.vertex_count
        if self.node_count > n:
            inflow[self.source] = -inflow[n + self.source]
            flows[self.arc_count :] = inflow[:n]
        return flows

    def by_node(self, sides: Array) -> Array:
        """Return a value for each node, given those at the entrance and exit of each vertex."""
        require(np.shape(sides) == (self.vertex_count, 2), "the certificate has the wrong shape")
        is_split = self.node_count > self.vertex_count
        require(is_split or np.equal(*sides.T).all(), "a vertex with no capacity has two values")
        return sides.T.ravel()[: self.node_count]


class FlowCertificate(NamedTuple):
    """The whole proof of a `Flow`, in exact numbers.

    Flow arrives at the entrance of a vertex, column 0, and leaves from its exit, column 1. With
    vertex capacities, an arc of cost 0 joins the two. Without, both columns are the same.

    Attributes
    ----------
    cut : ndarray of bool, shape (n, 2)
        It holds the entrance of the source, but not the exit of the sink. The capacity of the arcs
        that leave it, less the lower bounds of those that enter it, is the value of the flow.
    potentials : ndarray of int, shape (n, 2)
        In multiples of ``2**-exponent``. An arc is full if it costs less than the rise in potential
        along it, and at its lower bound if it costs more, but for what ``gap`` allows.
    exponent : int
    """

    cut: Array
    potentials: Array
    exponent: int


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
        The vertices that more flow from the source could reach.
    potentials : ndarray of float, shape (n,)
        A price for each vertex. Flow rises in price by the cost of each arc that is in between its
        bounds.
    certificate : FlowCertificate
        The same two, exactly, and for both sides of a vertex that has a capacity.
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
        self._problem, self._exact, self.stats = problem, exact, stats
        self.flow = frozen(flows[: problem.arc_count])
        self.value, self.cost = self._totals(flows)
        self.gap = 0 if isinstance(self.cost, int) else float(gap)
        potentials = potentials - potentials[problem.source]
        if exponent < 0:
            potentials, exponent = potentials.astype(object) << -exponent, 0
        n = problem.vertex_count
        by_side = (
            frozen(np.column_stack((values[:n], values[-n:]))) for values in (cut, potentials)
        )
        self.certificate = FlowCertificate(next(by_side), next(by_side), exponent)
        self.cut, self.potentials = self._shown()

    def verify(self) -> None:
        """Prove by the cut that the flow is greatest, and by the potentials that it is cheapest.

        Raises
        ------
        CertificateError
            If not. The message names the condition that fails.
        """
        problem = self._problem
        require(np.shape(self.flow) == (problem.arc_count,), "there is not one flow for each arc")
        require(np.asarray(self.flow).dtype.kind in "iu", "a flow is not a whole number")
        flows = problem.with_vertex_flows(self.flow)
        require(
            ((problem.lower <= flows) & (flows <= problem.capacity)).all(),
            "a flow is out of bounds",
        )
        inflow = np.delete(problem.net_inflow(flows), [problem.source, problem.sink])
        require(not inflow.any(), "flow is not conserved at a vertex")
        require(
            (self.value, self.cost) == self._totals(flows), "value or cost does not fit the flow"
        )

        cut, potentials = (problem.by_node(sides) for sides in self.certificate[:2])
        require(
            cut.dtype == bool and all(isinstance(p, int) for p in potentials.tolist()),
            "the certificate is not exact",
        )
        tail_in, head_in = cut[problem.arcs.T]
        require(cut[problem.source] > cut[problem.sink], "the cut misses source or sink")
        room = problem.capacity[tail_in > head_in].sum() - problem.lower[tail_in < head_in].sum()
        require(room == self.value, "the cut allows a greater flow")

        at_tail, at_head = potentials.astype(object)[problem.arcs.T]
        room, above = problem.capacity - problem.lower, flows - problem.lower
        saving = greatest_gain(
            at_tail - at_head, self.certificate.exponent, problem.costs, -1, room, above
        )
        check_gap(saving, self.gap, self._exact or isinstance(self.cost, int), problem.costs, flows)
        is_shown = all(map(np.array_equal, (self.cut, self.potentials), self._shown()))
        require(is_shown, "cut or potentials is not that of the certificate")

    def _repr_html_(self) -> str:
        used = np.flatnonzero(self.flow)
        return html_view(self, ("arc", "flow"), zip(used, self.flow[used], strict=True), len(used))

    def __repr__(self) -> str:
        return f"Flow(value={self.value}, cost={self.cost!r})"

    def _shown(self) -> tuple[Array, Array]:
        cut, potentials, exponent = self.certificate
        return frozen(cut[:, 0].copy()), frozen(nearest_floats(potentials[:, 0], exponent))

    def _totals(self, flows: Array) -> tuple[int, Any]:
        costs, used = self._problem.costs, np.flatnonzero(flows)
        is_whole = costs.dtype.kind == "i" or (
            costs.dtype == object and set(map(type, costs)) <= {int}
        )
        value = int(self._problem.net_inflow(flows)[self._problem.sink])
        return value, total_weight(costs[used], is_whole, flows[used])
