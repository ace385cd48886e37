"""Cutting text into rows of cells, and large texts into columns, quickly."""

import csv
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from ..._arrays import Array
from .text import FileProblem

_BLOCK = 1 << 20  # characters
INTEGER, TEXT, IGNORED = "i8", "S64", "S1"  # kinds of column


class Row(NamedTuple):
    line: int
    cells: list[str]  # stripped, and without empty ones at the end
    start: int  # where it begins in the text
    end: int


class Block(NamedTuple):
    lines: Sequence[int]
    columns: list[Any]  # each a list of cells, or an array of integers or of UTF-8 bytes


def rows_of(
    text: str, delimiter: str | None, start: int = 0, line: int = 1, stop: int | None = None
) -> Iterator[Row]:
    """Yield the rows that are not empty, and begin before ``stop``. None delimits by spaces."""
    end = start

    def lines() -> Iterator[str]:
        nonlocal end
        while end < len(text):
            begin, end = end, text.index("\n", end) + 1
            yield text[begin:end] if delimiter else text[begin:end].strip().replace("\t", " ")

    reader = csv.reader(lines(), delimiter=delimiter or " ", skipinitialspace=True)
    first_line = line
    while end < min(len(text), stop or len(text)):
        try:
            cells = next(reader)
        except csv.Error as error:
            raise FileProblem(line, f"a quotation mark is not closed ({error})") from None
        if end == len(text) and cells and cells[-1].endswith("\n") and text.count('"', start) % 2:
            raise FileProblem(line, "a quotation mark is not closed: is the file cut short?")
        cells = [cell.strip() for cell in cells]
        if delimiter is None:
            cells = " ".join(cells).split() if '"' not in text[start:end] else cells
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            yield Row(line, cells, start, end)
        start, line = end, first_line + reader.line_num


def blocks_of(
    text: str,
    delimiter: str | None,
    first: Row,
    kinds: list[str],
    is_regular: Callable[[list[Array]], bool],
    mend: Callable[[Row], list[str] | None],
) -> Iterator[Block]:
    """Yield the rows from ``first`` on, as columns.

    NumPy reads a stretch at once if each line has one cell of each of the ``kinds``, and if its
    columns are ``is_regular``. Elsewhere ``mend`` sees each row, and returns its cells, or None to
    skip it; that is also where errors get their line.
    """
    start, line = first.start, first.line
    while start < len(text):
        stop = text.find("\n", start + _BLOCK) + 1 or len(text)
        columns = _even_columns(text[start:stop], delimiter, kinds)
        if columns is not None and is_regular(columns):
            yield Block(range(line, line + len(columns[0])), columns)
        else:
            lines, kept = [], []
            for row in rows_of(text, delimiter, start, line, stop):
                stop = max(stop, row.end)  # a quoted cell may hold line breaks
                if (cells := mend(row)) is not None:
                    lines.append(row.line)
                    kept.append(cells)
            if kept:
                yield Block(lines, [list(column) for column in zip(*kept, strict=True)])
        start, line = stop, line + text.count("\n", start, stop)


def _even_columns(stretch: str, delimiter: str | None, kinds: list[str]) -> list[Array] | None:
    has_odd_quotes = '"' in stretch and (
        delimiter is None or ' "' in stretch or stretch.count('"') % 2
    )
    if has_odd_quotes or not stretch.strip() or not (delimiter or stretch.isascii()):
        return None
    try:  # as Latin-1, the bytes of UTF-8 pass through unchanged
        table = np.loadtxt(
            stretch.encode().decode("latin1").split("\n"),
            np.dtype(",".join(kinds)),
            comments=None,
            delimiter=delimiter,
            quotechar='"',
            ndmin=1,
        )
    except (ValueError, TypeError):
        return None
    columns = [table[name] for name in table.dtype.names or ()]
    for position in (i for i, kind in enumerate(kinds) if kind == TEXT):
        words = np.ascontiguousarray(columns[position]).view(np.uint64).reshape(len(table), -1)
        used = max(1, int(np.count_nonzero(np.bitwise_or.reduce(words))))
        if used == words.shape[1]:  # a cell may have been cut off
            return None
        columns[position] = words[:, :used].copy().view(f"S{8 * used}")[:, 0]
    return columns if len(table) == stretch.count("\n") else None
