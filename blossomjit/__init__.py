"""Exact optimal matching in general graphs, with a checkable proof for every answer.

Names load on first use, so importing this package imports neither NumPy, Numba nor SciPy.
"""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ._errors import CertificateError, InfeasibleError
    from ._input.files.reading import read_graph
    from ._input.files.writing import write_graph
    from ._input.graph import Graph
    from ._many import solve_many
    from ._matching.cardinality import CardinalityMatching, GallaiEdmonds, max_cardinality_matching
    from ._matching.duals import Duals
    from ._matching.points import match_points
    from ._matching.result import Matching
    from ._matching.weighted import (
        max_weight_matching,
        max_weight_perfect_matching,
        min_weight_matching,
        min_weight_perfect_matching,
    )

__version__ = "0.1.0"

_HOMES = {
    "CardinalityMatching": "._matching.cardinality",
    "CertificateError": "._errors",
    "Duals": "._matching.duals",
    "GallaiEdmonds": "._matching.cardinality",
    "Graph": "._input.graph",
    "InfeasibleError": "._errors",
    "Matching": "._matching.result",
    "match_points": "._matching.points",
    "max_cardinality_matching": "._matching.cardinality",
    "max_weight_matching": "._matching.weighted",
    "max_weight_perfect_matching": "._matching.weighted",
    "min_weight_matching": "._matching.weighted",
    "min_weight_perfect_matching": "._matching.weighted",
    "read_graph": "._input.files.reading",
    "solve_many": "._many",
    "write_graph": "._input.files.writing",
}

__all__ = [
    "CardinalityMatching",
    "CertificateError",
    "Duals",
    "GallaiEdmonds",
    "Graph",
    "InfeasibleError",
    "Matching",
    "match_points",
    "max_cardinality_matching",
    "max_weight_matching",
    "max_weight_perfect_matching",
    "min_weight_matching",
    "min_weight_perfect_matching",
    "read_graph",
    "solve_many",
    "write_graph",
]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    value = globals()[name] = getattr(importlib.import_module(_HOMES[name], __name__), name)
    return value


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
