"""Reading NetworkX graphs and multigraphs."""

import math
import numbers
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from typing import Any

import numpy as np

from .._arrays import Array
from .foreign import is_instance_of
from .messages import some_of, warn
from .numbers import as_numbers, as_weights

Weight = Hashable | Callable[[Any, Any, Any], Any] | None


def edge_list_of(
    graph: Any, weight: Weight, warns: bool = True
) -> tuple[Array, Array | None, list[Hashable]]:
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
    for u, v, value in _weighted_edges(graph, weight):
        ends += number[u], number[v]
        values.append(value)
    edges = np.array(ends, np.int64).reshape(-1, 2)
    if weight is None:
        return edges, None, list(number)
    if warns and not callable(weight):
        attributes = (data for _, _, data in graph.edges(data=True))
        if doubt := doubt_about(weight, attributes, "Graph.from_networkx(G, weight=...)"):
            warn(doubt)
    try:
        return edges, as_weights(values, len(values)), list(number)
    except (TypeError, ValueError):
        name = "weight" if callable(weight) else repr(weight)
        for u, v, value in _weighted_edges(graph, weight):
            if not (isinstance(value, int) or (isinstance(value, float) and math.isfinite(value))):
                as_numbers(np.fromiter([value], object).reshape(()), f"the {name} of edge {(u, v)}")
        raise


def doubt_about(weight: Hashable, attributes: Iterable[Mapping[Any, Any]], call: str) -> str:
    """Return a warning if no edge has the attribute, though the user seems to have weights."""
    numeric: dict[Hashable, None] = {}
    has_edges = False
    for data in attributes:
        if weight in data:
            return ""
        has_edges = True
        for key, value in data.items():
            if isinstance(value, numbers.Number) and not isinstance(value, bool):
                numeric[key] = None
    if not numeric and (weight == "weight" or not has_edges):
        return ""
    others = f"The numeric attributes are {some_of(list(numeric))}: name one with {call}"
    return f"no edge has the attribute {weight!r}, so every edge weighs 1. " + (
        others if numeric else "No attribute is numeric"
    )


def _weighted_edges(graph: Any, weight: Weight) -> Iterator[tuple[Hashable, Hashable, Any]]:
    """A function sees a multigraph's edges one at a time, by key. It hides one with None."""
    if not callable(weight):
        return ((u, v, data.get(weight, 1)) for u, v, data in graph.edges(data=True))
    edges = graph.edges(data=True)
    if graph.is_multigraph():
        edges = ((u, v, {key: data}) for u, v, key, data in graph.edges(keys=True, data=True))
    return ((u, v, value) for u, v, data in edges if (value := weight(u, v, data)) is not None)
