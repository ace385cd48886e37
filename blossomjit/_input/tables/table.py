"""What the package asks of a table, whichever library holds it."""

from abc import ABC, abstractmethod
from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from ..._arrays import Array

EXACT_IN_FLOAT = 2**53


class Table(ABC):
    """Columns are named by position."""

    names: list[Hashable]
    height: int

    @abstractmethod
    def index(self) -> list[Hashable] | None:
        """Return the names of the rows, if the library has such a thing."""

    @abstractmethod
    def gaps(self, column: int) -> Array:
        """Tell which values are missing: null or NaN."""

    @abstractmethod
    def items(self, column: int) -> list[Any]:
        """Return the values as Python objects."""

    @abstractmethod
    def numbers(self, column: int) -> Array:
        """Return the values exactly, with 0 for missing ones, or raise TypeError."""

    def is_categorical(self, column: int) -> bool:
        """Tell whether the column is of categories that may be numbers."""
        return False

    def plain_numbers(self, columns: Sequence[int]) -> Array | None:
        """Return some columns as one array, if they are one already. NaN marks the gaps."""
        return None

    def numbered(self, columns: Sequence[int]) -> tuple[Array, list[Hashable]]:
        """Return a number for each value, column after column, and the values, sorted if can be."""
        items = [item for column in columns for item in self.items(column)]
        try:
            distinct = sorted(set(items))
        except TypeError:
            distinct = list(dict.fromkeys(items))
        number = dict(zip(distinct, range(len(distinct)), strict=True))
        return np.fromiter(map(number.__getitem__, items), np.int64, len(items)), distinct

    def position(self, name: Hashable, argument: str) -> int:
        """Return the position of the column that an argument names."""
        found = [i for i, other in enumerate(self.names) if other == name]
        if not found:
            raise ValueError(f"{argument} is {name!r}, but the columns are {self.names}")
        if len(found) > 1:
            raise ValueError(f"{argument} is {name!r}, which names more than one column")
        return found[0]

    def refuse_gaps(self, column: int, remedy: str = "") -> None:
        for row in np.flatnonzero(self.gaps(column))[:1].tolist():
            row_name = (self.index() or range(self.height))[row]
            message = f"column {self.names[column]!r} has no value in row {row_name!r}"
            raise ValueError(message + remedy)

    def complete_numbers(self, columns: Sequence[int] | None = None, remedy: str = "") -> Array:
        """Return some columns, or all, as one array. None of them may have a gap."""
        columns = range(len(self.names)) if columns is None else columns
        for column in columns:
            self.refuse_gaps(column, remedy)
        plain = self.plain_numbers(columns)
        return self.stacked([self.numbers(i) for i in columns]) if plain is None else plain

    def stacked(self, columns: list[Array]) -> Array:
        """Put columns side by side, as objects if their common type would round an integer."""
        if not columns:
            return np.empty((self.height, 0))
        if np.result_type(*{column.dtype for column in columns}).kind == "f" and any(
            column.dtype.kind in "iu" and np.abs(column.astype(float)).max() >= EXACT_IN_FLOAT
            for column in columns
            if len(column)
        ):
            columns = [column.astype(object) for column in columns]
        return np.column_stack(columns)

    def not_numbers(self, column: int, kind: object) -> TypeError:
        return TypeError(f"column {self.names[column]!r} must hold integers or floats, not {kind}")
