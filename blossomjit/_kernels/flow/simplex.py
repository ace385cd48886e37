"""The network simplex method, with block pricing and a strongly feasible spanning tree.

The last node is the root. Every other node starts joined to it by an artificial arc, and these
come last. An arc's reduced cost is cost + potential(tail) - potential(head); it is 0 in the tree.
"""

from typing import NamedTuple

import numpy as np

from ..jit import entry_point, inlined
from ..records import INDEX, NONE, Array, record_type

AT_UPPER, IN_TREE, AT_LOWER = -1, 0, 1
_UNLIMITED = 2**63 - 1

ARC = record_type(cost=np.int64, tail=INDEX, head=INDEX)
LOAD = record_type(flow=np.int64, capacity=np.int64)
NODE = record_type(
    parent=INDEX,
    arc=INDEX,  # to or from the parent
    descendants=INDEX,  # itself included
    first_child=INDEX,
    next_sibling=INDEX,
    previous_sibling=INDEX,
    points_up=np.bool_,  # whether the arc leads to the parent
)


class Network(NamedTuple):
    arcs: Array
    loads: Array
    bounds: Array  # AT_UPPER, IN_TREE or AT_LOWER, for each arc
    nodes: Array
    potentials: Array
    counters: Array  # the next arc to price, and the number of pivots


@entry_point
def plant_artificial_tree(network: Network, supplies: Array, penalty: int) -> None:
    """Send each supply to the root, and each demand from it at the cost ``penalty``."""
    nodes, root = network.nodes, len(supplies)
    nodes[root].parent = nodes[root].first_child = NONE
    nodes[root].descendants = root + 1
    for v in range(root):
        number, points_up = len(network.arcs) - root + v, supplies[v] >= 0
        arc, load = network.arcs[number], network.loads[number]
        arc.tail, arc.head = (v, root) if points_up else (root, v)
        arc.cost = network.potentials[v] = 0 if points_up else penalty
        load.flow, load.capacity = abs(supplies[v]), _UNLIMITED
        network.bounds[number] = IN_TREE
        nodes[v].first_child, nodes[v].descendants = NONE, 1
        _attach(nodes, v, root, number, points_up)


@entry_point
def run_simplex(network: Network, block: int, budget: int) -> bool:
    """Do about ``budget`` more work, and tell whether the flow is optimal."""
    while budget > 0:
        entering, priced = _most_violating_in_a_block(network, block)
        if entering < 0:
            return True
        budget -= priced + _pivot(network, entering)
        network.counters[1] += 1
    return False


@inlined
def _most_violating_in_a_block(network: Network, block: int) -> tuple[int, int]:
    arcs, potentials = network.arcs, network.potentials
    best, worst, priced, first = -1, 0, 0, network.counters[0]
    while best < 0 and priced < len(arcs):
        end = min(first + block, len(arcs))
        for position in range(first, end):
            arc, bound = arcs[np.uint64(position)], network.bounds[np.uint64(position)]
            violation = bound * (arc.cost + potentials[arc.tail] - potentials[arc.head])
            if violation < worst:
                best, worst = position, violation
        priced += end - first
        first = end if end < len(arcs) else 0
    network.counters[0] = first
    return best, priced


@inlined
def _pivot(network: Network, entering: int) -> int:
    """Push flow round the cycle of an arc, and swap it for a blocking one. Return the work."""
    nodes, loads, arc = network.nodes, network.loads, network.arcs[entering]
    direction = network.bounds[entering]
    start, end = (arc.tail, arc.head) if direction == AT_LOWER else (arc.head, arc.tail)

    # Flow goes down from the apex to start, across, and up from end. Of the blocking arcs, the
    # last in that order leaves, which keeps the tree strongly feasible and rules out cycling.
    down, up, work = start, end, 0
    down_room = up_room = _UNLIMITED
    down_block = up_block = start
    while down != up:
        work += 4
        if nodes[down].descendants < nodes[up].descendants:
            room = _room(network, down, False)
            if room < down_room:
                down_room, down_block = room, down
            down = nodes[down].parent
        else:
            room = _room(network, up, True)
            if room <= up_room:
                up_room, up_block = room, up
            up = nodes[up].parent
    apex, amount = down, min(down_room, loads[entering].capacity, up_room)
    if amount > 0:
        loads[entering].flow += direction * amount
        for v, change in ((start, -amount), (end, amount)):
            while v != apex:
                loads[nodes[v].arc].flow += change if nodes[v].points_up else -change
                v = nodes[v].parent

    if up_room == amount:
        return work + _rehang(network, up_block, end, start, apex, entering)
    if loads[entering].capacity == amount:
        network.bounds[entering] = -direction
        return work
    return work + _rehang(network, down_block, start, end, apex, entering)


@inlined
def _room(network: Network, v: int, upwards: bool) -> int:
    load = network.loads[network.nodes[v].arc]
    return load.capacity - load.flow if network.nodes[v].points_up == upwards else load.flow


@inlined
def _rehang(network: Network, cut: int, inside: int, outside: int, apex: int, entering: int) -> int:
    """Move the subtree of ``cut``, rooted anew at ``inside``, to hang from ``outside``."""
    nodes, arc = network.nodes, network.arcs[entering]
    leaving, moved = nodes[cut].arc, int(nodes[cut].descendants)
    network.bounds[leaving] = AT_LOWER if network.loads[leaving].flow == 0 else AT_UPPER
    network.bounds[entering] = IN_TREE
    _add_descendants(nodes, nodes[cut].parent, apex, -moved)
    _add_descendants(nodes, outside, apex, moved)

    v, parent, link, points_up, left_behind = inside, outside, entering, arc.tail == inside, 0
    while parent != cut:
        node = nodes[v]
        old_parent, old_link, old_points_up = int(node.parent), int(node.arc), node.points_up
        node.descendants, left_behind = moved - left_behind, int(node.descendants)
        _detach(nodes, v)
        _attach(nodes, v, parent, link, points_up)
        v, parent, link, points_up = old_parent, v, old_link, not old_points_up

    reduced = arc.cost + network.potentials[arc.tail] - network.potentials[arc.head]
    _shift_subtree(network, inside, -reduced if arc.tail == inside else reduced)
    return 4 * moved


@inlined
def _add_descendants(nodes: Array, v: int, apex: int, change: int) -> None:
    while v != apex:
        nodes[v].descendants = int(nodes[v].descendants) + change
        v = nodes[v].parent


@inlined
def _shift_subtree(network: Network, top: int, shift: int) -> None:
    nodes, v = network.nodes, INDEX(top)
    while True:
        network.potentials[v] += shift
        if nodes[v].first_child != NONE:
            v = nodes[v].first_child
            continue
        while v != top and nodes[v].next_sibling == NONE:
            v = nodes[v].parent
        if v == top:
            return
        v = nodes[v].next_sibling


@inlined
def _detach(nodes: Array, v: int) -> None:
    node = nodes[v]
    if node.previous_sibling == NONE:
        nodes[node.parent].first_child = node.next_sibling
    else:
        nodes[node.previous_sibling].next_sibling = node.next_sibling
    if node.next_sibling != NONE:
        nodes[node.next_sibling].previous_sibling = node.previous_sibling


@inlined
def _attach(nodes: Array, v: int, parent: int, arc: int, points_up: bool) -> None:
    node = nodes[v]
    node.parent, node.arc, node.points_up = parent, arc, points_up
    node.previous_sibling, node.next_sibling = NONE, nodes[parent].first_child
    if node.next_sibling != NONE:
        nodes[node.next_sibling].previous_sibling = v
    nodes[parent].first_child = v
