"""The arrays of the cardinality engine. Blossoms are sets in a union-find structure."""

from typing import NamedTuple

import numpy as np

from ..records import INDEX, Array, empty_aligned, record_type
from ..sets import SET_FIELDS

IDLE, OUTER, INNER = range(3)

VERTEX = record_type(  # two to a cache line
    mate=INDEX,  # or NONE
    root=INDEX,  # labelled: the root of its tree; the tree is spent once that is matched
    # Outer: how its even path to the root begins. For a vertex that grew as outer, source is the
    # outer vertex two levels up and target is NONE. For one that was inner, they are the ends of
    # the edge that closed its blossom.
    source=INDEX,
    target=INDEX,
    visit=INDEX,  # the last search for a common ancestor that passed here
    **SET_FIELDS,
    label=np.int8,
)

COUNTERS = ("scans", "arcs", "grows", "shrinks", "augmentations", "phases")

SEARCH = record_type(
    target_bits=np.int64,
    pairs=np.int64,
    most_added=np.int64,  # the search stops after this many augmentations
    first_queued=np.int64,  # queue[first_queued:end_queued] are outer vertices to be scanned
    end_queued=np.int64,
    spent_count=np.int64,  # spent lists the roots matched in this phase, and then their trees
    live_trees=np.int64,
    visit=np.int64,
    **dict.fromkeys(COUNTERS, np.int64),
)


class State(NamedTuple):
    search: Array  # one SEARCH record
    starts: Array
    arcs: Array
    vertices: Array
    queue: Array
    spent: Array
    stack: Array  # scratch


def allocate_state(starts: Array, arcs: Array) -> State:
    n = len(starts) - 1
    return State(
        np.zeros(1, SEARCH),
        starts,
        arcs,
        empty_aligned(n, VERTEX),
        np.empty(n, INDEX),
        np.empty(n, INDEX),
        np.empty(2 * n + 2, INDEX),
    )
