"""Lazy duals, and when each copy of an edge becomes tight.

The slack of a copy is s * (centre(u) + centre(v) - weight) - radius(u) - radius(v), where s is 1 if
it is unmatched and -1 if it is matched. At an end where the copy is the base edge, the radius is
added instead. That is Gabow's yz(e) - w(e), with I(B) the matched edges at B and its base edge
toggled. A copy is *eligible* at an end if that end makes its slack fall.
"""

from ..forest import is_blossom
from ..jit import inlined
from ..records import Array, Record
from .state import NEVER, State


@inlined
def other_end(edge: Record, end: int) -> int:
    return edge.u ^ edge.v ^ end


@inlined
def centre_of(vertices: Array, v: int, clock: int) -> int:
    top = vertices[v].top
    return vertices[v].centre + (0 if is_blossom(vertices, top) else vertices[top].label * clock)


@inlined
def radius_of(vertices: Array, v: int, clock: int) -> int:
    top = vertices[v].top
    if not is_blossom(vertices, top):
        return 0
    return vertices[top].radius - vertices[top].label * clock + (v != top) * vertices[v].radius


@inlined
def set_label(vertices: Array, top: int, label: int, clock: int) -> None:
    shift = (vertices[top].label - label) * clock
    if is_blossom(vertices, top):
        vertices[top].radius -= shift
    else:
        vertices[top].centre += shift
    vertices[top].label = label


@inlined
def is_base_copy(vertices: Array, top: int, edge: int, matched: bool) -> bool:
    holder = vertices[top]
    return is_blossom(vertices, top) and holder.base_edge == edge and holder.base_matched == matched


@inlined
def copy_slack(
    excess: int, matched: bool, radii: tuple[int, int], is_base: tuple[bool, bool]
) -> int:
    """``excess`` is the centres of the ends less the weight. The rest is given for each end."""
    slack = -excess if matched else excess
    slack += radii[0] if is_base[0] else -radii[0]
    return slack + (radii[1] if is_base[1] else -radii[1])


@inlined
def _slack_rate(vertices: Array, top: int, matched: bool, is_base: bool) -> int:
    is_reversed = is_base if is_blossom(vertices, top) else matched
    return -vertices[top].label if is_reversed else vertices[top].label


@inlined
def next_tight_copy(state: State, u: int, edge: int, as_if_idle: bool) -> tuple[int, bool, bool]:
    """Among the copies eligible at ``u``, find the first that becomes tight, if any does.

    Return when, whether it is matched, and whether it is the base edge at the far end. If both
    ends have a base edge of one kind on this edge, it is one copy. ``as_if_idle`` ignores the far
    end's label, and its base edge.
    """
    vertices, record, clock = state.vertices, state.edges[edge], state.search[0].clock
    v = other_end(record, u)
    near, far = vertices[u].top, vertices[v].top
    best = NEVER, False, False
    if near == far and is_blossom(vertices, near):
        return best
    excess = centre_of(vertices, u, clock) + centre_of(vertices, v, clock) - record.weight
    near_radius, far_radius = radius_of(vertices, u, clock), radius_of(vertices, v, clock)
    for matched in (False, True):
        copies = record.count if matched else record.capacity - record.count
        at_near = is_base_copy(vertices, near, edge, matched)
        at_far = is_base_copy(vertices, far, edge, matched)
        for _ in range(min(copies, 1 + (at_near or at_far))):  # the base copy, then a plain one
            far_rate = int(at_far) if as_if_idle else _slack_rate(vertices, far, matched, at_far)
            if _slack_rate(vertices, near, matched, at_near) < 0 and far_rate <= 0:
                slack = copy_slack(excess, matched, (near_radius, far_radius), (at_near, at_far))
                time = clock + (slack >> 1 if far_rate < 0 else slack)
                if time < best[0]:
                    best = time, matched, at_far
            at_near = at_far = False
    return best
