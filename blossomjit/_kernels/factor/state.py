"""The arrays of the f-factor engine.

An edge stands for ``capacity`` copies, of which ``count`` are matched. The last vertex is the
*ground*: its degree is free and its dual is 0, so edges to it turn exact degrees into ranges.

Duals are doubled. Gabow's y and z are kept as a *centre*, y + Z/2, and a *radius*, Z/2, where Z
sums z over the blossoms around a vertex. An atom moves its centre; a blossom, its members' radii.
An *atom* is a vertex outside all blossoms. For *tops*, see ../forest.py.
"""

from typing import NamedTuple

import numpy as np

from ..forest import MEMBER_FIELDS, NODE_FIELDS, POOL_FIELDS
from ..heap import allocate_heap
from ..minima import Minima, allocate_minima
from ..records import INDEX, Array, record_type

OUTER, IDLE, INNER = -1, 0, 1
LARGEST_DUAL = 2**59  # the search stops rather than pass this, so no sum overflows
NEVER = 2**62

EDGE = record_type(weight=np.int64, count=np.int64, capacity=np.int64, u=INDEX, v=INDEX)

VERTEX = record_type(
    centre=np.int64,  # of an atom: centre + label * clock
    radius=np.int64,  # of a blossom's representative: radius - label * clock; else, above that
    deficiency=np.int64,  # inside a blossom, only the base of one with no base edge has any
    **MEMBER_FIELDS,
    base_edge=INDEX,  # top blossom: the copy that leaves from base_vertex, or NONE
    base_vertex=INDEX,
    entry_edge=INDEX,  # labelled top: the copy that it hangs from, or NONE at the root
    entry_target=INDEX,  # ... and the member at which that arrives
    label=np.int8,
    base_matched=np.bool_,  # a deficiency counts as a matched copy; if so, the blossom is light
    entry_matched=np.bool_,
    is_listed=np.bool_,  # in ``labelled``
    marked=np.bool_,
)

NODE = record_type(
    radius=np.int64,  # z/2; at top level, less the radius of the representative
    **NODE_FIELDS,
    link_edge=INDEX,  # the copy that leads to the next sibling
    # Augmenting changes only the base edge of a top. The cycle still fits an earlier base, in here.
    fitted_child=INDEX,
    fitted_matched=np.bool_,
    link_matched=np.bool_,
    base_is_next=np.bool_,  # a child blossom's base edge is its link to the next, or the previous
)

SCAN = record_type(member=INDEX, count=INDEX)

COUNTERS = ("searches", "scans", "grows", "shrinks", "expansions", "dual_steps", "abandoned_trees")

SEARCH = record_type(
    target_bits=np.int64,
    missing=np.int64,  # the sum of the deficiencies
    clock=np.int64,
    deadline=np.int64,  # the tree is sure to have augmented by then
    labelled_count=np.int64,  # 0 between searches
    scan_count=np.int64,
    first_due=np.int64,  # due[first_due:end_due] is a first-in, first-out queue
    end_due=np.int64,
    cap=np.int64,  # the work after which a tree is abandoned to the next lap
    work=np.int64,
    abandon_at=np.int64,
    wasted=np.int64,  # by the abandoned trees of this lap
    next_root=np.int64,
    **POOL_FIELDS,
    step_room=np.int64,
    event_limit=np.int64,
    overflowed=np.int64,
    **dict.fromkeys(COUNTERS, np.int64),
)


class State(NamedTuple):
    search: Array
    starts: Array
    arcs: Array  # their payload is the edge
    edges: Array
    vertices: Array
    nodes: Array
    events: Array
    due: Array  # edges that can grow the tree now, so that it grows breadth-first through ties
    scans: Array
    labelled: Array  # each vertex that has been a labelled top in this search, once
    minima: Minima  # the first edges to reach the parts of opened blossoms
    lucky_arcs: Array  # of a hub, counted from its last: the arc that last ended a search


def allocate_state(starts: Array, arcs: Array, edges: Array) -> State:
    n = len(starts) - 1
    return State(
        np.zeros(1, SEARCH),
        starts,
        arcs,
        edges,
        np.zeros(n, VERTEX),
        np.empty(3 * n, NODE),  # a cycle may be a loop, or two copies of one edge
        allocate_heap(2 * n + 256),
        np.empty((2 * n, 2), INDEX),
        np.empty(2 * n, SCAN),
        np.empty(n, INDEX),
        allocate_minima(n),
        np.zeros(n, np.int64),
    )
