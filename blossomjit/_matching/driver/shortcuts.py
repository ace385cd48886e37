"""Two ways to make the finer passes cheap, and the check that they did no harm.

The cut that is always safe allows for an alternating cycle through every vertex. A far lower one
leaves more room for new bits, and so saves passes. And edges that the duals set aside already cover
by a wide margin are dropped. Either could go wrong, rarely, and the passes are then made again.
"""

from collections.abc import Sequence

import numpy as np

from ..._arrays import Array, frozen
from ..._certificates.layers import DualLayer
from ..._kernels.ancestry import enclosing_duals, shared_duals

_MARGIN = 16  # times the widest weight of the next pass, whose duals rarely fall so far


class Shortcuts:
    cut = 1024

    def __init__(self, edge_count: int) -> None:
        self.rows = np.arange(edge_count)  # of the edges that are still in play
        self._is_raised = np.zeros(edge_count, bool)  # its slack was cut down in some pass
        self._margins: list[int | None] = []  # in each pass that could have negative duals after it
        self._mates: list[Array] = []

    def still_needed(
        self, left: Array, widest: int, is_sized: bool, is_perfect: bool, mate: Array
    ) -> Array:
        """Drop edges, given what the duals set aside have ``left`` of them. Return the others.

        Where the size is free, no later dual is negative, so no margin is needed. Where it is
        forced but not perfect, the offset can fall without limit, so no margin would do.
        """
        margin = 1 + int(_MARGIN * widest) if is_perfect else None
        self._margins.append(margin)
        self._mates.append(mate)
        if is_sized and margin is None:
            return np.arange(len(left))
        needed = np.flatnonzero(left > -(margin or 0))
        self.rows, self._is_raised = self.rows[needed], self._is_raised[needed]
        return needed

    def note_raised(self, is_raised: Array) -> None:
        self._is_raised |= is_raised

    def were_safe(self, layers: Sequence[DualLayer], mate: Array, chosen: Array) -> bool:
        """Tell whether the layers prove the last matching optimal among all the edges."""
        least_later = 0  # no edge gets less from the later layers, in units of the last
        for earlier in reversed(range(len(layers) - 1)):
            layer, later, margin = layers[earlier], layers[earlier + 1], self._margins[earlier]
            least = 2 * int(later.vertex.min()) + later.offset
            least_later += least << (layers[-1].exponent - later.exponent)
            finer_bits = layers[-1].exponent - layer.exponent
            if margin is not None and (margin << finer_bits) + least_later < 0:
                return False
            if not (np.array_equal(mate, self._mates[earlier]) or _is_paid_in_full(layer, mate)):
                return False
        return not self._is_raised[chosen].any()


def _is_paid_in_full(layer: DualLayer, mate: Array) -> bool:
    """Tell whether the matching covers each vertex, and fills each blossom, whose dual is not 0."""
    lower = np.flatnonzero(mate > np.arange(len(mate)))
    counts = np.sign(layer.blossom)
    places = int(enclosing_duals(layer.parent, counts).sum() - counts.sum()) // 2
    pairs = frozen(np.column_stack((lower, mate[lower])))
    filled = int(shared_duals(layer.parent, counts, pairs).sum())
    return filled == places and not layer.vertex[mate < 0].any()
