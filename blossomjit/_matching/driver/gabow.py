"""The Python side of Gabow's search, which takes over from the engine after the capped laps."""

from ..._kernels.gabow import matching_search
from ..._kernels.gabow.agenda import COUNTERS, allocate_agenda, most_capped_work
from ..._kernels.minima import allocate_minima
from ..._kernels.records import counters_of
from ..._kernels.weighted.state import State


class GabowSearch:
    def __init__(self, state: State) -> None:
        n, arc_count = len(state.vertices), int(state.starts[-1])
        self.agenda = allocate_agenda(n, len(state.nodes), arc_count, allocate_minima(n))
        self.most_capped_work = most_capped_work(n, arc_count)

    def advance(self, state: State, in_step: bool, budget: int) -> int:
        return matching_search.run_search(state, self.agenda, in_step, budget)

    def stats(self) -> dict[str, int]:
        return counters_of(self.agenda.totals[0], COUNTERS)
