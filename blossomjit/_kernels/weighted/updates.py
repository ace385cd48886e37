"""Changing weights between runs, and forgetting what was extracted for the tops that changed."""

from ..csr import arc_target
from ..jit import entry_point
from ..records import Array
from .state import State


@entry_point
def replace_arcs(state: State, old: Array, new: Array) -> None:
    """Each row is two ends and a weight. An edge that becomes a loop keeps its arcs as loops."""
    bits = state.search[0].target_bits
    for row in range(len(old)):
        for side in range(2):
            u, arc = old[row, side], old[row, 2] << bits | old[row, 1 - side]
            position = state.starts[u]
            while state.arcs[position] != arc:
                position += 1
            target = u if new[row, 0] == new[row, 1] else arc_target(arc, bits)
            state.arcs[position] = new[row, 2] << bits | target


@entry_point
def forget_touched_blossoms(state: State, dual: Array, parent: Array) -> None:
    """Give dual 0 to the extracted blossoms that the next extraction will replace."""
    for v in range(len(state.vertices)):
        if state.vertices[state.vertices[v].top].is_touched:
            blossom = parent[v]
            while blossom >= 0 and dual[blossom] > 0:
                dual[blossom], blossom = 0, parent[blossom]


@entry_point
def find_slacks(dual: Array, parent: Array, rows: Array, slack: Array) -> None:
    """Climb the extracted forest, which for a few edges beats preparing it for quick queries."""
    for row in range(len(rows)):
        u, v = rows[row, 0], rows[row, 1]
        slack[row] = dual[u] + dual[v] - 2 * rows[row, 2]
        first, second = parent[u], parent[v]
        while min(first, second) >= 0:  # a parent's number is below its children's
            if first == second:
                slack[row] += dual[first]
                first = second = parent[first]
            else:
                first, second = parent[max(first, second)], min(first, second)
