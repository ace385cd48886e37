"""Foreseeing events. Each is checked again when its time comes."""

from collections.abc import Callable
from typing import Any

from ..csr import arc_count, arc_payload, arc_target
from ..forest import is_blossom, member_run
from ..heap import clear_heap, least_priority, pop, push
from ..jit import inlined, kernel
from ..minima import NO_KEY, give_slots, has_slot, least_slot, lower_key, slot_record
from ..prefetch import prefetch
from ..records import NONE, Array
from .duals import next_tight_copy, other_end, radius_of
from .state import IDLE, INNER, LARGEST_DUAL, NEVER, State

EXPAND = NONE  # the detail of any other event is an edge
AUGMENTS, GROWS, EXPANDS, SHRINKS, NOTHING = range(5)  # the order of events at one time
_RANK_BITS = 2
_MOST_PREFETCHES = 32
_MOST_WITHOUT_SLOTS = 8  # members; so few are quicker to read again


@inlined
def ends_trail(vertices: Array, v: int, matched: bool) -> bool:
    """Tell whether an augmenting trail ends on reaching an idle top by this kind of copy."""
    top = vertices[v].top
    if is_blossom(vertices, top):
        return vertices[top].base_edge == NONE
    return v == len(vertices) - 1 or (vertices[v].deficiency > 0 and not matched)


@inlined
def can_augment_now(state: State) -> bool:
    return state.search[0].deadline == state.search[0].clock


@inlined
def take_event(state: State) -> tuple[int, int]:
    """Remove the next event, and move the clock to it. Return its subject and detail."""
    search = state.search[0]
    is_urgent = least_priority(state.events) <= search.clock << _RANK_BITS | GROWS
    if search.end_due > 0 and not is_urgent:
        subject, detail = state.due[search.first_due, 0], state.due[search.first_due, 1]
        search.first_due += 1
        if search.first_due == search.end_due:
            search.first_due = search.end_due = 0
        return subject, detail
    priority, subject, detail = pop(state.events)
    if priority >> _RANK_BITS > search.clock:
        search.clock = priority >> _RANK_BITS
        search.dual_steps += 1
    return subject, detail


@inlined
def clear_events(state: State) -> None:
    search = state.search[0]
    clear_heap(state.events)
    search.deadline, search.first_due, search.end_due = NEVER, 0, 0


@inlined
def event_priority(time: int, rank: int) -> int:
    return min(time, LARGEST_DUAL + 1) << _RANK_BITS | rank


@inlined
def foresee(state: State, u: int, edge: int) -> tuple[int, int]:
    """Return the time and rank of an edge's event. The rank is NOTHING if no heap needs it."""
    search, vertices = state.search[0], state.vertices
    time, matched, _ = next_tight_copy(state, u, edge, False)
    v = other_end(state.edges[edge], u)
    if has_slot(state.minima, v):
        _note_key(state, u, edge, v)
    if time >= search.deadline:
        return time, NOTHING
    if u != v and vertices[vertices[v].top].label != IDLE:
        return time, SHRINKS
    if u != v and ends_trail(vertices, v, matched):
        search.deadline = time
        return time, AUGMENTS
    if time > search.clock or search.end_due == len(state.due):
        return time, GROWS
    state.due[search.end_due, 0], state.due[search.end_due, 1] = u, edge
    search.end_due += 1
    return time, NOTHING


@inlined
def queue_edge(state: State, _: None, u: int, edge: int) -> int:
    """Queue the event of an edge, and return its time."""
    time, rank = foresee(state, u, edge)
    if rank != NOTHING:
        push(state.events, event_priority(time, rank), u, edge)
    return time


def vertex_scanner(
    queue: Callable[[State, Any, int, int], int],
) -> Callable[[State, Any, int], None]:
    """Return the scan for a search that keeps the events of edges by ``queue``, in ``agenda``."""

    @kernel
    def scan_vertex(state: State, agenda: Any, u: int) -> None:
        """Foresee the edges of a labelled vertex; or, for an idle one, those from labelled ones."""
        search, vertices, bits = state.search[0], state.vertices, state.search[0].target_bits
        search.scans += 1
        end = state.starts[u] + arc_count(state.starts, u)
        for position in range(max(end - _MOST_PREFETCHES, end - arc_count(state.starts, u)), end):
            prefetch(vertices, arc_target(state.arcs[position], bits))
            prefetch(state.edges, arc_payload(state.arcs[position], bits))
        is_idle = vertices[vertices[u].top].label == IDLE
        # The last arc, to the ground, may end it all. After it, a hub goes on where it had luck.
        count, back = arc_count(state.starts, u), 0
        for step in range(count):
            arc = state.arcs[end - 1 - back]
            source = int(arc_target(arc, bits)) if is_idle else u
            search.work += 1
            if vertices[vertices[source].top].label != IDLE:
                time = queue(state, agenda, source, arc_payload(arc, bits))
                if time == search.clock and arc_target(arc, bits) == u:
                    return  # a loop makes a blossom, which will be read in any case
            if search.deadline == search.clock:
                if count > _MOST_PREFETCHES and step > 0:
                    state.lucky_arcs[u] = back
                return
            if step == 0 and count > _MOST_PREFETCHES:
                back = state.lucky_arcs[u]
            back = back + 1 if back + 1 < count else 1

    return scan_vertex


@inlined
def take_member(state: State) -> int:
    """Remove and return the next vertex that awaits its scan."""
    scan = state.scans[state.search[0].scan_count - 1]
    u, scan.count = scan.member, scan.count - 1
    scan.member = state.vertices[u].next_member
    state.search[0].scan_count -= scan.count == 0
    return int(u)


@kernel
def queue_top(state: State, top: int) -> None:
    """Queue what a top needs after its label has changed."""
    search, holder = state.search[0], state.vertices[top]
    if holder.label == INNER and is_blossom(state.vertices, top):
        spent_at = holder.radius + state.nodes[holder.node].radius
        push(state.events, event_priority(spent_at, EXPANDS), top, EXPAND)
        queue_edge(state, None, holder.base_vertex, holder.base_edge)
    elif holder.label == IDLE and is_blossom(state.vertices, top) and has_slot(state.minima, top):
        first, count = member_run(state, top)
        slot = state.minima.slots[least_slot(state.minima, first, count)]
        if slot.key < NO_KEY:
            queue_edge(state, None, slot.subject, slot.detail)
    else:
        if holder.label == IDLE and member_run(state, top)[1] > _MOST_WITHOUT_SLOTS:
            _start_keys(state, top)
        queue_members(state, top)
        prefetch(state.arcs, state.starts[top])
    search.work += 1


@inlined
def queue_members(state: State, top: int) -> None:
    scan = state.scans[state.search[0].scan_count]
    scan.member, scan.count = member_run(state, top)
    state.search[0].scan_count += 1


@kernel
def _start_keys(state: State, top: int) -> None:
    """A key is when an edge would be tight if the member still had the radius that it has now.

    The members of one blossom lose radius alike, so their keys stay in the order of the true times.
    """
    v, count = member_run(state, top)
    give_slots(state.minima, state.vertices, v, count)
    for _ in range(count):
        slot_record(state.minima, v).offset = radius_of(state.vertices, v, state.search[0].clock)
        v = int(state.vertices[v].next_member)


@kernel
def _note_key(state: State, u: int, edge: int, v: int) -> None:
    time = next_tight_copy(state, u, edge, True)[0]
    if time < NEVER:
        radius = radius_of(state.vertices, v, state.search[0].clock)
        lower_key(state.minima, v, time + radius - slot_record(state.minima, v).offset, u, edge)
