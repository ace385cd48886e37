"""The blossom forest: nesting tops into a blossom, and taking a blossom apart.

A blossom shares the representative of its largest child, so only the members of the other
children are relabelled. A vertex is relabelled only when its top doubles or halves.
"""

from ..concatenable_queue import join, make_singleton, split_before
from ..jit import inlined, kernel
from ..records import NONE, Array, Record
from .duals import dual_above_top
from .state import IDLE, NO_TREE, State

_MOST_WITHOUT_QUEUE = 64  # members; up to here, a look at each is cheaper than keeping a queue


@inlined
def is_blossom(vertices: Array, top: int) -> bool:
    return vertices[top].node != top


@inlined
def queue_of(state: State, top: int) -> int:
    """Return the queue of a top's members, or NONE if they are so few that it has none."""
    if not is_blossom(state.vertices, top):
        return NONE
    return int(state.nodes[state.vertices[top].node].queue)


@inlined
def member_run(state: State, top: int) -> tuple[int, int]:
    """Return the first member of a top, and the number of its members."""
    if not is_blossom(state.vertices, top):
        return top, 1
    node = state.nodes[state.vertices[top].node]
    return int(node.first_member), int(node.member_count)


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
def link_tops(state: State, top: int, source: int, target: int) -> None:
    """Make the top of ``target`` follow ``top`` on a cycle, by the edge from ``source``."""
    vertices, nodes = state.vertices, state.nodes
    node, following = vertices[top].node, vertices[vertices[target].top].node
    nodes[node].next_sibling = following
    nodes[node].link_source = source
    nodes[node].link_target = target
    nodes[following].previous_sibling = node


@kernel
def nest_cycle(state: State, first_child: int) -> int:
    """Make a blossom of dual 0 from a linked odd cycle of idle tops; return its representative.

    O(log n) for each child, and O(1) for each member outside the largest.
    """
    vertices, nodes = state.vertices, state.nodes
    size, largest, child, has_queue = 0, first_child, first_child, False
    while size == 0 or child != first_child:
        if child < len(vertices):
            _describe_vertex(state, child)
        size += nodes[child].member_count
        has_queue |= nodes[child].queue != NONE
        if nodes[child].member_count > nodes[largest].member_count:
            largest = child
        child = nodes[child].next_sibling

    top, last_member = nodes[largest].representative, NONE
    while last_member == NONE or child != first_child:
        node = nodes[child]
        node.half_dual -= vertices[node.representative].dual
        if child != largest:
            shift = vertices[node.representative].dual - vertices[top].dual
            _move_members(vertices, node, top, shift)
        if last_member != NONE:
            vertices[last_member].next_member = node.first_member
        last_member = node.last_member
        child = node.next_sibling
    has_queue |= size > _MOST_WITHOUT_QUEUE

    vertices[top].node = _take_node(state)
    blossom = nodes[vertices[top].node]
    blossom.half_dual = vertices[top].dual
    blossom.representative = top
    blossom.member_count = size
    blossom.first_child = first_child
    blossom.first_member = nodes[first_child].first_member
    blossom.last_member = last_member
    blossom.queue = _joined_queues(state, first_child, largest) if has_queue else NONE
    return top


@inlined
def _joined_queues(state: State, first_child: int, largest: int) -> int:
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
        if child == largest:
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
    nodes[blossom].first_child = search.unused_node
    search.unused_node = blossom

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


@inlined
def _describe_vertex(state: State, v: int) -> None:
    node = state.nodes[v]
    node.half_dual = state.vertices[v].dual
    node.representative = node.first_member = node.last_member = v
    node.member_count = 1
    node.queue = NONE


@inlined
def _take_node(state: State) -> int:
    search = state.search[0]
    node = search.unused_node
    if node == NONE:
        search.fresh_node += 1
        return search.fresh_node - 1
    search.unused_node = state.nodes[node].first_child
    return node
