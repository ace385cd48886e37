"""The labels of a graph's vertices: checking them, and aligning values by them."""

from collections.abc import Hashable, Iterable, Mapping
from typing import Any

import numpy as np

from .foreign import is_instance_of, is_series
from .messages import some_of
from .tables import table_of

Labels = tuple[Hashable, ...]


def as_labels(values: Any, n: int | None) -> Labels:
    if isinstance(values, str | bytes | set | frozenset) or not isinstance(values, Iterable):
        raise TypeError(f"labels must be a sequence, not {type(values).__name__}")
    if is_series(values):  # Arrow would yield scalars of its own
        values = table_of(values, "labels").items(0)
    is_plain = isinstance(values, np.ndarray) and values.dtype.kind not in "mM"
    labels = tuple(values.tolist() if is_plain else values)
    if n is not None and len(labels) != n:
        raise ValueError(f"labels must name each of the {n} vertices, but has {len(labels)}")
    try:
        distinct = len(set(labels))
    except TypeError as error:
        raise TypeError(f"labels must be hashable: {error}") from error
    if distinct < len(labels):
        first: dict[Hashable, int] = {}
        position = next(i for i, label in enumerate(labels) if first.setdefault(label, i) != i)
        raise ValueError(f"labels[{position}] is {labels[position]!r} again: labels must differ")
    return labels


def in_vertex_order(values: Any, n: int, labels: Labels | None, name: str) -> Any:
    """Align a dict or a pandas Series by label. Anything else is in order already."""
    is_pandas = is_instance_of(values, "pandas", "Series")
    if not (is_pandas or isinstance(values, Mapping)):
        return values
    keys = values.index.tolist() if is_pandas else list(values)
    position = dict(zip(keys, range(len(keys)), strict=True))
    wanted = labels or range(n)
    absent = [label for label in wanted if label not in position]
    # An index that does not name the vertices is only a leftover, if it is the default one or
    # the graph has no labels.
    if is_pandas and absent and len(keys) == n and (not labels or keys == list(range(n))):
        return values
    if len(position) < len(keys):
        twice = next(key for i, key in enumerate(keys) if position[key] != i)
        raise ValueError(f"{name} has more than one value for {twice!r}")
    if absent:
        raise ValueError(f"{name} has no value for the vertex {some_of(absent)}")
    if len(keys) > n:
        known = set(wanted)
        strays = some_of([key for key in keys if key not in known])
        raise ValueError(f"{name} has a value for {strays}, but the graph has no such vertex")
    if is_pandas:
        return values.iloc[[position[label] for label in wanted]]
    return [values[label] for label in wanted]
