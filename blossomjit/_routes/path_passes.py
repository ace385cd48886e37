"""Growing the shortest-path structure on the f-factor engine, for weights of any size.

A shortest path from the source to v is a lightest join of those two vertices. A new leaf at the
source, with a deficiency that nothing can meet, makes the engine grow one tree until every vertex
is in an outer blossom. Its duals are then optimal for all those joins at once.

Every pass costs that whole tree, so each takes as many bits as it can. Duals here are distances,
which are known beforehand to within a small factor. In general they could be n times the weights.
"""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from .._arrays import Array, frozen
from .._certificates.degrees import FactorLayer
from .._degrees.engine import FactorEngine, FactorSolution
from .._degrees.passes import FactorOptimum, FactorPass, FactorPasses
from .._degrees.problem import fix_last_degrees, with_parities
from .._kernels.ancestry import enclosing_duals
from .._precision.scaling import Scale
from .._progress import Progress

_DISTANCE_BITS = 55


def explore(
    n: int, edges: Array, lengths: Array, by_gabow: bool, progress: Progress
) -> FactorOptimum:
    """The last vertex is the leaf. The last edge, which has no length yet, leads to it."""
    problem = with_parities(frozen(edges), np.zeros(n, bool))
    fix_last_degrees(problem, 1, 0)
    lengths = np.append(lengths, np.zeros(1, lengths.dtype))
    passes = _PathPasses(problem, lengths, -1, progress, by_gabow=by_gabow)
    passes.take_more_bits()
    return passes.optimum(exact=True)


class _PathPasses(FactorPasses):
    def take_more_bits(self) -> None:
        """No dual is above the sum of the negative lengths and a few of the longest distances."""
        if self.weights.dtype.kind != "f" and self.span.top <= self.bits:
            return
        gains = Scale.fitting(self.weights, -1, self.span.top, self.bits).rounded(
            self.weights, self.span.top
        )
        n, lengths = len(self._problem.degrees), np.abs(gains) + 1.0
        distances = dijkstra(csr_array((lengths, self._problem.edges.T), (n, n)), False, n - 2)
        reach = (
            2 * distances[np.isfinite(distances)].max() + lengths.max() + lengths[gains > 0].sum()
        )
        self.bits += max(0, _DISTANCE_BITS - int(reach).bit_length())

    def _bits_for(self, rebuilt: Array, kept: FactorLayer) -> int:
        """A distance is now what the kept radii make it, give or take a few units for each edge."""
        widest, around = (
            int(np.abs(rebuilt).max()),
            int(enclosing_duals(kept.parent, kept.radius).max()),
        )
        reach = 2 * around + widest + 4 * len(kept.centre)
        return _DISTANCE_BITS - reach.bit_length() + widest.bit_length()

    def _solve(self, weights: Array, shift: int) -> FactorSolution:
        leaf = len(self._problem.degrees) - 2
        engine = FactorEngine(
            self._problem, weights, self._progress, kept_apart=leaf, by_gabow=self._by_gabow
        )
        engine.run()
        engine.explore_from(leaf)
        return engine.solution(shift, with_tree=True)

    def _pass(self, weights: Array, shift: int) -> FactorPass:
        weights = weights.copy()
        weights[len(weights) - len(self._problem.degrees)] = 0  # the leaf's edge is on every path
        every_edge = np.arange(len(weights))  # any of them may be on some path
        return super()._pass(weights, shift)._replace(chosen=every_edge, times=1 + 0 * every_edge)
