"""One phase that blocks the shortest augmenting trails, after which the shortest is longer.

To flip a copy costs 1: matched copies weigh 1, and unmatched ones -1. Each unit of deficiency is a
matched edge to a *hub*, so one weighted search, from a root behind the hub, starts from them all.
It augments along a shortest trail. Under the duals that it leaves, the other shortest trails are
those that are tight and pass through each blossom at most once, by its base edge.
"""

import numpy as np

from .._arrays import Array, frozen
from .._certificates.degrees import degrees_of
from .._kernels.factor.state import LARGEST_DUAL
from .._kernels.factor.tight_graph import TIGHT, list_tight_copies
from .._progress import SILENT
from .blocking import BlockingTrails
from .engine import FactorEngine, Stuck, lay_out
from .problem import FactorProblem

MOST_COPIES = 32  # of each kind, that a phase offers of one edge


def block_shortest_trails(edges: Array, capacity: Array, counts: Array, deficiency: Array) -> bool:
    """Augment ``counts`` in place. Return False if there is no augmenting trail."""
    matched, unmatched = np.flatnonzero(counts), np.flatnonzero(counts < capacity)
    copies = np.minimum(np.append(counts[matched], (capacity - counts)[unmatched]), MOST_COPIES)
    ends = edges.take(np.append(matched, unmatched), axis=0)
    try:
        after = _LengthEngine(ends, copies, len(matched), deficiency).counts_after_phase()
    except Stuck:
        return False
    counts[matched] -= (copies - after)[: len(matched)]
    counts[unmatched] += after[len(matched) :]
    return True


class _LengthEngine(FactorEngine):
    def __init__(self, edges: Array, copies: Array, matched_count: int, deficiency: Array) -> None:
        """The first edges are wholly matched, and the others not at all."""
        hub, self._m, self._needy = len(deficiency), len(edges), np.flatnonzero(deficiency)
        spokes = np.column_stack((self._needy, np.full(len(self._needy), hub)))
        edges = frozen(np.vstack([edges, spokes, [(hub, hub + 1)]]))
        capacity = np.concatenate([copies, deficiency[self._needy], [2]])
        weights = np.repeat([1, -1, 0], [matched_count, self._m - matched_count, len(spokes) + 1])
        counts = capacity * (weights >= 0)
        counts[-1] = 0
        degrees = degrees_of(hub + 3, edges, counts)
        degrees[hub + 1] = 2
        problem = FactorProblem(edges, capacity, degrees)
        start = lay_out(problem, weights, counts, np.zeros(hub + 3, np.int64))
        super().__init__(problem, weights, SILENT, start=start)
        self._state.search["cap"], self._state.search["next_root"] = LARGEST_DUAL, hub + 1

    def counts_after_phase(self) -> Array:
        self.run()
        rows = np.empty(self._m + len(self._state.vertices), TIGHT)
        rows = rows[: list_tight_copies(self._state, self._m, rows)]
        self._flip(rows, self._blocking_flips(rows))
        return self.solution(0).counts[: self._m]

    def _blocking_flips(self, rows: Array) -> Array:
        """Return how many copies of each row a blocking set of trails uses.

        A row that counts as matched at only one end gets a vertex in its middle.
        """
        vertices, n = self._state.vertices, len(self._state.vertices)
        tops = vertices["top"].astype(np.int64)[self._problem.edges[rows["edge"]]]
        mixed = np.flatnonzero(rows["matched_at_u"] != rows["matched_at_v"])
        halves = np.column_stack((n + np.arange(len(mixed)), tops[mixed, 1]))
        tops[mixed, 1] = halves[:, 0]
        capacity = np.append(rows["copies"], rows["copies"][mixed])
        before = capacity * np.append(rows["matched_at_u"], rows["matched_at_v"][mixed])

        # A blossom lacks something only if its base edge still leads to the hub.
        deficiency, holders = np.zeros(n + len(mixed), np.int64), vertices["top"][self._needy]
        spokes = self._m + np.arange(len(holders))
        is_open = (vertices["node"][holders] == holders) | (
            vertices["base_edge"][holders] == spokes
        )
        deficiency[holders[is_open]] = self._state.edges["count"][spokes[is_open]]

        after, edges = before.copy(), frozen(np.vstack([tops, halves]))
        BlockingTrails(edges, capacity, after, deficiency, MOST_COPIES).run_phase(SILENT)
        return np.abs(after - before)[: len(rows)]

    def _flip(self, rows: Array, flips: Array) -> None:
        """A blossom's new base edge is the copy that now counts as matched there."""
        vertices, rows, flips = self._state.vertices, rows[flips > 0], flips[flips > 0]
        is_matched = self._weights[rows["edge"]] < 0
        np.add.at(self._state.edges["count"], rows["edge"], np.where(is_matched, flips, -flips))
        for side, was_base in enumerate((rows["matched_at_u"], rows["matched_at_v"])):
            edges = rows["edge"][~was_base]
            ends = self._problem.edges[edges, side]
            tops = vertices["top"][ends]  # an atom ignores these fields
            vertices["base_edge"][tops], vertices["base_vertex"][tops] = edges, ends
            vertices["base_matched"][tops] = is_matched[~was_base]
