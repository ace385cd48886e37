"""Where two branches of a search tree meet, for both weighted engines."""

from collections.abc import Callable
from typing import Any

from .jit import inlined
from .records import NONE, Array


def ancestor_finder(parent_of: Callable[[Any, int], int]) -> Callable[[Any, Array, int, int], int]:
    """Return the kernel for trees in which ``parent_of(tree, top)`` is the next top, or NONE."""

    @inlined
    def common_ancestor(tree: Any, vertices: Array, first: int, second: int) -> int:
        """Climb from both tops in turn, so that the cost is that of the cycle, not of the tree."""
        climber, waiting = first, second
        while climber == NONE or not vertices[climber].marked:
            if climber != NONE:
                vertices[climber].marked = True
                climber = parent_of(tree, climber)
            climber, waiting = waiting, climber
        for start in (first, second):
            top = start
            while top != NONE and vertices[top].marked:
                vertices[top].marked = False
                top = parent_of(tree, top)
        return climber

    return common_ancestor
