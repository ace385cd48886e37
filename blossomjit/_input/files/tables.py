"""CSV and TSV edge lists with named vertices."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Hashable
from itertools import count

import numpy as np

from ..._arrays import Array
from ..graph import Graph
from .layout import Choices, find_layout, is_comment
from .numbers import WeightColumn
from .rows import Row, blocks_of
from .text import FileProblem

# A spreadsheet would run a cell that starts like this. An apostrophe in front keeps it text.
_FORMULA = re.compile(r"['\s]*[-=+@]")
_INTEGER = re.compile(r"(?:0|-?[1-9][0-9]{0,999})")


def as_cell(label: Hashable) -> str:
    """Return a label as it is written in a CSV file. ``read_table`` undoes this."""
    text = str(label)
    return f"'{text}" if not isinstance(label, int | float) and _FORMULA.match(text) else text


def read_table(text: str, decimal: str | None, choices: Choices) -> Graph:
    delimiter, first, width, columns = find_layout(text, choices)
    if first is None:
        return Graph([], labels=[])
    roles = list(zip(("source", "target", "weight"), columns, strict=False))

    def is_regular(cells: list[list[str]]) -> bool:
        return all("" not in cells[i] and not any(map(str.isspace, cells[i])) for i in columns)

    def mend(row: Row) -> list[str] | None:
        if (
            is_comment(row)
            or row.cells[0].startswith("# ")
            or (row.cells[0] == "#" and not delimiter)
        ):
            return None
        if len(row.cells) > width:
            cause = f"this row has {len(row.cells)} cells, and the table has {width} columns"
            raise FileProblem(row.line, f"{cause}. Does a name or a number need quotation marks?")
        cells = row.cells + [""] * (width - len(row.cells))
        for role, column in roles:
            if not cells[column]:
                cut = ": is the file cut short?" if row.end == len(text) else ""
                raise FileProblem(row.line, f"the {role} is missing{cut}")
        return cells

    number: defaultdict[str, int] = defaultdict(count().__next__)
    ends, weights = [], WeightColumn(decimal, "," if delimiter == ";" else ".")
    for lines, cells in blocks_of(text, delimiter, first, width, is_regular, mend):
        names = [""] * (2 * len(lines))
        names[::2], names[1::2] = cells[columns[0]], cells[columns[1]]
        ends.append(np.fromiter(map(number.__getitem__, names), np.int64, len(names)))
        if len(columns) == 3:
            weights.extend(cells[columns[2]], lines)
    labels, renumbering = _labels(list(number))
    edges = renumbering[np.concatenate(ends)].reshape(-1, 2)
    return Graph(edges, weights.values() if len(columns) == 3 else None, labels=labels)


def _labels(spellings: list[str]) -> tuple[list[Hashable], Array]:
    """Return the labels, and the vertex of each spelling.

    Whole numbers are sorted. Other names keep the order in which they first appear.
    """
    names = [name_in(spelling) for spelling in spellings]
    distinct = list(dict.fromkeys(names))
    are_numbers = all(map(_INTEGER.fullmatch, distinct))
    if are_numbers:
        distinct.sort(key=int)
    vertex = {name: i for i, name in enumerate(distinct)}
    renumbering = np.fromiter(map(vertex.__getitem__, names), np.int64, len(names))
    return [*map(int, distinct)] if are_numbers else [*distinct], renumbering


def name_in(spelling: str) -> str:
    name = spelling.strip()
    if name.startswith("'") and _FORMULA.match(name):
        name = name[1:]
    return name if name.isascii() else unicodedata.normalize("NFC", name)
