"""The first edge to reach each part of a blossom, so that an expansion need not read its parts.

When an expansion leaves a large blossom idle, its members get consecutive *slots*, and its edges
are read once. Any blossom inside it is then a range of slots. A tree of minima over the slots
gives the edge that would reach that range first, in O(log n).

A *key* is the time at which an edge would be tight if the member had its first radius. Members of
one blossom have all lost the same radius since, so their keys are in the order of the true times.
Leaf n + slot holds that slot's least key, and node k the lesser of nodes 2k and 2k + 1.
"""

from ..jit import inlined, kernel
from .duals import next_tight_copy, radius_of
from .forest import member_run
from .state import NEVER, State


@inlined
def has_slot(state: State, v: int) -> bool:
    slot = state.vertices[v].slot
    return slot < state.search[0].slot_count and state.slots[slot].vertex == v


@kernel
def give_slots(state: State, top: int) -> None:
    """Every edge of the members must be foreseen next."""
    search, vertices = state.search[0], state.vertices
    v, count = member_run(state, top)
    for slot in range(search.slot_count, search.slot_count + count):
        vertices[v].slot, state.slots[slot].vertex = slot, v
        state.slots[slot].first_radius = radius_of(vertices, v, search.clock)
        v = int(vertices[v].next_member)
    low = len(vertices) + search.slot_count
    high, search.slot_count = low + count, search.slot_count + count
    while low < high:  # only the nodes that lie within the range are ever read for it
        for node in range(low, high):
            state.minima[node].priority = NEVER
        low, high = (low + 1) >> 1, high >> 1


@kernel
def lower_key(state: State, u: int, edge: int, v: int) -> None:
    """Take note of an edge from a labelled vertex to one that has a slot."""
    time, slot = next_tight_copy(state, u, edge, True)[0], state.vertices[v].slot
    if time == NEVER:
        return
    key = (
        time + radius_of(state.vertices, v, state.search[0].clock) - state.slots[slot].first_radius
    )
    node = len(state.vertices) + slot
    while node > 0 and key < state.minima[node].priority:
        entry = state.minima[node]
        entry.priority, entry.subject, entry.detail = key, u, edge
        node >>= 1


@kernel
def first_to_reach(state: State, top: int) -> int:
    """Return the node that holds the least key of a top whose members have slots."""
    first, count = member_run(state, top)
    minima, low = state.minima, len(state.vertices) + state.vertices[first].slot
    best, high = low, low + count
    while low < high:
        for node in (low if low & 1 else best, high - 1 if high & 1 else best):
            best = node if minima[node].priority < minima[best].priority else best
        low, high = (low + 1) >> 1, high >> 1
    return best
