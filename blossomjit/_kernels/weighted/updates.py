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
