"""The one validator. Each function returns a checked copy, or raises with the cause."""

import contextlib
import functools
import math
import numbers
import operator
import os
import sys
from collections.abc import Hashable, Iterable
from fractions import Fraction
from pathlib import Path
from typing import Any

import numpy as np

from .._arrays import Array, frozen

MOST_VERTICES = 2**28
MOST_EDGES = 2**31 - 16
MOST_IN_TOTAL = 2**60  # of all degrees, or all capacities
_BYTES_PER_VERTEX = 400  # the engine's arrays and a result, with room to spare
_BYTES_PER_EDGE = 64
_EXACT_IN_FLOAT = 2**53
_RENUMBER = (
    "Vertex ids must count from 0. If yours are keys, renumber them: "
    "labels, ids = np.unique(edges, return_inverse=True); "
    "Graph(ids.reshape(-1, 2), weights, labels=labels)"
)


def check_size(n: int, m: int, subject: str, remedy: str = _RENUMBER) -> None:
    """Refuse a graph that is beyond the index types, or that could not fit in memory."""
    if n > MOST_VERTICES or n * _BYTES_PER_VERTEX > _memory_size():
        most = min(MOST_VERTICES, _memory_size() // _BYTES_PER_VERTEX)
        raise ValueError(
            f"{subject} means {n:,} vertices, and at most {most:,} fit in memory. {remedy}".strip()
        )
    if m > MOST_EDGES or m * _BYTES_PER_EDGE > _memory_size():
        most = min(MOST_EDGES, _memory_size() // _BYTES_PER_EDGE)
        raise ValueError(f"{subject} means {m:,} edges, and at most {most:,} fit in memory")


def as_count(value: Any, name: str) -> int:
    """Return a whole number that is not negative."""
    if isinstance(value, bool | np.bool_) or not hasattr(value, "__index__"):
        raise TypeError(f"{name} must be an integer, not {type(value).__name__}")
    count = operator.index(value)
    if count < 0:
        raise ValueError(f"{name} must not be negative, got {count}")
    return count


def as_flag(value: Any, name: str) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise TypeError(f"{name} must be True or False, not {value!r}")
    return bool(value)


def check_missing(missing: Any) -> None:
    if missing is not None and not isinstance(missing, numbers.Real | np.bool_):
        raise TypeError(f"missing must be a number, not {missing!r}")


def is_instance_of(value: Any, module: str, *names: str) -> bool:
    """Like ``isinstance``, but imports nothing: no object exists of a module that is not loaded."""
    return isinstance(value, tuple(getattr(sys.modules.get(module), name, ()) for name in names))


def as_array(values: Any, name: str) -> Array:
    """Return ``values`` as an array, perhaps the caller's own, with no integer rounded."""
    if type(values) is np.ndarray:
        return values
    if np.ma.is_masked(values):
        raise ValueError(f"{name}{first_position(np.ma.getmaskarray(values))} is masked")
    if is_instance_of(values, "pandas", "Series", "DataFrame"):
        from .frames import array_of

        return array_of(values, name)
    if isinstance(values, Iterable) and not hasattr(values, "__len__"):
        values = list(values)
    try:
        array = np.asarray(values)
    except ValueError as error:
        raise ValueError(f"{name} is not rectangular: its rows differ in length") from error
    # NumPy makes floats of a list that mixes integers with floats, or of one beyond int64.
    is_list = isinstance(values, list | tuple)
    if is_list and array.dtype.kind == "f" and (np.abs(array) >= np.float64(_EXACT_IN_FLOAT)).any():
        return np.array(values, dtype=object)
    return array


def as_indices(values: Any, name: str, end: int | None, what: str) -> tuple[Array, int]:
    """Return a read-only int64 copy of whole numbers from 0 to below ``end``, and their bound."""
    array = as_array(values, name)
    if array.size == 0:
        return frozen(np.empty(array.shape, np.int64)), 0
    if array.dtype.kind not in "iu":
        if array.dtype.kind not in "fO":
            raise TypeError(f"{name} must hold integers ({what}), not {array.dtype}")
        array = as_numbers(array, name)
        reject(array, array % 1 != 0, name, f"{what} must be whole numbers")
    if array.dtype.kind != "i":
        reject(array, array < 0, name, f"{what} must not be negative")
        if end is None and int(array.max()) >= MOST_VERTICES:
            check_size(int(array.max()) + 1, 0, f"the id {int(array.max())} in {name}")
        if end is not None:
            reject(array, array >= end, name, f"{what} must be below {end}")
    indices = array.astype(np.int64, order="C")
    bound = int(indices.view(np.uint64).max()) + 1  # a negative one counts as huge
    if bound > (MOST_VERTICES if end is None else end):
        reject(indices, indices < 0, name, f"{what} must not be negative")
        if end is not None:
            reject(indices, indices >= end, name, f"{what} must be below {end}")
    return frozen(indices), bound


def as_edges(values: Any, n: int | None, name: str = "edges") -> tuple[Array, int]:
    """Return read-only int64 edges of shape (m, 2), and the number of vertices."""
    array = as_array(list(values) if isinstance(values, set | frozenset) else values, name)
    if array.shape == (0,):
        array = array.reshape(0, 2)
    if array.ndim != 2 or array.shape[1] != 2:
        raise ValueError(f"{name} must have shape (m, 2), not {array.shape}{_shape_hint(array)}")
    if array.dtype.kind in "US":
        raise TypeError(f"{name} must hold integers, not text. {_RENUMBER}")
    edges, bound = as_indices(array, name, n, "vertex ids")
    if n is None:
        check_size(bound, len(edges), f"the id {bound - 1} in {name}")
    else:
        check_size(n, len(edges), "n")
    return edges, bound if n is None else n


def as_vertex(value: Any, n: int, name: str) -> int:
    try:
        vertex = as_count(value, name)
    except TypeError as error:
        raise TypeError(f"{error}. For a label, pass graph.labels.index(label)") from None
    if vertex >= n:
        raise ValueError(f"{name} is {vertex}, but the vertices are numbered below {n}")
    return vertex


def as_vertex_mask(values: Any, n: int, name: str) -> Array:
    """Return a mask of the vertices, given as one or as distinct numbers."""
    array = as_array(sorted(values) if isinstance(values, set | frozenset) else values, name)
    if array.ndim != 1 or (array.dtype == bool and len(array) != n):
        raise ValueError(f"{name} must be vertex numbers, or a mask of shape ({n},)")
    if array.dtype == bool:
        return array.copy()
    ids = as_indices(array, name, n, "vertex numbers")[0]
    times = np.bincount(ids, minlength=n)
    reject(ids, times[ids] > 1, name, "it is named more than once")
    return times == 1


def as_amounts(values: Any, length: int, name: str, unit: str, unlimited: bool = False) -> Array:
    """Return a degree or a capacity for each vertex or edge.

    Where they may be ``unlimited``, infinity and other huge numbers become MOST_IN_TOTAL.
    """
    array = as_array(values, name)
    if array.shape not in ((), (length,)):
        raise ValueError(
            f"{name} must be one number, or one for each {unit} ({length}), "
            f"not of shape {array.shape}"
        )
    is_infinite = np.asarray(
        unlimited and array.dtype.kind in "iufO" and _is_beyond_total(array), bool
    )
    finite = np.where(is_infinite, 0, array) if is_infinite.any() else array
    finite = finite.astype(np.int64) if finite.dtype == bool else finite
    amounts = as_indices(np.atleast_1d(finite), name, MOST_IN_TOTAL, "amounts")[0]
    return np.broadcast_to(np.where(is_infinite, MOST_IN_TOTAL, amounts), length).copy()


def _is_beyond_total(array: Array) -> Array:
    if array.dtype == object:
        return np.frompyfunc(lambda x: isinstance(x, int | float) and x >= MOST_IN_TOTAL, 1, 1)(
            array
        )
    return array >= np.float64(MOST_IN_TOTAL)


def as_weights(values: Any, m: int, name: str = "weights") -> Array:
    """Return a read-only copy of m finite numbers, in the form that ``as_numbers`` gives."""
    array = as_array(values, name)
    if array.shape != (m,):
        raise ValueError(f"{name} must have shape ({m},), one for each edge, not {array.shape}")
    return frozen(as_numbers(array, name))


def as_numbers(array: Array, name: str) -> Array:
    """Return an exact copy of finite numbers.

    It is int64 or float64 if either can hold them all. Otherwise it holds objects: Python
    integers, and Fractions for any floats among them.
    """
    kind = array.dtype.kind
    if array.size == 0:
        return np.empty(array.shape, np.int64)
    if kind in "bi" or (kind == "u" and array.max() <= np.uint64(2**63 - 1)):
        return array.astype(np.int64, order="C")
    if kind == "u":
        return array.astype(object)
    if kind == "O":
        return _from_objects(array, name)
    if kind != "f":
        raise TypeError(f"{name} must hold integers or floats, not {array.dtype}")
    finite = np.isfinite(array)
    if not finite.all():
        reject(array, ~finite, name, "it must be finite")
    if array.dtype.itemsize > 8:
        return _from_objects(array.astype(object), name)
    return array.astype(np.float64, order="C")


def as_labels(values: Any, n: int | None) -> tuple[Hashable, ...]:
    if isinstance(values, str | bytes | set | frozenset) or not isinstance(values, Iterable):
        raise TypeError(f"labels must be a sequence, not {type(values).__name__}")
    is_plain = isinstance(values, np.ndarray) and values.dtype.kind not in "mM"
    labels = tuple(values.tolist() if is_plain else values)  # type: ignore[attr-defined]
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


def reject(array: Array, bad: Array, name: str, rule: str) -> None:
    """Raise ValueError at the first position where ``bad`` is true, if there is one."""
    if bad.any():
        raise ValueError(f"{name}{first_position(bad)} is {array[bad].flat[0]}: {rule}")


def first_position(mask: Array) -> str:
    index = np.unravel_index(np.argmax(mask), mask.shape)
    return f"[{', '.join(map(str, index))}]" if index else ""


def are_all_ints(objects: Array) -> bool:
    return operator.countOf(map(type, objects.flat), int) == objects.size


def _from_objects(array: Array, name: str) -> Array:
    if are_all_ints(array):
        try:
            return array.astype(np.int64, order="C")
        except OverflowError:
            return array.copy()
    items = [_exact_number(item, name, array, i) for i, item in enumerate(array.ravel().tolist())]
    exact = np.array(items, dtype=object).reshape(array.shape)
    if are_all_ints(exact):
        return _from_objects(exact, name)
    with contextlib.suppress(OverflowError):
        if (floats := exact.astype(np.float64)).ravel().tolist() == items:
            return floats
    items = [Fraction(item) if isinstance(item, float) else item for item in items]
    return np.array(items, dtype=object).reshape(array.shape)


def _exact_number(item: Any, name: str, array: Array, flat_index: int) -> int | float | Fraction:
    if isinstance(item, numbers.Integral | np.bool_):
        return int(item)
    if isinstance(item, float) and math.isfinite(item):
        return float(item)
    if isinstance(item, np.floating) and np.isfinite(item):
        return Fraction(*item.as_integer_ratio())
    if isinstance(item, Fraction) and item.denominator.bit_count() == 1:
        return item
    place = name + first_position(np.arange(array.size).reshape(array.shape) == flat_index)
    if isinstance(item, float | np.floating):
        raise ValueError(f"{place} is {item}: it must be finite")
    is_number = isinstance(item, numbers.Number)
    remedy = ". Multiply by a common denominator to stay exact" if is_number else ""
    raise TypeError(f"{place} is {item!r}: it must be an integer or a float{remedy}")


def _shape_hint(array: Array) -> str:
    if array.ndim == 2 and array.shape[1] == 3:
        return ". If the third column holds weights, pass edges[:, :2] and edges[:, 2]"
    if array.ndim == 2 and array.shape[0] == 2:
        return ". Pass its transpose"
    if array.ndim == 2 and array.shape[0] == array.shape[1]:
        return ". For a matrix, use Graph.from_matrix"
    return ""


@functools.cache
def _memory_size() -> int:
    """Return the bytes of memory in this machine or container, or a guess where unknown."""
    try:
        size = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    except (AttributeError, ValueError, OSError):
        size = 2**35
    try:
        return min(size, int(Path("/sys/fs/cgroup/memory.max").read_text()))
    except (ValueError, OSError):
        return size
