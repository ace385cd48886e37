"""Reading NetworkX graphs and multigraphs."""

import math
from collections.abc import Hashable
from typing import Any

import numpy as np

from .._arrays import Array
from .checks import as_numbers, as_weights, is_instance_of


def edge_list_of(graph: Any, weight: Hashable | None) -> tuple[Array, Array | None, list[Hashable]]:
    """Return edges, weights and labels, in the order of ``graph.edges`` and ``graph.nodes``."""
    if not is_instance_of(graph, "networkx", "Graph"):
        raise TypeError(f"G must be a NetworkX graph, not {type(graph).__name__}")
    if graph.is_directed():
        raise TypeError(
            "the graph is directed, and these problems are for undirected graphs. Pass "
            "G.to_undirected(), or nx.MultiGraph(G.edges(data=True)) to keep both directions"
        )
    number = {node: i for i, node in enumerate(graph)}
    ends: list[int] = []
    values = []
    for u, v, attributes in graph.edges(data=True):
        ends += number[u], number[v]
        values.append(attributes.get(weight, 1))
    edges = np.array(ends, np.int64).reshape(-1, 2)
    if weight is None:
        return edges, None, list(number)
    try:
        return edges, as_weights(values, len(values)), list(number)
    except (TypeError, ValueError):
        for edge, value in zip(graph.edges, values, strict=True):
            if not (isinstance(value, int) or (isinstance(value, float) and math.isfinite(value))):
                as_numbers(
                    np.fromiter([value], object).reshape(()), f"the {weight!r} of edge {edge!r}"
                )
        raise
