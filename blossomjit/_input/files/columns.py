"""Choosing the source, target and weight among the columns of an edge list.

What is stated comes first, then what the headings say, then the order. A column of amounts is
never left out in silence unless another is plainly the weight.
"""

from typing import NamedTuple

from .choices import Choices
from .headings import columns_headed, columns_named, is_heading
from .layout import Layout
from .numbers import is_number
from .problems import SAY_ENDS, SAY_WEIGHT, FileProblem, warn_at
from .sample import cells_in, holds_amounts

_ENDS = ("source", "target")
_UNITS = {"mm", "cm", "m", "km", "ft", "mi", "ms", "s", "sec", "min", "h", "g", "kg"}
_AS_POINTS = f"For points, use match_points (--points). If they are edges, name the {SAY_ENDS}"


class Columns(NamedTuple):
    roles: dict[str, int]  # source, target and, if there is one, weight
    watched: list[int]  # they have no value in the sample, and later ones could be weights


class ColumnFinder:
    def __init__(self, layout: Layout, width: int, choices: Choices) -> None:
        self._header, self._rows, self._choices = layout.header, layout.rows, choices
        self._width, self._line = width, (layout.header or layout.rows[0]).line
        self._roles: dict[str, int] = {}

    def name(self, column: int) -> str:
        heading = self._heading(column)
        return f"column {heading!r}" if heading else f"column {column}"

    def find(self) -> Columns:
        self._take_stated_and_headed()
        are_ends_named = all(role in self._roles for role in _ENDS)
        if not are_ends_named:
            self._take_ends_in_order()
        watched: list[int] = []
        if self._choices.weight is None:
            watched = self._take_weight(are_ends_named)
        if not are_ends_named:
            self._check_unnamed_ends()
        order = (*_ENDS, "weight")
        return Columns({role: self._roles[role] for role in order if role in self._roles}, watched)

    def _take_stated_and_headed(self) -> None:
        for role, stated in self._choices.columns.items():
            if isinstance(stated, int):
                self._take(role, [stated] if 0 <= stated < self._width else [])
            else:
                self._take(role, columns_named(self._header, stated))
            if role not in self._roles:
                raise self._problem(f"there is no column {stated!r} for the {role}")
        if len(set(self._roles.values())) < len(self._roles):
            raise self._problem("one column is given two roles")
        for role in (*_ENDS, "weight"):
            if getattr(self._choices, role) is None:
                self._take(role, self._free(columns_headed(self._header, role)))
        if self._choices.weight is None and "weight" not in self._roles:
            self._take("weight", self._free(columns_headed(self._header, "measure")))

    def _take(self, role: str, matches: list[int]) -> None:
        if len(matches) > 1:
            remedy = SAY_WEIGHT if role == "weight" else SAY_ENDS
            names = ", ".join(map(self.name, matches[:4])) + ", ..." * (len(matches) > 4)
            if len(matches) > 2 or (self._header is None and role == "weight"):
                remedy += ". For a matrix, use format='matrix'"
            raise self._problem(
                f"several columns could be the {role} ({names}): say which with {remedy}"
            )
        if matches:
            self._roles[role] = matches[0]

    def _take_ends_in_order(self) -> None:
        self._refuse_coordinates()
        lacking = [role for role in _ENDS if role not in self._roles]
        free = [column for column in self._free() if self._is_used(column) or not self._rows]
        unnumbered = [column for column in free if not self._numbers_the_rows(column)]
        if len(lacking) <= len(unnumbered) < len(free):
            is_tight = len(unnumbered) == 2 == len(lacking) and "weight" not in self._roles
            if is_tight and self._heading(free[0]).casefold() == "id":
                self._refuse_if(holds_amounts(self._rows, free[-1]), "row numbers or vertices")
            free = unnumbered
        if len(free) < len(lacking):
            raise self._problem(f"there is no column for the {lacking[len(free)]}")
        self._roles.update(zip(lacking, free, strict=False))

    def _numbers_the_rows(self, column: int) -> bool:
        if self._header is None or not is_heading(self._heading(column), "row number"):
            return False
        cells = cells_in(self._rows, column)
        if not self._heading(column) and not all(map(str.isdecimal, cells)):
            self._refuse_if(column == 0, "the names of a matrix's rows, or vertices")
            return False
        return len(set(cells)) == len(cells) or not self._heading(column)

    def _take_weight(self, are_ends_named: bool) -> list[int]:
        """Return the columns that might yet turn out to hold weights."""
        free = [column for column in self._free() if not self._is_identifier(column)]
        amounts = [column for column in free if holds_amounts(self._rows, column)]
        if "weight" in self._roles:
            if amounts and not is_heading(self._heading(self._roles["weight"]), "weight"):
                chosen, other = self.name(self._roles["weight"]), self.name(amounts[0])
                cause = f"{chosen} is read as the weight, though {other} could be"
                warn_at(self._line, f"{cause}: say which with {SAY_WEIGHT}")
        elif amounts:
            self._take("weight", amounts)
            is_first = amounts[0] < min(self._roles[role] for role in _ENDS)
            are_whole = all(map(str.isdecimal, cells_in(self._rows, amounts[0])))
            if (is_first and are_whole) or is_heading(self._heading(amounts[0]), "kind"):
                cause = f"{self.name(amounts[0])} could be the weight, or only tell edges apart"
                raise self._problem(f"{cause}: say which with {SAY_WEIGHT}")
        elif not are_ends_named:  # nothing says that a third column is not a vertex, or a weight
            self._take("weight", [column for column in free if self._is_used(column)][:1])
        if "weight" in self._roles:
            self._refuse_mixed_units(self._roles["weight"] + 1)
            return []
        return [column for column in free if not cells_in(self._rows, column)]

    def _is_identifier(self, column: int) -> bool:
        heading = self._heading(column)
        if not heading:  # as pandas and R number the rows
            return column == 0 and self._header is not None
        return is_heading(heading, "row number", "key")

    def _refuse_mixed_units(self, column: int) -> None:
        units = set(cells_in(self._rows, column))
        if column not in self._roles.values() and len(units) > 1 and units <= _UNITS:
            cause = f"{self.name(column)} gives the weights in different units, {sorted(units)}"
            raise self._problem(f"{cause}: convert them to one, or name the weight= (--weight)")

    def _refuse_coordinates(self) -> None:
        axes = columns_headed(self._header, "coordinate")
        numeric = [column for column in axes if holds_amounts(self._rows, column)]
        first_two = [column for column in self._free() if not self._numbers_the_rows(column)][:2]
        if len(numeric) > 1 and set(numeric) & set(first_two) and "weight" not in self._roles:
            names = " and ".join(map(self.name, numeric[:2]))
            raise self._problem(f"{names} look like the coordinates of points. {_AS_POINTS}")

    def _check_unnamed_ends(self) -> None:
        sources, targets = (cells_in(self._rows, self._roles[role]) for role in _ENDS)
        are_distinct = len({*sources, *targets}) == len(sources) + len(targets)
        fractions = [cell for cell in targets if is_number(cell) and _has_fraction(cell)]
        if len(fractions) > 1 and all(map(is_number, targets)) and not {*sources} & {*targets}:
            cause = f"{self.name(self._roles['target'])} holds measurements, not vertices"
            raise self._problem(f"{cause}. {_AS_POINTS}")
        if any(
            self._is_used(column) and not self._is_identifier(column) for column in self._free()
        ):
            counts = ([str(first + i) for i in range(len(sources))] for first in (0, 1))
            is_odd_one = all(map(is_number, sources)) and not any(map(is_number, targets))
            self._refuse_if(is_odd_one or sources in counts, "row numbers")
        is_table_of_subjects = are_distinct and not any(map(is_number, sources))
        if len(targets) > 2 and is_table_of_subjects and all(map(is_number, targets)):
            cause = "each row has its own name and numbers, as in a table of points"
            warn_at(self._line, f"{cause}, but is read as an edge. {_AS_POINTS}")

    def _refuse_if(self, is_doubtful: bool, what: str) -> None:
        if is_doubtful:
            raise self._problem(f"the first column could be {what}: name the {SAY_ENDS}")

    def _free(self, columns: list[int] | None = None) -> list[int]:
        among = range(self._width) if columns is None else columns
        return [column for column in among if column not in self._roles.values()]

    def _is_used(self, column: int) -> bool:
        return any(column < len(row.cells) and row.cells[column] for row in self._rows)

    def _heading(self, column: int) -> str:
        cells = self._header.cells if self._header else []
        return cells[column] if column < len(cells) else ""

    def _problem(self, cause: str) -> FileProblem:
        return FileProblem(self._line, cause)


def _has_fraction(number: str) -> bool:
    return any(number.partition(mark)[2].strip("0") for mark in ".,")
