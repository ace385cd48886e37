"""One phase of Gabow's blocking trails: a maximal set of edge-disjoint augmenting trails.

Each copy is followed once, and each tree arc is run backwards at most once, so a phase takes
linear time but for the union-find.
"""

from ..csr import arc_payload, arc_target
from ..jit import entry_point, inlined, kernel
from ..records import NONE, Array
from ..sets import absorb_set, find_base, make_set
from .blocking_state import State


@entry_point
def start_phase(state: State, bits: int, capacities: Array, per_kind: int) -> None:
    """Offer up to ``per_kind`` matched copies of each edge, and as many unmatched."""
    phase = state.phase[0]
    phase.target_bits = bits
    phase.root = phase.depth = phase.node_count = 0
    phase.phases += 1
    for edge in range(len(capacities)):
        state.unused[edge, 0] = min(capacities[edge] - state.counts[edge], per_kind)
        state.unused[edge, 1] = min(state.counts[edge], per_kind)
    for v in range(len(state.vertices)):
        vertex = state.vertices[v]
        vertex.first_returned = vertex.blossom_node = NONE
        vertex.has_returned = False
        state.cursors[v, 0] = state.cursors[v, 1] = state.starts[v]


@entry_point
def run_phase(state: State, budget: int) -> bool:
    """Take up to ``budget`` more steps, and tell whether the phase is over."""
    phase, vertices = state.phase[0], state.vertices
    for _ in range(budget):
        if phase.depth > 0:
            _continue_visit(state, state.stack[phase.depth - 1])
        elif phase.root == len(vertices):
            return True
        elif vertices[phase.root].deficiency > 0 and not vertices[phase.root].has_returned:
            phase.blossoms_before_search = phase.blossoms
            _add_node(state, phase.root, NONE, NONE, True)
        else:
            phase.root += 1
    return False


@inlined
def _node_of(nodes: Array, visit: int) -> int:
    return nodes[visit >> 1].parent if visit & 1 else visit >> 1


@inlined
def _continue_visit(state: State, visit: int) -> None:
    phase, nodes = state.phase[0], state.nodes
    node, matched = _node_of(nodes, visit), nodes[visit >> 1].matched
    x = nodes[node].vertex
    vertex = state.vertices[x]
    if not matched and vertex.deficiency > (x == phase.root):
        _augment(state, visit, x)
    elif not _grow(state, visit, x, not matched) and not _form_blossom(state, visit, node):
        phase.depth -= 1
        if not vertex.has_returned:
            vertex.has_returned, vertex.returned_matched = True, matched
        state.next_returned[visit] = NONE
        if vertex.first_returned == NONE:
            vertex.first_returned = visit
        else:
            state.next_returned[vertex.last_returned] = visit
        vertex.last_returned = visit


@inlined
def _grow(state: State, visit: int, x: int, matched: bool) -> bool:
    bits, kind = state.phase[0].target_bits, int(matched)
    while state.cursors[x, kind] < state.starts[x + 1]:
        arc = state.arcs[state.cursors[x, kind]]
        if state.unused[arc_payload(arc, bits), kind] > 0:
            state.unused[arc_payload(arc, bits), kind] -= 1
            _add_node(state, arc_target(arc, bits), arc_payload(arc, bits), visit, matched)
            state.phase[0].grows += 1
            return True
        state.cursors[x, kind] += 1
    return False


@inlined
def _add_node(state: State, vertex: int, edge: int, parent_visit: int, matched: bool) -> None:
    phase = state.phase[0]
    node = state.nodes[phase.node_count]
    node.vertex, node.edge, node.parent_visit, node.matched = vertex, edge, parent_visit, matched
    node.parent = NONE if edge == NONE else _node_of(state.nodes, parent_visit)
    node.in_blossom = False
    make_set(state.nodes, phase.node_count)
    _begin_visit(state, 2 * phase.node_count)
    phase.node_count += 1


@inlined
def _begin_visit(state: State, visit: int) -> None:
    state.stack[state.phase[0].depth] = visit
    state.phase[0].depth += 1


@inlined
def _form_blossom(state: State, visit: int, node: int) -> bool:
    """Join this visit to a finished one at the same vertex, deeper in the tree, if there is one."""
    phase, nodes = state.phase[0], state.nodes
    x, matched = nodes[node].vertex, nodes[visit >> 1].matched
    vertex = state.vertices[x]
    far = vertex.first_returned
    if far == NONE:
        return False
    if vertex.blossom_node == NONE:
        if nodes[far >> 1].matched == matched:
            return False
    elif not nodes[node].in_blossom and vertex.blossom_node < node:
        return False  # nodes are numbered in order, so its blossom is not below this node
    vertex.first_returned = state.next_returned[far]

    # The two trails must alternate at x. Inside a blossom there is one of each kind.
    if nodes[node].in_blossom:
        visit = state.ways[x, int(not nodes[far >> 1].matched)]
    elif vertex.blossom_node != NONE:
        far = state.ways[x, int(not matched)]
        phase.skew_blossoms += 1
    _merge_path(state, find_base(nodes, node), visit, far)
    return True


@kernel
def _merge_path(state: State, base: int, near_visit: int, far_visit: int) -> None:
    """Merge the tree path from a blossom down to ``far_visit``, and visit its arcs backwards."""
    nodes = state.nodes
    lower = find_base(nodes, _node_of(nodes, far_visit))
    state.phase[0].blossoms += lower != base
    while lower != base:
        upper = nodes[lower].parent
        absorb_set(nodes, base, lower)
        nodes[lower].near_visit, nodes[lower].far_visit = near_visit, far_visit
        _enter_blossom(state, lower)
        _enter_blossom(state, upper)
        state.ways[nodes[upper].vertex, int(nodes[lower].matched)] = 2 * lower + 1
        arc, lower = lower, find_base(nodes, upper)
        if lower != base:  # the edges at the top of the path have all been tried
            _begin_visit(state, 2 * arc + 1)


@inlined
def _enter_blossom(state: State, number: int) -> None:
    node = state.nodes[number]
    if not node.in_blossom:
        node.in_blossom = True
        vertex = state.vertices[node.vertex]
        if vertex.blossom_node == NONE or vertex.blossom_node < number:
            vertex.blossom_node = number
        state.ways[node.vertex, int(node.matched)] = 2 * number


@kernel
def _augment(state: State, last_visit: int, end: int) -> None:
    """Flip the trail of a visit, and end the search. Its open blossoms stay incomplete."""
    phase, nodes, stack = state.phase[0], state.nodes, state.stack
    stack[0], stack[1], depth = last_visit, NONE, 2  # stretches: a visit, and the arc to stop at
    while depth > 0:
        depth -= 2
        visit, last_arc = stack[depth], stack[depth + 1]
        while nodes[visit >> 1].edge != NONE:
            node = nodes[visit >> 1]
            if visit & 1:
                stack[depth], stack[depth + 1] = node.far_visit, visit >> 1
                depth += 2
                visit = node.near_visit
                continue
            state.counts[node.edge] += -1 if node.matched else 1
            if visit >> 1 == last_arc:
                break
            visit = node.parent_visit
    state.vertices[phase.root].deficiency -= 1
    state.vertices[end].deficiency -= 1
    phase.depth = 0
    phase.augmentations += 1
    phase.incomplete_blossoms += phase.blossoms > phase.blossoms_before_search
