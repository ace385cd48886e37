"""Checking the labels of a graph's vertices."""

from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np

from .foreign import is_series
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
