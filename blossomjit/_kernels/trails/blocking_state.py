"""The arrays of a phase of Gabow's blocking trails.

The depth-first tree has a *node* for each copy of an edge that it follows, so a vertex may occur
many times. A *visit* is an alternating trail from the root that ends at a node. Visit 2k arrives at
node k by its own arc. Visit 2k + 1 runs up that arc to the parent, once a blossom allows it.
"""

from typing import NamedTuple

import numpy as np

from ..records import INDEX, Array, record_type
from ..sets import SET_FIELDS

NODE = record_type(
    vertex=INDEX,
    edge=INDEX,  # the arc from its parent, or NONE at a root
    parent=INDEX,
    parent_visit=INDEX,  # the visit there that followed the arc
    # Visit 2k + 1 is the trail of near_visit, and then that of far_visit backwards.
    near_visit=INDEX,
    far_visit=INDEX,
    **SET_FIELDS,  # a blossom's base is its highest node
    matched=np.bool_,  # the kind of the arc; a root counts as matched
    in_blossom=np.bool_,
)

VERTEX = record_type(
    deficiency=np.int64,
    first_returned=INDEX,  # a queue of the finished visits that a blossom step may use
    last_returned=INDEX,
    blossom_node=INDEX,  # its latest node that is in a blossom, or NONE
    has_returned=np.bool_,
    returned_matched=np.bool_,  # the kind of the first visit that finished
)

COUNTERS = ("phases", "augmentations", "grows", "blossoms", "skew_blossoms", "incomplete_blossoms")

PHASE = record_type(
    target_bits=np.int64,
    root=np.int64,
    depth=np.int64,
    node_count=np.int64,
    blossoms_before_search=np.int64,
    **dict.fromkeys(COUNTERS, np.int64),
)


class State(NamedTuple):
    phase: Array
    starts: Array
    arcs: Array  # their payload is the edge
    counts: Array
    unused: Array  # (m, 2): unmatched and matched copies that this phase has not followed
    vertices: Array
    cursors: Array  # (n, 2): the next arc to try, for each kind
    ways: Array  # (n, 2): for a vertex in a blossom, a visit there of each kind
    nodes: Array
    next_returned: Array  # for each visit
    stack: Array  # of unfinished visits


def allocate_state(starts: Array, arcs: Array, counts: Array, copies: int) -> State:
    """``copies`` bounds those on offer in a phase. Each root also ends one search, or a copy."""
    n = len(starts) - 1
    room = 2 * copies + n + 1
    return State(
        np.zeros(1, PHASE),
        starts,
        arcs,
        counts,
        np.empty((len(counts), 2), np.int8),
        np.zeros(n, VERTEX),
        np.empty((n, 2), INDEX),
        np.empty((n, 2), INDEX),
        np.empty(room, NODE),
        np.empty(2 * room, INDEX),
        np.empty(2 * room + 2, INDEX),
    )
