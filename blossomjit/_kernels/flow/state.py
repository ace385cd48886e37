"""The residual network of the cost-scaling engine.

An arc's *reduced cost* is cost + potential(tail) - potential(head). A flow is *ε-optimal* if no arc
with room has a reduced cost below -ε, and an arc with room is *admissible* if it is below 0.
"""

from typing import NamedTuple

import numpy as np

from ..csr import arc_payload, arc_target, build_incidence, target_bits
from ..jit import entry_point, inlined
from ..records import INDEX, Array, empty_aligned, record_type

ARC = record_type(cost=np.int64, room=np.int64, head=INDEX, reverse=INDEX)
NODE = record_type(
    excess=np.int64,
    current=INDEX,  # the search for an admissible arc goes on from here
    rank=np.int32,  # in a global update: by how many ε the potential must fall
    next_in_bucket=INDEX,
    previous_in_bucket=INDEX,
    is_queued=np.bool_,
)

COUNTERS = ("phases", "relabels", "global_updates")
SCALING = record_type(
    epsilon_bits=np.int64,  # ε is 2 to this power
    first_queued=np.int64,  # the queue is a ring
    queued_count=np.int64,
    work=np.int64,
    between_updates=np.int64,
    update_at=np.int64,  # the work at which the next global update is due
    **dict.fromkeys(COUNTERS, np.int64),
)


class Network(NamedTuple):
    scaling: Array
    starts: Array
    arcs: Array
    nodes: Array
    potentials: Array
    queue: Array
    buckets: Array  # the first node of each rank


def build_network(
    ends: Array, capacity: Array, costs: Array, supplies: Array
) -> tuple[Network, Array]:
    """Return a network with no flow, and the position of each arc in it. There are no loops."""
    n, m = len(supplies), len(ends)
    starts, incidence = build_incidence(n, ends, np.ones(m, bool))
    network = Network(
        np.zeros(1, SCALING),
        starts,
        empty_aligned(2 * m, ARC),
        np.zeros(n, NODE),
        np.zeros(n, np.int64),
        np.empty(n, INDEX),
        np.empty(min(4 * n + 2, 2**31 - 1), INDEX),
    )
    network.nodes["excess"], positions = supplies, np.empty((m, 2), INDEX)
    _fill_arcs(network, incidence, target_bits(n), ends, capacity, costs, positions)
    return network, positions[:, 0]


@entry_point
def _fill_arcs(
    network: Network,
    incidence: Array,
    bits: int,
    ends: Array,
    capacity: Array,
    costs: Array,
    positions: Array,
) -> None:
    for position in range(len(network.arcs)):
        arc, row = network.arcs[position], arc_payload(incidence[position], bits)
        arc.head = arc_target(incidence[position], bits)
        is_forward = arc.head == ends[row, 1]
        arc.cost, arc.room = (costs[row], capacity[row]) if is_forward else (-costs[row], 0)
        positions[row, 1 - is_forward] = position
    for row in range(len(positions)):
        forward, backward = positions[row, 0], positions[row, 1]
        network.arcs[forward].reverse, network.arcs[backward].reverse = backward, forward


@inlined
def enqueue(network: Network, v: int) -> None:
    scaling, queue = network.scaling[0], network.queue
    if not network.nodes[v].is_queued:
        place = scaling.first_queued + scaling.queued_count
        queue[place - len(queue) if place >= len(queue) else place] = v
        network.nodes[v].is_queued = True
        scaling.queued_count += 1


@inlined
def dequeue(network: Network) -> int:
    scaling = network.scaling[0]
    v = network.queue[scaling.first_queued]
    scaling.first_queued = (scaling.first_queued + 1) * (
        scaling.first_queued + 1 < len(network.queue)
    )
    scaling.queued_count -= 1
    network.nodes[v].is_queued = False
    return v
