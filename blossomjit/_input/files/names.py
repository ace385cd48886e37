"""The names of vertices in CSV files: how they are spelled, and numbering millions of them."""

import re
import unicodedata
import warnings
from collections.abc import Hashable

import numpy as np

from ..._arrays import Array

_LONGEST_PACKED = 64  # bytes
_STAND_IN = b"\xff"  # starts no UTF-8 text
_MIXER = np.uint64(0x9E3779B97F4A7C15)
# A cell that starts like this could be taken for a formula or a comment. An apostrophe in front
# keeps it text.
_FORMULA = re.compile(r"['\s]*[-=+@#%]")
_INTEGER = re.compile(r"(?:0|-?[1-9][0-9]{0,999})(?:\.0)?")


def as_cell(label: Hashable) -> str:
    """Return a label as it is written in a CSV file. ``name_in`` undoes this."""
    text = str(label)
    return f"'{text}" if not isinstance(label, int | float) and _FORMULA.match(text) else text


def name_in(spelling: str) -> str:
    name = spelling.strip()
    if name.startswith("'") and _FORMULA.match(name):
        name = name[1:]
    return name if name.isascii() else unicodedata.normalize("NFC", name)


class NameColumns:
    """Collects the two ends of edges as fixed-width bytes, which sort far faster than strings."""

    def __init__(self) -> None:
        self._parts: list[Array] = []
        self._long: dict[str, int] = {}  # names that would make every cell too wide

    def extend(self, sources: list[str] | Array, targets: list[str] | Array) -> None:
        packed = np.column_stack([self._packed(sources), self._packed(targets)]).ravel()
        self._parts.append(packed.astype(f"S{-(-np.strings.str_len(packed).max() // 8) * 8}"))

    def numbered(self) -> tuple[Array, list[Hashable]]:
        """Return edges and labels. Whole numbers are sorted; names stay in order of appearance."""
        spelling_of, spellings = _distinct(np.concatenate(self._parts))
        long = list(self._long)
        names = [
            name_in(long[int(cell[1:])] if cell[:1] == _STAND_IN else cell.decode())
            for cell in spellings.tolist()
        ]
        are_numbers = all(map(_INTEGER.fullmatch, names))
        if are_numbers:  # a column that has been through floats writes 2 as 2.0
            names = [name.removesuffix(".0") for name in names]
        if are_numbers or len(set(map(str.casefold, names))) < len(names):
            distinct = sorted(set(names), key=int) if are_numbers else list(dict.fromkeys(names))
            vertex = {name: i for i, name in enumerate(distinct)}
            spelling_of = np.array([vertex[name] for name in names])[spelling_of]
            names = distinct
            _warn_of_twins([] if are_numbers else names)
        return spelling_of.reshape(-1, 2), [*map(int, names)] if are_numbers else [*names]

    def _packed(self, cells: list[str] | Array) -> Array:
        if not isinstance(cells, list):
            return cells
        encoded = [cell.encode() for cell in cells]
        for row, cell in enumerate(encoded):
            if len(cell) > _LONGEST_PACKED:
                encoded[row] = _STAND_IN + b"%d" % self._long.setdefault(
                    cells[row], len(self._long)
                )
        return np.array(encoded)


def _distinct(cells: Array) -> tuple[Array, Array]:
    """Return a number for each cell, and the distinct cells, in order of first appearance."""
    words = cells.view(np.uint64).reshape(len(cells), -1)
    keys = np.zeros(len(cells), np.uint64)
    for word in words.T:
        keys = (keys ^ (keys >> np.uint64(29)) ^ word) * _MIXER
    numbers, firsts = _numbered_by(keys)
    if not np.array_equal(words[firsts].take(numbers, axis=0), words):  # two names share a key
        numbers, firsts = _numbered_by(cells)
    return numbers, cells[firsts]


def _numbered_by(keys: Array) -> tuple[Array, Array]:
    order = np.argsort(keys)
    ordered = keys[order]
    starts = np.flatnonzero(np.concatenate([[True], ordered[1:] != ordered[:-1]]))
    firsts = np.minimum.reduceat(order, starts)
    numbers = np.empty(len(keys), np.int64)
    numbers[order] = np.repeat(np.argsort(np.argsort(firsts)), np.diff(starts, append=len(keys)))
    return numbers, np.sort(firsts)


def _warn_of_twins(names: list[str]) -> None:
    first: dict[str, str] = {}
    for name in names:
        if (twin := first.setdefault(name.casefold(), name)) != name:
            warnings.warn(f"{twin!r} and {name!r} are read as two different vertices", stacklevel=6)
            return
