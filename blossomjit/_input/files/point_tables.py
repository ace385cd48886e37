"""Tables with a row for each point. Every column is a name, a coordinate, a group, or refused."""

import re
from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from ..._arrays import Array
from ..graph import Graph
from ..limits import check_room
from ..messages import ABOUT_GAPS
from ..points.arguments import read_points
from ..tables import Table
from .choices import Choices, Design, Reading
from .delimiters import delimiter_name
from .headings import columns_named, is_heading
from .names import labels_of, name_in
from .numbers import NumberColumn, is_missing, is_quantity
from .point_layout import find_point_layout
from .problems import FileProblem, warn_at
from .rows import IGNORED, TEXT, Row, blocks_of
from .sample import TELLING_ROWS, Sample, cells_in, holds_amounts

_BYTES_PER_CELL = 40
_SAY_COLUMNS = "name the coordinates with --columns"
_SUMMARY = re.compile(r"(?:grand )?totals?|sum|mean|average|median", re.I)


def read_point_table(sample: Sample, choices: Choices, design: Design) -> Reading:
    return _PointTable(sample, choices, design).read()


class _PointTable:
    def __init__(self, sample: Sample, choices: Choices, design: Design) -> None:
        self._sample, self._choices, self._design = sample, choices, design
        calipers = design.caliper if isinstance(design.caliper, dict) else {}
        stated = [*design.columns, *design.within, *design.across, *calipers]
        self._layout = find_point_layout(sample, choices, any(isinstance(c, str) for c in stated))
        header, self._rows = self._layout.header, self._layout.rows
        self._width = len(header.cells) if header else max(len(row.cells) for row in self._rows)
        self._within, self._across, self._coordinates = (
            list(dict.fromkeys(map(self._position, columns)))
            for columns in (design.within, design.across, design.columns)
        )
        self._groups = list(dict.fromkeys(self._within + self._across))
        for column in set(self._groups) & set(self._coordinates):
            raise FileProblem(None, f"{self._name(column)} is both a coordinate and a group")
        self._blank = [] if self._coordinates else list(filter(self._is_blank, range(self._width)))
        self._labels = self._label_column()
        self._coordinates = self._coordinates or self._guessed_coordinates()
        self._wanted = [*self._coordinates, *self._groups, *self._blank, *self._labels]

    def read(self) -> Reading:
        design, table = self._design, self._table()
        caliper: Any = design.caliper
        if isinstance(caliper, dict):
            for column in set(map(self._position, caliper)) - set(self._coordinates):
                raise FileProblem(None, f"{self._name(column)} has a caliper, but is no coordinate")
            caliper = {self._name(self._position(c)): limit for c, limit in caliper.items()}
        within, across = (
            np.column_stack([table.numbered([self._wanted.index(c)])[0] for c in columns])
            if columns
            else None
            for columns in (self._within, self._across)
        )
        table.names, metric = table.names[: len(self._coordinates)], design.metric or "euclidean"
        graph = Graph._of(*read_points(table, metric, within, across, caliper))
        header = self._layout.header
        facts = [f"cut at {delimiter_name(self._sample.delimiter)}"]
        facts.append(f"header on line {header.line}" if header else "no header")
        facts += [f"names {self._name(c)}" for c in self._labels] or ["rows numbered from 0"]
        roles = {"coordinates": self._coordinates, "within": self._within, "across": self._across}
        for role, columns in roles.items():
            more = f" and {len(columns) - 8} more" if len(columns) > 8 else ""
            facts += [f"{role} {' '.join(map(self._name, columns[:8]))}{more}"] * bool(columns)
        facts += [f"{self._layout.titles} skipped as a title"] * bool(self._layout.titles)
        return Reading(graph, "points", ", ".join([*facts, f"{metric} distances"]))

    def _table(self) -> "_Columns":
        sample, start, count = self._sample, self._layout.start, len(self._coordinates)
        if start is None:
            raise FileProblem(None, "there are no points below the header")
        check_room(
            sample.text.count("\n") * len(self._wanted) * _BYTES_PER_CELL, "so large a table"
        )
        usual = "," if sample.delimiter == ";" else "."
        numbers = [
            NumberColumn(self._choices.decimal, usual, f", in {self._name(c)}{ABOUT_GAPS}", "value")
            for c in self._coordinates
        ]
        texts: list[list[str]] = [[] for _ in self._wanted[count:]]
        kinds = [TEXT if column in self._wanted else IGNORED for column in range(self._width)]
        blocks = blocks_of(
            sample.text, sample.delimiter, start, kinds, self._wanted, _is_plain, self._mend
        )
        lines: list[int] = []
        for block in blocks:
            lines += block.lines
            for amounts, cells in zip(numbers, block.columns, strict=False):
                amounts.extend(cells, block.lines)
            for text, cells in zip(texts, block.columns[count:], strict=True):
                text += cells if isinstance(cells, list) else [c.decode() for c in cells.tolist()]
        for column, text in zip(self._blank, texts[len(self._groups) :], strict=False):
            if any(map(str.strip, text)):
                raise self._not_a_coordinate(column, "has no heading, and only a few values")
        values = [column.values() for column in numbers]
        self._check_first_coordinate(values[0])
        groups = [self._group(c, text, lines) for c, text in zip(self._groups, texts, strict=False)]
        labels = self._labels_of(texts[-1], lines) if self._labels else None
        return _Columns([self._name(c) for c in self._wanted], [*values, *groups], labels)

    def _mend(self, row: Row) -> list[str] | None:
        cells = [row.cells[i] if i < len(row.cells) else "" for i in self._wanted]
        if row.is_comment:
            if (
                all(map(is_quantity, cells[1 : len(self._coordinates)]))
                and row.filled == self._width > 1
            ):
                warn_at(row.line, f"{row.shown!r} is read as a comment, though it could be a point")
            return None
        if len(row.cells) > self._width:
            cause = f"this row has {len(row.cells)} cells, and the table has {self._width} columns"
            raise FileProblem(row.line, f"{cause}. Does a name or a number need quotation marks?")
        return cells

    def _group(self, column: int, cells: list[str], lines: Sequence[int]) -> Array:
        names = [name_in(cell) for cell in cells]
        for row in (
            row for row, name in enumerate(names) if name.lower() != "none" and is_missing(name)
        ):
            raise FileProblem(lines[row], f"{self._name(column)} has no value{ABOUT_GAPS}")
        alike: dict[str, str] = {}
        for name in dict.fromkeys(names):
            twin = alike.setdefault(name.casefold().removesuffix(".0"), name)
            if twin != name:
                warn_at(None, f"in {self._name(column)}, {twin!r} and {name!r} are two groups")
        return np.array(names, object)

    def _labels_of(self, cells: list[str], lines: Sequence[int]) -> list[Hashable] | None:
        if _SUMMARY.fullmatch(cells[-1].strip()):
            warn_at(lines[-1], f"{cells[-1]!r} is read as a point, though it could sum up the rest")
        try:
            return list(labels_of(cells))
        except FileProblem as problem:
            if self._design.columns:  # then the column is not needed at all
                self._labels = []
                return None
            cause = str(problem).partition(": ")[2]
            raise self._not_a_coordinate(self._labels[0], f"holds no names: {cause}") from None

    def _label_column(self) -> list[int]:
        """Return the first column that is headed as an identifier, or else the first of text."""
        free = [
            c for c in range(self._width) if c not in self._groups + self._coordinates + self._blank
        ]
        headed = [c for c in free if self._is_identifier(c)]
        texts = [c for c in free if cells_in(self._rows, c) and not holds_amounts(self._rows, c)]
        return (headed or texts)[:1]

    def _guessed_coordinates(self) -> list[int]:
        free = [c for c in range(self._width) if c not in self._groups + self._labels + self._blank]
        for column in free:
            if self._is_identifier(column):
                raise self._not_a_coordinate(column, "looks like an identifier")
            if cells_in(self._rows, column) and not holds_amounts(self._rows, column):
                raise self._not_a_coordinate(column, "holds text")
        if not free:
            raise FileProblem(None, "no column is left for the coordinates")
        return free

    def _check_first_coordinate(self, values: Array) -> None:
        first, header = self._coordinates[0], self._layout.header
        if self._design.columns or first or len(self._coordinates) < 2 or values.dtype.kind != "i":
            return
        steps = np.diff(values)
        if len(steps) > 1 and not (header and is_heading(header.cells[0], "coordinate")):
            if (steps == 1).all():
                raise self._not_a_coordinate(0, "could be row numbers")
            if len(steps) >= TELLING_ROWS and (steps > 0).all():
                warn_at(None, f"{self._name(0)} is read as a coordinate. If not, {_SAY_COLUMNS}")

    def _is_blank(self, column: int) -> bool:
        rows = [self._layout.header, *self._rows]
        return not any(row and row.cells[column : column + 1] not in ([], [""]) for row in rows)

    def _is_identifier(self, column: int) -> bool:
        header = self._layout.header
        heading = header.cells[column] if header else "?unnamed"
        is_used = bool(heading) or column == 0
        return is_used and is_heading(heading, "row number", "key", "noun")

    def _not_a_coordinate(self, column: int, cause: str) -> FileProblem:
        return FileProblem(
            None,
            f"{self._name(column)} {cause}. To pair only equal or only different values, give it "
            f"as --within or --across. To leave it out, {_SAY_COLUMNS}",
        )

    def _position(self, column: str | int) -> int:
        header = self._layout.header
        found = columns_named(header, str(column))
        if not found and isinstance(column, int) and column < self._width:
            return column
        if len(found) != 1:
            known = ", ".join(map(self._name, range(min(self._width, 20))))
            raise FileProblem(None, f"{column!r} is not just one of the columns: {known}")
        return found[0]

    def _name(self, column: int) -> str:
        header = self._layout.header
        is_named = header and header.cells[column] and header.cells.count(header.cells[column]) == 1
        return repr(header.cells[column]) if header and is_named else f"column {column}"


def _is_plain(cells: list[Array]) -> bool:
    firsts = np.strings.lstrip(cells[0]).astype("S1")
    return not np.isin(firsts, [b"#", b"%", b""]).any()


class _Columns(Table):
    """Columns that have been read, and have no gaps."""

    def __init__(
        self, names: list[Hashable], columns: list[Array], labels: list[Hashable] | None
    ) -> None:
        self.names, self.height, self._columns, self._labels = (
            names,
            len(columns[0]),
            columns,
            labels,
        )

    def index(self) -> list[Hashable] | None:
        return self._labels

    def gaps(self, column: int) -> Array:
        return np.zeros(self.height, bool)

    def items(self, column: int) -> list[Any]:
        return self._columns[column].tolist()

    def numbers(self, column: int) -> Array:
        return self._columns[column]
