"""The tight copies between the tops, on which blocking trails run. No tree may be alive.

There a blossom acts as a vertex of degree 1: its base edge counts as matched, and no other.
"""

import numpy as np

from ..forest import is_blossom
from ..jit import entry_point
from ..records import Array, record_type
from .duals import centre_of, copy_slack, is_base_copy, radius_of
from .forest import open_blossom
from .state import State

TIGHT = record_type(edge=np.int64, copies=np.int64, matched_at_u=np.bool_, matched_at_v=np.bool_)


@entry_point
def list_tight_copies(state: State, edge_count: int, rows: Array) -> int:
    """Open the tops of dual 0, list the tight copies of the first edges, and count the rows.

    Only the matched copies of an edge of positive weight count, and the unmatched ones of others.
    """
    vertices, count = state.vertices, 0
    for v in range(len(vertices)):
        while is_blossom(vertices, vertices[v].top):
            top = vertices[vertices[v].top]
            if top.radius + state.nodes[top.node].radius > 0:
                break
            open_blossom(state, vertices[v].top)
    for edge in range(edge_count):
        record = state.edges[edge]
        near, far, matched = vertices[record.u].top, vertices[record.v].top, record.weight > 0
        if near == far and is_blossom(vertices, near):
            continue
        excess = centre_of(vertices, record.u, 0) + centre_of(vertices, record.v, 0) - record.weight
        radii = radius_of(vertices, record.u, 0), radius_of(vertices, record.v, 0)
        at_near = is_base_copy(vertices, near, edge, matched)
        at_far = is_base_copy(vertices, far, edge, matched)
        left = record.count if matched else record.capacity - record.count
        while left > 0:  # the base copy, then the plain ones
            copies = 1 if at_near or at_far else left
            if copy_slack(excess, matched, radii, (at_near, at_far)) == 0:
                rows[count].edge, rows[count].copies = edge, copies
                rows[count].matched_at_u = at_near if is_blossom(vertices, near) else matched
                rows[count].matched_at_v = at_far if is_blossom(vertices, far) else matched
                count += 1
            left, at_near, at_far = left - copies, False, False
    return count
