"""Exact optimal matching in general graphs, with checkable proofs.

Names load on first use, so importing this package imports neither NumPy, Numba nor SciPy.
"""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ._degrees.cardinality import CardinalitySubgraph, MinMaxSets, max_cardinality_f_matching
    from ._degrees.duals import SubgraphDuals
    from ._degrees.result import Subgraph
    from ._degrees.weighted import (
        b_matching,
        degree_constrained_subgraph,
        f_factor,
        min_weight_edge_cover,
    )
    from ._errors import CertificateError, InfeasibleError, NegativeCycleError
    from ._flows.max_flow import min_cost_max_flow
    from ._flows.result import Flow
    from ._input.files.reading import read_graph
    from ._input.files.writing import write_graph
    from ._input.graph import Graph
    from ._insight.by_size import weight_by_size
    from ._insight.regret import edge_regret
    from ._insight.solver import Solver
    from ._insight.tracing import Trace, TraceState, trace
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
    from ._precision.tiers import tiered_weights
    from ._precompile import precompile
    from ._routes.joins import min_weight_t_join
    from ._routes.path_structure import ShortestPaths
    from ._routes.paths import shortest_paths
    from ._routes.tour_result import Tour
    from ._routes.tours import postman_tour

__version__ = "0.1.0"

_HOMES = {
    "CardinalityMatching": "._matching.cardinality",
    "CardinalitySubgraph": "._degrees.cardinality",
    "CertificateError": "._errors",
    "Duals": "._matching.duals",
    "Flow": "._flows.result",
    "GallaiEdmonds": "._matching.cardinality",
    "Graph": "._input.graph",
    "InfeasibleError": "._errors",
    "Matching": "._matching.result",
    "MinMaxSets": "._degrees.cardinality",
    "NegativeCycleError": "._errors",
    "ShortestPaths": "._routes.path_structure",
    "Solver": "._insight.solver",
    "Subgraph": "._degrees.result",
    "SubgraphDuals": "._degrees.duals",
    "Tour": "._routes.tour_result",
    "Trace": "._insight.tracing",
    "TraceState": "._insight.tracing",
    "b_matching": "._degrees.weighted",
    "degree_constrained_subgraph": "._degrees.weighted",
    "edge_regret": "._insight.regret",
    "f_factor": "._degrees.weighted",
    "match_points": "._matching.points",
    "max_cardinality_f_matching": "._degrees.cardinality",
    "max_cardinality_matching": "._matching.cardinality",
    "max_weight_matching": "._matching.weighted",
    "max_weight_perfect_matching": "._matching.weighted",
    "min_cost_max_flow": "._flows.max_flow",
    "min_weight_edge_cover": "._degrees.weighted",
    "min_weight_matching": "._matching.weighted",
    "min_weight_perfect_matching": "._matching.weighted",
    "min_weight_t_join": "._routes.joins",
    "postman_tour": "._routes.tours",
    "precompile": "._precompile",
    "read_graph": "._input.files.reading",
    "shortest_paths": "._routes.paths",
    "solve_many": "._many",
    "tiered_weights": "._precision.tiers",
    "trace": "._insight.tracing",
    "weight_by_size": "._insight.by_size",
    "write_graph": "._input.files.writing",
}

__all__ = [
    "CardinalityMatching",
    "CardinalitySubgraph",
    "CertificateError",
    "Duals",
    "Flow",
    "GallaiEdmonds",
    "Graph",
    "InfeasibleError",
    "Matching",
    "MinMaxSets",
    "NegativeCycleError",
    "ShortestPaths",
    "Solver",
    "Subgraph",
    "SubgraphDuals",
    "Tour",
    "Trace",
    "TraceState",
    "b_matching",
    "degree_constrained_subgraph",
    "edge_regret",
    "f_factor",
    "match_points",
    "max_cardinality_f_matching",
    "max_cardinality_matching",
    "max_weight_matching",
    "max_weight_perfect_matching",
    "min_cost_max_flow",
    "min_weight_edge_cover",
    "min_weight_matching",
    "min_weight_perfect_matching",
    "min_weight_t_join",
    "postman_tour",
    "precompile",
    "read_graph",
    "shortest_paths",
    "solve_many",
    "tiered_weights",
    "trace",
    "weight_by_size",
    "write_graph",
]


def __getattr__(name: str) -> Any:
    if name in ("algebraic", "plot"):
        return importlib.import_module(f".{name}", __name__)
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    value = globals()[name] = getattr(importlib.import_module(_HOMES[name], __name__), name)
    return value


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
