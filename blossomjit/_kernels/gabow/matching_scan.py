"""Reading arcs for Gabow's search of a matching, in O(1) each."""

from ..csr import arc_payload, arc_target
from ..forest import member_run
from ..jit import inlined, kernel
from ..minima import NO_KEY, give_slots, has_slot, least_slot, lower_key, slot_record
from ..prefetch import prefetch
from ..records import NONE, signed
from ..weighted.duals import outer_reach, vertex_dual
from ..weighted.events import GROWS, SHRINKS, event_priority, queue_key
from ..weighted.scan import begin_reading
from ..weighted.state import IDLE, OUTER, State
from .agenda import Agenda
from .fibonacci import offer
from .merging import add_edge


@inlined
def scan_outer_vertex(state: State, agenda: Agenda, u: int) -> None:
    """Offer what the edges of an outer vertex will cause before the search ends."""
    search, vertices, totals = state.search[0], state.vertices, agenda.totals[0]
    first_arc, end_arc = begin_reading(state, u)
    search.scans += 1
    own_top, reach, clock = vertices[u].top, outer_reach(vertices, u), search.clock
    if reach - search.floor < totals.deadline:
        totals.deadline, totals.end_source, totals.end_target = reach - search.floor, u, NONE

    for position in range(first_arc, end_arc):
        v = arc_target(state.arcs[position], search.target_bits)
        far_top = vertices[v].top
        top, weight = vertices[far_top], 2 * arc_payload(state.arcs[position], search.target_bits)
        time = reach - weight + vertex_dual(vertices, v, clock)  # for an inner top, if it went idle
        if top.label == OUTER:
            time = (time + clock) >> 1  # both ends move
        if far_top == own_top or time >= totals.deadline:
            continue
        if top.label == OUTER and top.tree == vertices[own_top].tree:
            near, far = agenda.node_of[own_top], agenda.node_of[far_top]
            add_edge(agenda.merging, near, far, event_priority(time, SHRINKS), u, v)
        elif top.label == OUTER or top.mate == NONE:
            totals.deadline, totals.end_source, totals.end_target = time, u, v
            if time == clock:
                return
        else:
            if has_slot(agenda.minima, v):
                key = reach - weight + slot_record(agenda.minima, v).offset
                lower_key(agenda.minima, v, key, u, v)
            if top.label == IDLE:
                _offer_reach(state, agenda, u, v, time)


@kernel
def foresee_idle_top(state: State, agenda: Agenda, top: int) -> None:
    """Offer the first edge to a top that an expansion has left idle."""
    first, count = member_run(state, top)
    if not has_slot(agenda.minima, top):
        give_slots(agenda.minima, state.vertices, first, count)
        v = first
        for _ in range(count):
            _start_key(state, agenda, v)
            v = signed(state.vertices[v].next_member)
    slot = agenda.minima.slots[least_slot(agenda.minima, first, count)]
    if slot.key < NO_KEY:
        time = slot.key - slot.offset + vertex_dual(state.vertices, slot.vertex, 0)
        if time < agenda.totals[0].deadline:
            _offer_reach(state, agenda, slot.subject, slot.vertex, time)


@inlined
def _start_key(state: State, agenda: Agenda, v: int) -> None:
    """A key is when an edge would be tight if the vertex kept the dual that it has now."""
    vertices, bits = state.vertices, state.search[0].target_bits
    dual = slot_record(agenda.minima, v).offset = vertex_dual(vertices, v, 0)
    first_arc, end_arc = begin_reading(state, v)
    for position in range(first_arc, end_arc):
        u = arc_target(state.arcs[position], bits)
        if vertices[vertices[u].top].label == OUTER:
            key = outer_reach(vertices, u) - 2 * arc_payload(state.arcs[position], bits) + dual
            lower_key(agenda.minima, v, key, u, v)


@inlined
def _offer_reach(state: State, agenda: Agenda, u: int, v: int, time: int) -> None:
    """An edge that is tight already waits in the ring, so that the tree grows breadth-first."""
    top = state.vertices[v].top
    if time > state.search[0].clock:
        offer(agenda.reaches, top, event_priority(time, GROWS), u, v)
    else:
        state.vertices[v].key_source = u
        queue_key(state, v, time, False)
        prefetch(agenda.reaches.items, top)
