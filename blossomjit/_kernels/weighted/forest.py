"""Nesting tops into a blossom, and taking a blossom apart, with their duals and queues."""

from ..concatenable_queue import join, make_singleton, split_before
from ..forest import gather_cycle, is_blossom, link_siblings, member_run, release_node
from ..jit import inlined, kernel
from ..records import NONE, Array, Record
from .duals import dual_above_top
from .state import IDLE, NO_TREE, State

_MOST_WITHOUT_QUEUE = 64  # members; up to here, a look at each is cheaper than keeping a queue


@inlined
def queue_of(state: State, top: int) -> int:
    """Return the queue of a top's members, or NONE if they are so few that it has none."""
    if not is_blossom(state.vertices, top):
        return NONE
    return int(state.nodes[state.vertices[top].node].queue)


@inlined
def half_dual(state: State, top: int) -> int:
    """Return half the dual of an idle blossom."""
    return state.nodes[state.vertices[top].node].half_dual - state.vertices[top].dual


@inlined
def base_of(state: State, top: int) -> int:
    """Return the member of a top that is not matched inside it.

    In an unmatched top any member could be, and the one of least dual is the best to leave out.
    That takes a look at each.
    """
    vertices = state.vertices
    if vertices[top].mate != NONE:
        return int(vertices[vertices[vertices[top].mate].top].mate)
    v, count = member_run(state, top)
    least = v
    for _ in range(count):
        if dual_above_top(vertices, v) < dual_above_top(vertices, least):
            least = v
        v = vertices[v].next_member
    return least


@inlined
def link_tops(state: State, source: int, target: int) -> None:
    link_siblings(state, source, target).link_target = target


@kernel
def nest_cycle(state: State, first_child: int) -> int:
    """Make a blossom of dual 0 from a linked odd cycle of idle tops; return its representative.

    O(log n) for each child, and O(1) for each member outside the largest.
    """
    vertices, nodes = state.vertices, state.nodes
    blossom = nodes[gather_cycle(state, first_child)]
    top, has_queue = blossom.representative, blossom.member_count > _MOST_WITHOUT_QUEUE
    child = first_child
    while True:
        node = nodes[child]
        dual = vertices[node.representative].dual
        if child < len(vertices):
            node.half_dual, node.queue = dual, NONE
        node.half_dual -= dual
        has_queue |= node.queue != NONE
        if node.representative != top:
            _move_members(vertices, node, top, dual - vertices[top].dual)
        child = node.next_sibling
        if child == first_child:
            break
    blossom.half_dual = vertices[top].dual
    blossom.queue = _joined_queues(state, first_child, top) if has_queue else NONE
    return top


@inlined
def _joined_queues(state: State, first_child: int, top: int) -> int:
    """The children after the largest are joined to each other first, which spares tall climbs."""
    queues, vertices, oldest = state.queues, state.vertices, state.search[0].oldest_tree
    front, back, child = NONE, NONE, first_child
    while True:
        node = state.nodes[child]
        if node.queue != NONE:
            back = join(queues, vertices, oldest, back, node.queue)
        else:
            v = node.first_member
            for _ in range(node.member_count):
                back = join(queues, vertices, oldest, back, make_singleton(queues, v))
                v = vertices[v].next_member
        if node.representative == top:
            front, back = back, NONE
        child = node.next_sibling
        if child == first_child:
            return join(queues, vertices, oldest, front, back)


@kernel
def open_blossom(state: State, top: int, base: int) -> None:
    """Turn the children of an idle blossom of dual 0 into idle tops, matched around ``base``.

    The child that holds ``base`` takes over the blossom's mate. The cycle's links stay readable.
    The cost is that of ``nest_cycle``.
    """
    search, vertices, nodes = state.search[0], state.vertices, state.nodes
    blossom, mate = vertices[top].node, vertices[top].mate
    first_child = child = nodes[blossom].first_child
    rest = nodes[blossom].queue
    while True:
        node = nodes[child]
        child_top = node.representative
        if child_top != top:
            above_top = vertices[child_top].dual
            _move_members(vertices, node, child_top, -above_top)
            vertices[child_top].dual = vertices[top].dual + above_top
        node.half_dual += vertices[child_top].dual
        vertices[child_top].node = child
        vertices[child_top].label, vertices[child_top].is_touched = IDLE, True
        vertices[child_top].tree = NO_TREE
        child = node.next_sibling
        if child == first_child:
            node.queue = rest
            break
        if rest == NONE:
            node.queue = NONE
        else:
            cut = nodes[child].first_member
            node.queue, rest = split_before(state.queues, vertices, search.oldest_tree, cut)
    release_node(state, blossom)

    base_top = vertices[vertices[base].top]
    base_top.mate = mate
    child = nodes[base_top.node].next_sibling
    while child != base_top.node:
        source, target = nodes[child].link_source, nodes[child].link_target
        vertices[vertices[source].top].mate = target
        vertices[vertices[target].top].mate = source
        child = nodes[nodes[child].next_sibling].next_sibling


@inlined
def _move_members(vertices: Array, node: Record, top: int, shift: int) -> None:
    """Give the members of a node a new representative, ``shift`` below their old one in dual."""
    v = node.first_member
    for _ in range(node.member_count):
        member = vertices[v]
        member.dual = shift if member.top == v else member.dual + shift
        member.key += shift
        member.top = top
        v = member.next_member
