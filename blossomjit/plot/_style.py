"""What the pictures share."""

from typing import Any

import matplotlib.pyplot as plt

from .._insight.tracing import TraceState
from .._matching.result import Matching

INK, BLUE, ORANGE, FAINT = "#1a1a1a", "#0072B2", "#D55E00", "#bdbdbd"
DISC, MOAT_SHADES = "#fbe8c4", ("#a9cde6", "#6ea6cf")
NAMED_UP_TO = 36  # vertices


def axes_for(ax: Any, size: tuple[float, float]) -> Any:
    return plt.subplots(figsize=size, layout="constrained")[1] if ax is None else ax


def check_result(result: Any) -> None:
    if not isinstance(result, Matching | TraceState):
        raise TypeError(
            f"result must be a Matching or a step of a Trace, not {type(result).__name__}"
        )


def names_of(result: Any) -> list[str]:
    return [str(label) for label in result.graph.labels or range(result.graph.n)]
