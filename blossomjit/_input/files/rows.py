"""Cutting text into rows of cells, and large texts into columns, quickly."""

import csv
import re
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from .text import FileProblem

_BLOCK = 1 << 20  # characters


class Row(NamedTuple):
    line: int
    cells: list[str]  # stripped, and without empty ones at the end
    start: int  # where it begins in the text
    end: int


class Block(NamedTuple):
    lines: Sequence[int]
    columns: list[list[str]]  # cells may still have spaces around them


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
    while end < (len(text) if stop is None else stop):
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
    width: int,
    is_regular: Callable[[list[list[str]]], bool],
    mend: Callable[[Row], list[str] | None],
) -> Iterator[Block]:
    """Yield the rows from ``first`` on, as ``width`` columns.

    A stretch in which every line has ``width`` cells, and whose columns are ``is_regular``, is cut
    up at once. Elsewhere ``mend`` sees each row, and returns its cells, or None to skip it.
    """
    start, line = first.start, first.line
    while start < len(text):
        stop = text.find("\n", start + _BLOCK) + 1 or len(text)
        columns = _even_columns(text[start:stop], delimiter, width)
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


def _even_columns(stretch: str, delimiter: str | None, width: int) -> list[list[str]] | None:
    if '"' in stretch:
        if delimiter is None or not _has_plain_quotes(stretch, delimiter):
            return None
        stretch = stretch.replace('"', "")
    gap = delimiter or " "
    cells = stretch.replace("\n", f"{gap}\0{gap}").split(delimiter)
    count = stretch.count("\n")
    if cells[width :: width + 1] != ["\0"] * count:
        return None
    return [cells[column : count * (width + 1) : width + 1] for column in range(width)]


def _has_plain_quotes(stretch: str, delimiter: str) -> bool:
    """Tell whether all quotation marks are around whole cells that do not need them."""
    breaks = re.escape(delimiter) + "\n"
    return '"' not in re.sub(f'(?<![^{breaks}])"[^"{breaks}]*"(?=[{breaks}])', "", stretch)
