"""Working out how a CSV or TSV edge list is laid out, from its first rows."""

import re
from collections import Counter
from itertools import islice
from typing import NamedTuple

from .numbers import is_number
from .rows import Row, rows_of
from .text import FileProblem

_SAMPLED_ROWS = 200
_DELIMITERS = (";", "\t", "|", ",", None)  # a comma is last because numbers may hold it
_NAMES = {
    "source": r"(source|src|from|start|origin|tail|first|left)(id|node|vertex|name)?"
    r"|u|(node|vertex)[1au]",
    "target": r"(target|dst|dest|destination|to|end|head|second|right)(id|node|vertex|name)?|v"
    r"|(node|vertex)[2bv]",
    "weight": r"(edge)?weights?|w",
    "measure": r"cost|length|distance|dist|score|value|similarity",
}


class Choices(NamedTuple):
    """What the caller has settled. A column is a name in the header, or a position from 0."""

    header: bool | None = None
    source: str | int | None = None
    target: str | int | None = None
    weight: str | int | None = None


class Layout(NamedTuple):
    delimiter: str | None
    first_edge: Row | None
    width: int  # no row may have more cells
    columns: tuple[int, ...]  # source, target and, if there is one, weight


def find_layout(text: str, choices: Choices) -> Layout:
    delimiter, rows = _delimited_rows(text)
    if not rows:
        raise FileProblem(None, "the file is empty")
    if len(rows) > 3 and rows[0].cells == ["", *(row.cells[0] for row in rows[1:])]:
        cause = "this is a matrix: pass pd.read_csv(path, index_col=0) to a solver"
        raise FileProblem(rows[0].line, cause)
    header, rows = _split_off_header(rows, choices, text)
    width = len(header.cells) if header else max(len(row.cells) for row in rows)
    if header:  # a column of notes may have no name
        width = max(width, text.count(delimiter or "\0", header.start, header.end) + 1)
    columns = _find_columns(header, rows, width, choices)
    if header and rows and _holds_only_units(rows[0], columns):
        rows = rows[1:]
    return Layout(delimiter, rows[0] if rows else None, width, columns)


def _holds_only_units(row: Row, columns: tuple[int, ...]) -> bool:
    names_a_vertex = any(row.cells[end] for end in columns[:2] if end < len(row.cells))
    return not names_a_vertex and not any(map(is_number, row.cells))


def is_comment(row: Row) -> bool:
    """A name may start with a comment mark, but not with the mark and a space."""
    start = row.cells[0]
    return start.startswith(("#", "%")) and (len(row.cells) == 1 or start[1:2] in ("", " "))


def _delimited_rows(text: str) -> tuple[str | None, list[Row]]:
    """Choose the delimiter that cuts the most rows into several cells."""
    declared = re.match(r'"?sep=(.)"?\n', text, re.I)  # as Excel writes and reads it
    start = declared.end() if declared else 0
    best: tuple[float, str | None, list[Row]] = (-1, None, [])
    problem = None
    for delimiter in (declared[1],) if declared else _DELIMITERS:
        try:
            rows = list(islice(rows_of(text, delimiter, start, 1 + bool(start)), _SAMPLED_ROWS))
        except FileProblem as error:
            problem = problem or error
            continue
        counted = [row for row in rows if not row.cells[0].startswith(("#", "%"))] or rows
        widths = Counter(len(row.cells) for row in counted if len(row.cells) > 1)
        score = (widths.total() + max(widths.values(), default=0) / 4) / max(len(counted), 1)
        if delimiter is None and best[0] > 0.5:
            break  # names and titles have spaces in them
        if score > best[0]:
            best = score, delimiter, rows
    if problem and best[0] <= 0.5:
        raise problem
    return best[1], best[2]


def _split_off_header(rows: list[Row], choices: Choices, text: str) -> tuple[Row | None, list[Row]]:
    """Return the header, if there is one, and the rows of edges. Titles are dropped."""
    if choices.header is not False:
        for position, row in enumerate(rows):
            if _names_its_ends(row, choices) and not _is_like_an_edge(row, rows[position + 1 :]):
                return row, [row for row in rows[position + 1 :] if not is_comment(row)]
            if sum(map(is_number, row.cells)) and len(row.cells) >= len(rows[-1].cells) > 2:
                break
    start = 0
    while start < len(rows) and (sum(map(bool, rows[start].cells)) < 2 or is_comment(rows[start])):
        start += 1
    if start == len(rows):
        raise FileProblem(
            rows[0].line, "expected two vertices and a weight, but there is one column"
        )
    first, *rest = (row for row in rows[start:] if not is_comment(row))
    is_above_header = len(rest) > 1 and len(first.cells) < len(rest[0].cells)
    if is_above_header and not any(map(is_number, rest[0].cells)):
        first, *rest = rest  # a title with a delimiter in it
    has_header = choices.header
    if has_header is None:
        is_named = any(isinstance(choice, str) for choice in choices[1:])
        has_header = is_named or not _is_edge(first, rest, text)
    return (first, rest) if has_header else (None, [first, *rest])


def _names_its_ends(row: Row, choices: Choices) -> bool:
    ends = (("source", choices.source), ("target", choices.target))
    return all(_matching(row, role, name if isinstance(name, str) else None) for role, name in ends)


def _is_like_an_edge(row: Row, later: list[Row]) -> bool:
    """Vertices may be called u and v, or start and end."""
    if any(map(is_number, row.cells)):
        return True
    names = {cell for other in later if other.cells != row.cells for cell in other.cells}
    return len(row.cells) == 2 and set(row.cells) <= names


def _is_edge(first: Row, rest: list[Row], text: str) -> bool:
    if any(map(is_number, first.cells)):
        return True
    recurs = any(_appears_again(cell, first, text) for cell in first.cells[:2])
    if rest and any(map(is_number, rest[0].cells)):
        return recurs  # if so, its weight is reported as bad
    if recurs:
        return True
    shown = ", ".join(first.cells)[:60]
    cause = f"{shown!r} could be a header or an edge: say whether there is a header"
    raise FileProblem(first.line, cause)


def _appears_again(cell: str, row: Row, text: str) -> bool:
    whole_cell = rf'(?<![^\s,;|"]){re.escape(cell)}(?![^\s,;|"])'
    return bool(cell) and re.compile(whole_cell).search(text, row.end) is not None


def _matching(header: Row | None, role: str, name: str | None = None) -> list[int]:
    cells = header.cells if header else []
    if name is not None:
        exact = [i for i, cell in enumerate(cells) if cell == name]
        return exact or [i for i, cell in enumerate(cells) if cell.casefold() == name.casefold()]
    plain = (re.sub(r"[(\[].*|[\W_]", "", cell).casefold() for cell in cells)
    return [i for i, cell in enumerate(plain) if re.fullmatch(_NAMES[role], cell)]


def _find_columns(
    header: Row | None, rows: list[Row], width: int, choices: Choices
) -> tuple[int, ...]:
    line = (header or rows[0]).line
    found: dict[str, int] = {}
    for role, choice in zip(("source", "target", "weight"), choices[1:], strict=True):
        if isinstance(choice, int):
            matches = [choice] if 0 <= choice < width else []
        else:
            matches = _matching(header, role, choice)
            if role == "weight" and choice is None:
                matches = matches or _matching(header, "measure")
        if choice is not None and not matches:
            raise FileProblem(line, f"there is no column {choice!r} for the {role}")
        if len(matches) > 1:
            raise FileProblem(line, f"several columns could be the {role}: name one")
        if matches:
            found[role] = matches[0]
    if len(set(found.values())) < len(found):
        raise FileProblem(line, "one column is given two roles: name the source, target and weight")

    def cells(column: int) -> list[str]:
        return [row.cells[column] for row in rows if column < len(row.cells) and row.cells[column]]

    def is_row_number(column: int) -> bool:
        name = header.cells[column].casefold() if header and column < len(header.cells) else None
        return name in ("", "#", "id", "index", "no", "no.", "row", "edge", "edge_id", "unnamed: 0")

    free = [i for i in range(width) if i not in found.values() and (cells(i) or not rows)]
    if width > 2 and len(found.keys() - {"weight"}) + sum(not is_row_number(i) for i in free) >= 2:
        free = [i for i in free if not is_row_number(i)]
    are_ends_named = {"source", "target"} <= found.keys()
    for role in ("source", "target"):
        if role not in found:
            if not free:
                raise FileProblem(line, f"there is no column for the {role}")
            found[role] = free.pop(0)
    numeric = [i for i in free if 2 * sum(map(is_number, cells(i))) >= max(len(cells(i)), 1)]
    if "weight" not in found:
        if len(numeric) > 1:
            raise FileProblem(line, "several columns could be the weight: name one")
        if free and not numeric and not are_ends_named:
            numeric = free[:1]  # and its first bad cell is reported
        if numeric:
            found["weight"] = numeric[0]
    has_extras = any(i not in found.values() for i in free)
    if (
        has_extras
        and not are_ends_named
        and _looks_like_ids(cells(found["source"]), cells(found["target"]))
    ):
        raise FileProblem(line, "the first column may be row numbers: name the source and target")
    return tuple(found[role] for role in ("source", "target", "weight") if role in found)


def _looks_like_ids(cells: list[str], next_cells: list[str]) -> bool:
    if all(map(is_number, cells)) and not any(map(is_number, next_cells)):
        return True
    return any(cells == [str(first + i) for i in range(len(cells))] for first in (0, 1))
