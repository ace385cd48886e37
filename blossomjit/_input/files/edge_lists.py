"""CSV and TSV edge lists with named vertices."""

import numpy as np

from ..._arrays import Array
from ..graph import Graph
from .layout import Choices, find_layout, is_comment
from .names import NameColumns
from .numbers import WeightColumn
from .rows import IGNORED, TEXT, Row, blocks_of
from .text import FileProblem


def read_table(text: str, decimal: str | None, choices: Choices) -> Graph:
    delimiter, first, width, columns = find_layout(text, choices)
    if first is None:
        return Graph([], labels=[])
    roles = list(zip(("source", "target", "weight"), columns, strict=False))

    def is_regular(cells: list[Array]) -> bool:
        if np.isin(np.strings.lstrip(cells[0]).astype("S1"), [b"#", b"%"]).any():
            return False
        return all(np.strings.str_len(np.strings.strip(cells[i])).all() for i in columns)

    def mend(row: Row) -> list[str] | None:
        if is_comment(row):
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

    kinds = [TEXT if column in (0, *columns) else IGNORED for column in range(width)]
    names, weights = NameColumns(), WeightColumn(decimal, "," if delimiter == ";" else ".")
    for lines, cells in blocks_of(text, delimiter, first, kinds, is_regular, mend):
        names.extend(cells[columns[0]], cells[columns[1]])
        if len(columns) == 3:
            weights.extend(cells[columns[2]], lines)
    edges, labels = names.numbered()
    return Graph(edges, weights.values() if len(columns) == 3 else None, labels=labels)
