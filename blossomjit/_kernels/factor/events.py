"""Foreseeing events. Each is checked again when its time comes."""

from ..csr import arc_count, arc_payload, arc_target
from ..heap import clear_heap, least_priority, pop, push
from ..jit import inlined, kernel
from ..prefetch import prefetch
from ..records import NONE, Array
from .duals import is_blossom, next_tight_copy, other_end
from .forest import member_run
from .minima import first_to_reach, give_slots, has_slot, lower_key
from .state import IDLE, INNER, LARGEST_DUAL, NEVER, State

EXPAND = NONE  # the detail of any other event is an edge
_AUGMENTS, _GROWS, _EXPANDS, _SHRINKS = range(4)  # the order of events at one time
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
    return least_priority(state.events) == state.search[0].clock << _RANK_BITS | _AUGMENTS


@inlined
def take_event(state: State) -> tuple[int, int]:
    """Remove the next event, and move the clock to it. Return its subject and detail."""
    search = state.search[0]
    is_urgent = least_priority(state.events) <= search.clock << _RANK_BITS | _GROWS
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
def _queue(state: State, time: int, rank: int, subject: int, detail: int) -> None:
    push(state.events, min(time, LARGEST_DUAL + 1) << _RANK_BITS | rank, subject, detail)


@inlined
def _foresee(state: State, u: int, edge: int) -> bool:
    """Tell whether it is a loop that makes a blossom of ``u`` right now."""
    search, vertices = state.search[0], state.vertices
    time, matched, _ = next_tight_copy(state, u, edge, False)
    v = other_end(state.edges[edge], u)
    if search.slot_count > 0 and has_slot(state, v):
        lower_key(state, u, edge, v)
    if time < search.deadline:
        rank = _GROWS if vertices[vertices[v].top].label == IDLE or u == v else _SHRINKS
        if u != v and rank == _GROWS and ends_trail(vertices, v, matched):
            rank, search.deadline = _AUGMENTS, time
        if rank == _GROWS and time == search.clock and search.end_due < len(state.due):
            state.due[search.end_due, 0], state.due[search.end_due, 1] = u, edge
            search.end_due += 1
        else:
            _queue(state, time, rank, u, edge)
    return u == v and time == search.clock


@kernel
def scan_vertex(state: State, u: int) -> None:
    """Foresee the edges of a labelled vertex; or, for an idle one, those from labelled ones."""
    search, vertices, bits = state.search[0], state.vertices, state.search[0].target_bits
    search.scans += 1
    end = state.starts[u] + arc_count(state.starts, u)
    for position in range(max(end - _MOST_PREFETCHES, end - arc_count(state.starts, u)), end):
        prefetch(vertices, arc_target(state.arcs[position], bits))
        prefetch(state.edges, arc_payload(state.arcs[position], bits))
    is_idle = vertices[vertices[u].top].label == IDLE
    # The last arc, to the ground, may end it all. After it, a hub goes on where it last had luck.
    count, back = arc_count(state.starts, u), 0
    for step in range(count):
        arc = state.arcs[end - 1 - back]
        source = int(arc_target(arc, bits)) if is_idle else u
        search.work += 1
        is_labelled = vertices[vertices[source].top].label != IDLE
        if is_labelled and _foresee(state, source, arc_payload(arc, bits)):
            return  # the blossom will be read in any case
        if search.deadline == search.clock:
            if count > _MOST_PREFETCHES and step > 0:
                state.lucky_arcs[u] = back
            return
        if step == 0 and count > _MOST_PREFETCHES:
            back = state.lucky_arcs[u]
        back = back + 1 if back + 1 < count else 1


@kernel
def queue_top(state: State, top: int) -> None:
    """Queue what a top needs after its label has changed."""
    search, holder = state.search[0], state.vertices[top]
    if holder.label == INNER and is_blossom(state.vertices, top):
        _queue(state, holder.radius + state.nodes[holder.node].radius, _EXPANDS, top, EXPAND)
        _foresee(state, holder.base_vertex, holder.base_edge)
    elif holder.label == IDLE and is_blossom(state.vertices, top) and has_slot(state, top):
        first = state.minima[first_to_reach(state, top)]
        if first.priority < NEVER:
            _foresee(state, first.subject, first.detail)
    else:
        if holder.label == IDLE and member_run(state, top)[1] > _MOST_WITHOUT_SLOTS:
            give_slots(state, top)
        queue_members(state, top)
        prefetch(state.arcs, state.starts[top])
    search.work += 1


@inlined
def queue_members(state: State, top: int) -> None:
    scan = state.scans[state.search[0].scan_count]
    scan.member, scan.count = member_run(state, top)
    state.search[0].scan_count += 1
