"""Telling from the counters of a search whether it goes badly, and what would help.

Work is measured in *sweeps*: one sweep reads every vertex and arc once. An easy solve takes two or
three, matching the tight edges costs about as much as half of one, and an auction as five.
"""

import enum

from .._kernels.records import Record

# Sweeps that one capped pass spends on trees that give up. Random weights stay below 0.5.
_FIRST_AUCTION_WASTE, _AUCTION_WASTE = 0.6, 1.3
_STUCK_WASTE = 1.0
_TIED_WASTE = 0.35
_STILL_TIED_WASTE = 0.02  # once ties have been met

# Sweeps in all, whatever they went on.
_AUCTION_WORK = 10
_STUCK_WORK = 5

_SLOW = 4  # a forest is slow if, at the pace of its last sweep, it needs this many more
_FEW_TREES = 6


class Remedy(enum.Enum):
    AUCTION = enum.auto()  # the duals are far from the final ones: start again from better
    TIGHT_EDGES = enum.auto()  # trees wander through ties: match those without weights
    NEW_FLOOR = enum.auto()  # each pair that is added in step costs a huge tree


class Diagnosis:
    """Follows one search, in stretches: a capped pass, or one sweep of the forest."""

    def __init__(self, search: Record, n: int, sweep: int, allowed: set[Remedy]) -> None:
        self._search, self._n, self._sweep, self._allowed = search, n, sweep, allowed
        self._first_work, self._passes, self._has_met_ties = int(search["work"]), 0, False
        self.start_stretch()

    def start_stretch(self) -> None:
        self._before = self._search.copy()

    def remedy(self, has_pass_ended: bool) -> Remedy | None:
        """Call this at each pause of the search."""
        is_capped = self._before["capped_passes"] > 0
        if Remedy.AUCTION in self._allowed and self._has_poor_duals(is_capped, has_pass_ended):
            return Remedy.AUCTION
        if not (has_pass_ended if is_capped else self._since("work") >= self._sweep):
            return None
        remedy = self._after_pass() if is_capped else self._after_sweep()
        self._has_met_ties |= remedy is Remedy.TIGHT_EDGES
        self.start_stretch()
        return remedy

    def looks_stuck(self) -> bool:
        """Tell whether it is worth checking that the wanted matching exists at all."""
        return self._waste() > _STUCK_WASTE or self._work() > _STUCK_WORK

    def _has_poor_duals(self, is_capped: bool, has_pass_ended: bool) -> bool:
        search = self._search
        if self._work() > _AUCTION_WORK:
            # An auction knows nothing of blossoms, and would only throw them away.
            return bool(16 * search["shrinks"] < search["grows"])
        # The last few roots always waste much, and so do ties, whatever the duals.
        has_few_roots = 100 * self._before["root_count"] < self._n
        if not is_capped or has_few_roots or (self._passes > 0 and self._has_ties()):
            return False
        share_done = 1 if has_pass_ended else search["next_root"] / search["root_count"]
        too_much = _AUCTION_WASTE if self._passes else _FIRST_AUCTION_WASTE
        return bool(self._waste() > too_much * max(share_done, 0.2))

    def _after_pass(self) -> Remedy | None:
        self._passes += 1
        is_tied = self._passes > 1 and self._has_ties() and self._waste() > _TIED_WASTE
        if is_tied or (self._has_met_ties and self._waste() > _STILL_TIED_WASTE):
            return Remedy.TIGHT_EDGES
        return None

    def _after_sweep(self) -> Remedy | None:
        search, gained = self._search, self._since("augmentations")
        missing = min(search["live_trees"] // 2, search["wanted_size"] - search["pairs"])
        if 2 * missing <= _FEW_TREES or missing <= _SLOW * gained:
            return None
        if gained > self._since("dual_steps"):
            return Remedy.TIGHT_EDGES
        return Remedy.NEW_FLOOR if Remedy.NEW_FLOOR in self._allowed else None

    def _has_ties(self) -> bool:
        """Without ties, a tree takes a dual step for every few vertices that it gains."""
        return self._since("dual_steps") < 2 * self._since("abandoned_trees")

    def _waste(self) -> float:
        return self._since("abandoned_trees") * int(self._before["cap"]) / self._sweep

    def _work(self) -> float:
        return (int(self._search["work"]) - self._first_work) / self._sweep

    def _since(self, counter: str) -> int:
        return int(self._search[counter] - self._before[counter])
