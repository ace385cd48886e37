"""The blossom forest: nesting a cycle of tops, and opening a blossom around its present base."""

from ..jit import inlined, kernel
from ..records import NONE, Array, Record
from .duals import is_blossom, other_end
from .state import IDLE, State


@inlined
def member_run(state: State, top: int) -> tuple[int, int]:
    if not is_blossom(state.vertices, top):
        return top, 1
    node = state.nodes[state.vertices[top].node]
    return int(node.first_member), int(node.member_count)


@inlined
def set_base(top: Record, edge: int, vertex: int, matched: bool) -> None:
    top.base_edge, top.base_vertex, top.base_matched = edge, vertex, matched


@inlined
def link_tops(state: State, source: int, edge: int, matched: bool) -> None:
    """Make the top at the other end of a copy follow the top of ``source`` on a cycle."""
    vertices, nodes = state.vertices, state.nodes
    node = vertices[vertices[source].top].node
    following = vertices[vertices[other_end(state.edges[edge], source)].top].node
    nodes[node].next_sibling, nodes[following].previous_sibling = following, node
    nodes[node].link_edge, nodes[node].link_source = edge, source
    nodes[node].link_matched = matched


@inlined
def link_towards(state: State, child: int, forwards: bool) -> tuple[int, int, bool, int]:
    """Return a link of a child: its edge, its end in the child, its kind, and the sibling."""
    node = state.nodes[child]
    if forwards:
        return node.link_edge, int(node.link_source), node.link_matched, node.next_sibling
    link = state.nodes[node.previous_sibling]
    own_end = int(other_end(state.edges[link.link_edge], link.link_source))
    return link.link_edge, own_end, link.link_matched, node.previous_sibling


@inlined
def leaves_forwards(state: State, child: int, entered_matched: bool) -> bool:
    """A trail from outside leaves a blossom by its base edge, and alternates at an atom."""
    if child < len(state.vertices):
        return state.nodes[child].link_matched != entered_matched
    return state.nodes[child].base_is_next


@kernel
def nest_cycle(state: State, apex: int, edge: int, base: int, matched: bool) -> int:
    """Make a blossom of dual 0 from a linked cycle of idle tops; return its representative."""
    search, vertices, nodes = state.search[0], state.vertices, state.nodes
    number = search.unused_node
    if number == NONE:
        number, search.fresh_node = search.fresh_node, search.fresh_node + 1
    else:
        search.unused_node = nodes[number].first_child
    blossom = nodes[number]
    blossom.member_count, blossom.last_member = 0, NONE
    largest = child = apex
    while blossom.member_count == 0 or child != apex:
        node = nodes[child]
        if child < len(vertices):
            node.representative = node.first_member = node.last_member = child
            node.member_count, node.radius = 1, 0
        blossom.member_count += node.member_count
        largest = child if node.member_count > nodes[largest].member_count else largest
        child = node.next_sibling

    top = nodes[largest].representative
    while blossom.last_member == NONE or child != apex:
        node = nodes[child]
        radius = vertices[node.representative].radius
        node.parent, node.radius = number, node.radius + radius
        if child != largest:
            _move_members(vertices, node, top, radius - vertices[top].radius)
        if blossom.last_member != NONE:
            vertices[blossom.last_member].next_member = node.first_member
        blossom.last_member, child = node.last_member, node.next_sibling
    blossom.radius, blossom.representative = -vertices[top].radius, top
    blossom.first_child, blossom.first_member = apex, nodes[apex].first_member
    blossom.fitted_vertex, blossom.fitted_matched = base, matched
    vertices[top].node = number
    set_base(vertices[top], edge, base, matched)
    return top


@kernel
def open_blossom(state: State, top: int) -> int:
    """Turn the children of an idle blossom of dual 0 into idle tops. Return the base child."""
    search, vertices, nodes = state.search[0], state.vertices, state.nodes
    number = vertices[top].node
    edge, base, matched = (
        vertices[top].base_edge,
        vertices[top].base_vertex,
        vertices[top].base_matched,
    )
    child = nodes[number].first_child
    while True:
        node = nodes[child]
        own = vertices[node.representative]
        if node.representative != top:
            above_top = own.radius
            _move_members(vertices, node, node.representative, -above_top)
            own.radius = vertices[top].radius + above_top
        node.radius -= own.radius
        own.node, own.label = child, IDLE
        child = node.next_sibling
        if child == nodes[number].first_child:
            break

    base_child = vertices[vertices[base].top].node
    _refit_cycle(state, number, base_child, matched)
    set_base(vertices[vertices[base].top], edge, base, matched)
    child = nodes[base_child].next_sibling
    while child != base_child:
        link, end, link_matched, _ = link_towards(state, child, nodes[child].base_is_next)
        set_base(vertices[nodes[child].representative], link, end, link_matched)
        child = nodes[child].next_sibling
    nodes[number].first_child, search.unused_node = search.unused_node, number
    return base_child


@inlined
def _refit_cycle(state: State, number: int, base_child: int, base_matched: bool) -> None:
    """Flip the trail from the present base to the fitted one, as one augmentation would have."""
    vertices, nodes, blossom = state.vertices, state.nodes, state.nodes[number]
    fitted_child = vertices[vertices[blossom.fitted_vertex].top].node
    if base_child == fitted_child:
        if base_child >= len(vertices) or base_matched == blossom.fitted_matched:
            return
        forwards = True  # all the way round: light becomes heavy, or heavy light
    else:
        forwards = leaves_forwards(state, base_child, not base_matched)
    child = base_child
    while True:
        following = nodes[child].next_sibling if forwards else nodes[child].previous_sibling
        link = nodes[child if forwards else following]
        state.edges[link.link_edge].count += -1 if link.link_matched else 1
        link.link_matched = not link.link_matched
        child = following
        if child == fitted_child:
            nodes[child].base_is_next = not forwards
            return
        nodes[child].base_is_next = not nodes[child].base_is_next


@inlined
def _move_members(vertices: Array, node: Record, top: int, shift: int) -> None:
    v = node.first_member
    for _ in range(node.member_count):
        member = vertices[v]
        member.radius = shift if member.top == v else member.radius + shift
        member.top, v = top, member.next_member
