"""What Gabow's search keeps beside the arrays of an engine. Each search starts it afresh.

An outer top, or an atom, has one node in the supporting tree. An inner blossom has a chain of
them: one for each top that would stay in the search tree if it were opened all the way down. So an
expansion finds its nodes in place.
"""

from typing import NamedTuple

import numpy as np

from ..jit import inlined
from ..minima import Minima
from ..records import INDEX, Array, record_type, signed
from .fibonacci import FibonacciHeap, allocate_fibonacci, clear_offers
from .merging import Merging, allocate_merging, clear_merging

COUNTERS = ("gabow_searches",)
TOTALS = record_type(
    # For matchings, the first event that would end the search: an edge, or a vertex and NONE.
    deadline=np.int64,
    end_source=np.int64,
    end_target=np.int64,
    steps=np.int64,  # members of inner blossoms that were traced
    gabow_searches=np.int64,
)


class Agenda(NamedTuple):
    totals: Array
    reaches: FibonacciHeap  # the first edge to each idle top, at its representative
    merging: Merging
    minima: Minima
    node_of: Array  # of an outer representative, or of a vertex on the chain of an inner top
    traced_in: Array  # the search in which the ways through its blossom were last worked out
    ways: Array  # two rows, which each engine fills in when it traces a blossom
    stack: Array  # two rows of scratch


def allocate_agenda(n: int, node_count: int, edge_offers: int, minima: Minima) -> Agenda:
    """A search may call ``add_edge`` ``edge_offers`` times. Untouched pages cost nothing."""
    return Agenda(
        np.zeros(1, TOTALS),
        allocate_fibonacci(n),
        allocate_merging(n, edge_offers),
        minima,
        np.empty(n, INDEX),
        np.zeros(n, np.int64),
        np.empty((2, n), np.int64),
        np.empty((2, node_count), np.int32),
    )


def most_capped_work(n: int, arc_count: int) -> int:
    """Return how much an engine's own search, at O(log n) a step, may do within Gabow's bound."""
    return n + arc_count // max(1, n.bit_length())


@inlined
def begin_search(agenda: Agenda) -> None:
    agenda.totals[0].gabow_searches += 1
    clear_offers(agenda.reaches)
    clear_merging(agenda.merging)


@inlined
def claim_tracing(agenda: Agenda, vertices: Array, first: int, count: int) -> bool:
    """Tell whether a run of members has yet to be traced in this search, and mark it as done.

    No base moves during a search, so what was traced for a blossom holds for those inside it.
    """
    totals, v = agenda.totals[0], first
    if count == 1 or agenda.traced_in[first] == totals.gabow_searches:
        return False
    for _ in range(count):
        agenda.traced_in[v], v = totals.gabow_searches, signed(vertices[v].next_member)
    totals.steps += count
    return True
