"""Reading pandas frames: edge lists, labelled matrices, and points."""

from collections.abc import Hashable
from typing import Any

import numpy as np
import pandas as pd

from .._arrays import Array
from .checks import as_labels

_EXACT_IN_FLOAT = 2**53


def edge_list_of(
    frame: Any, source: Hashable, target: Hashable, weight: Hashable | None
) -> tuple[Array, Array | None, list[Hashable]]:
    """Return edges, weights and labels. Labels are sorted if they can be."""
    if not isinstance(frame, pd.DataFrame):
        raise TypeError(f"frame must be a pandas DataFrame, not {type(frame).__name__}")
    ends = [_complete_column(frame, source, "source"), _complete_column(frame, target, "target")]
    if ends[0].dtype != ends[1].dtype:  # a common type could round large integers
        ends = [column.astype(object) for column in ends]
    names = pd.concat(ends, ignore_index=True)
    try:
        ids, labels = pd.factorize(names, sort=True)
    except TypeError:
        ids, labels = pd.factorize(names)
    weights = None if weight is None else _numbers(_complete_column(frame, weight, "weight"))
    return ids.reshape(2, -1).T, weights, labels.tolist()


def matrix_of(frame: Any) -> tuple[Array, tuple[Hashable, ...]]:
    """Return the entries, with missing ones masked, and the labels."""
    if frame.shape[0] != frame.shape[1]:
        raise ValueError(
            f"a DataFrame is read as a matrix, so it must be square, not of shape {frame.shape}. "
            "For an edge list, use Graph.from_dataframe(frame, source, target, weight)"
        )
    rows, columns = as_labels(frame.index, None), as_labels(frame.columns, None)
    numbers = tuple(range(len(frame)))
    if set(rows) == set(columns):
        return _table(frame, _positions(columns, rows)), rows
    row_names, column_names = tuple(map(str, rows)), tuple(map(str, columns))
    if set(row_names) == set(column_names) and len(set(row_names)) == len(rows):  # as from a CSV
        return _table(frame, _positions(column_names, row_names)), rows
    if numbers in (rows, columns):
        return _table(frame, numbers), columns if rows == numbers else rows
    stray = next(label for label in rows if label not in set(columns))
    raise ValueError(
        f"the matrix has a row {stray!r} but no such column: both must name the same vertices. "
        "For an edge list, use Graph.from_dataframe(frame, source, target, weight)"
    )


def array_of(values: Any, name: str) -> Array:
    """Return the numbers in a Series or DataFrame that has no missing ones."""
    frame = values.to_frame(values.name or name) if values.ndim == 1 else values
    for label, column in frame.items():
        _refuse_gaps(column, label)
    table = np.asarray(_table(frame, tuple(range(frame.shape[1]))))
    return table[:, 0] if values.ndim == 1 else table


def index_labels(frame: Any) -> tuple[Hashable, ...]:
    if not frame.index.is_unique:
        twice = frame.index[frame.index.duplicated()][0]
        raise ValueError(f"the index of points has {twice!r} twice: use reset_index(drop=True)")
    return as_labels(frame.index, None)


def _positions(have: tuple[Hashable, ...], wanted: tuple[Hashable, ...]) -> tuple[int, ...]:
    position = {label: i for i, label in enumerate(have)}
    return tuple(position[label] for label in wanted)


def _table(frame: Any, positions: tuple[int, ...]) -> Array:
    if positions != tuple(range(len(positions))):
        frame = frame.iloc[:, list(positions)]
    kinds = set(frame.dtypes)
    if not kinds or (len(kinds) == 1 and _is_plain_number(next(iter(kinds)))):
        return frame.to_numpy(None if kinds else float)
    columns = [_numbers(column) for _, column in frame.items()]
    if np.result_type(*{column.dtype for column in columns}).kind == "f" and any(
        column.dtype.kind in "iu" and np.abs(column.astype(float)).max() >= _EXACT_IN_FLOAT
        for column in columns
        if len(column)
    ):
        columns = [column.astype(object) for column in columns]
    return np.ma.array(np.column_stack(columns), mask=frame.isna().to_numpy())


def _numbers(column: Any) -> Array:
    """Return the values of a column of any type, with 0 for missing ones."""
    dtype = column.dtype
    if isinstance(dtype, pd.CategoricalDtype):
        categories = _numbers(pd.Series(dtype.categories))
        return np.append(categories, np.zeros(1, categories.dtype))[column.cat.codes]
    dtype = getattr(dtype, "numpy_dtype", getattr(dtype, "subtype", dtype))
    if not _is_plain_number(dtype) and dtype != np.dtype(object):
        raise TypeError(f"column {column.name!r} must hold integers or floats, not {column.dtype}")
    return column.to_numpy(dtype, na_value=0) if column.hasnans else column.to_numpy(dtype)


def _is_plain_number(dtype: Any) -> bool:
    return isinstance(dtype, np.dtype) and dtype.kind in "biuf"


def _complete_column(frame: Any, name: Hashable, argument: str) -> Any:
    if name not in frame.columns:
        raise ValueError(f"{argument} is {name!r}, but the columns are {frame.columns.tolist()}")
    column = frame[name]
    if column.ndim != 1:
        raise ValueError(f"{argument} is {name!r}, which names more than one column")
    _refuse_gaps(column, name)
    return column.astype(column.cat.categories.dtype) if column.dtype == "category" else column


def _refuse_gaps(column: Any, name: Hashable) -> None:
    if column.hasnans:
        row = column.index[column.isna().to_numpy()].tolist()[0]
        raise ValueError(f"column {name!r} has no value in row {row!r}")
