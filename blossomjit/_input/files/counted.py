"""The formats that state their size and number their vertices: DIMACS, and plain ``n m``."""

import re
from collections.abc import Iterator, Sequence

import numpy as np

from ..._arrays import Array
from ..checks import check_size
from ..graph import Graph
from .numbers import WeightColumn, is_number, whole_numbers
from .rows import IGNORED, INTEGER, TEXT, Row, blocks_of, rows_of
from .text import FileProblem

PROBLEM_LINE = re.compile(r"^[^\S\n]*p[^\S\n]+[a-z]+[^\S\n]+\d+[^\S\n]+\d+", re.I | re.M)
_COMMENT_MARKS = ("#", "%", "//")
_STARTS = [mark[0].encode() for mark in _COMMENT_MARKS]
_DIRECTED = (
    "this file has directed arcs, and these problems are for undirected graphs. "
    "Write each edge once, as 'e u v weight' under 'p edge n m'"
)


def read_dimacs(text: str, decimal: str | None) -> Graph:
    text = text.replace('"', "'")  # comments are free text
    problem = PROBLEM_LINE.search(text)
    if problem is None:
        raise FileProblem(None, "there is no problem line, 'p edge n m'")
    if early := re.search(r"^[^\S\n]*e[^\S\n]+\d+\s+\d", text[: problem.start()], re.I | re.M):
        line = text.count("\n", 0, early.start()) + 1
        raise FileProblem(line, "an edge comes before the problem line, 'p edge n m'")
    rows = rows_of(text, None, problem.start(), text.count("\n", 0, problem.start()) + 1)
    header = next(rows)
    return _read_edges(text, header, header.cells[2:4], rows, True, decimal)


def read_plain(text: str, decimal: str | None) -> Graph:
    text = text.replace('"', "'")
    rows = rows_of(text, None)
    header = next((row for row in rows if all(map(is_number, _uncommented(row) or [""]))), None)
    if header is None or len(_uncommented(header)) != 2:
        raise FileProblem(
            header and header.line, "expected 'n m', the numbers of vertices and edges"
        )
    return _read_edges(text, header, header.cells[:2], rows, False, decimal)


def looks_plain(text: str) -> bool:
    """Tell ``n m`` then ``u v w`` from a bare list of edges."""
    rows = (_uncommented(row) for row in rows_of(text.replace('"', "'"), None, stop=1 << 16))
    numeric = (cells for cells in rows if cells and all(map(is_number, cells)))
    first, second = next(numeric, []), next(numeric, None)
    if len(first) != 2 or not "".join(first).isdecimal():
        return False
    if second and len(second) == 2 and first[1] == str(len(re.findall(r"\d\s*\n", text)) - 1):
        raise FileProblem(None, f"'{' '.join(first)}' could be an edge or 'n m': name the format")
    return second is None or len(second) > 2


def _uncommented(row: Row) -> list[str]:
    starts = (i for i, cell in enumerate(row.cells) if cell.startswith(_COMMENT_MARKS))
    return row.cells[: next(starts, None)]


def _read_edges(
    text: str,
    header: Row,
    size: list[str],
    rows: Iterator[Row],
    is_dimacs: bool,
    decimal: str | None,
) -> Graph:
    n, m = _stated_size(header, size)
    skipped = int(is_dimacs)  # the letter that starts a line, and also the first vertex number

    def edge_cells(row: Row) -> list[str] | None:
        cells = _uncommented(row)
        kind = cells[0].lower() if cells else "c"
        if kind == "c" or (is_dimacs and (kind in "nvdx" or kind.startswith("c"))):
            return None
        if is_dimacs and kind != "e":
            cause = f"expected an edge, 'e u v weight', not {' '.join(cells)[:40]!r}"
            raise FileProblem(row.line, _DIRECTED if kind == "a" else cause)
        return cells

    first = next((row for row in rows if edge_cells(row)), None)
    ends, weights, last_line = [np.empty((0, 2), np.int64)], None, header.line
    if first is not None:
        width = max(len(_uncommented(first)), skipped + 2)
        weights = WeightColumn(decimal, ".") if width > skipped + 2 else None

        kinds = [TEXT] * skipped + [INTEGER] * 2 + [TEXT, *[IGNORED] * width][: width - skipped - 2]

        def is_regular(columns: list[Array]) -> bool:
            are_edges = not is_dimacs or np.isin(columns[0], [b"e", b"E"]).all()
            is_comment = weights is not None and np.isin(columns[skipped + 2].astype("S1"), _STARTS)
            return bool(are_edges and not np.any(is_comment))

        def mend(row: Row) -> list[str] | None:
            cells = edge_cells(row)
            if cells is None:
                return None
            needed = min(width, skipped + 3)
            if len(cells) < needed or (len(cells) > needed and weights is None):
                cause = f"this edge has {len(cells) - skipped} numbers, not {needed - skipped}"
                raise FileProblem(
                    row.line, cause + (": is it cut short?" if len(cells) < needed else "")
                )
            return cells[:needed]

        for lines, columns in blocks_of(text, None, first, kinds, is_regular, mend):
            pair = [_vertices(cells, lines, n, skipped) for cells in columns[skipped : skipped + 2]]
            ends.append(np.column_stack(pair))
            if weights is not None:
                weights.extend(columns[skipped + 2], lines)
            last_line = lines[-1]
    edges = np.concatenate(ends)
    if len(edges) != m:
        cause = f"line {header.line} states {m:,} edges, but the file has {len(edges):,}"
        raise FileProblem(last_line, cause + (": is it cut short?" if len(edges) < m else ""))
    return Graph(edges, None if weights is None else weights.values(), n=n)


def _stated_size(header: Row, size: list[str]) -> tuple[int, int]:
    if not all(cell.isdecimal() and len(cell) < 1000 for cell in size):
        raise FileProblem(header.line, f"the size '{' '.join(size)[:40]}' is not two whole numbers")
    n, m = map(int, size)
    try:
        check_size(n, m, "the header", remedy="")
    except ValueError as error:
        raise FileProblem(header.line, str(error)) from None
    return n, m


def _vertices(cells: list[str] | Array, lines: Sequence[int], n: int, first: int) -> Array:
    ids = (whole_numbers(cells, lines, "the vertex") if isinstance(cells, list) else cells) - first
    for row in np.flatnonzero((ids < 0) | (ids >= n))[:1]:
        cause = f"vertex {cells[row]} is not from {first} to {n - 1 + first}, as this format counts"
        raise FileProblem(lines[row], cause)
    return ids
