"""Reading columns of numbers, with a decimal point or a decimal comma, and perhaps a unit."""

import math
import re
from collections.abc import Sequence
from decimal import Decimal

import numpy as np

from ..._arrays import Array
from .problems import FileProblem

_GROUPS = r"\d{{1,3}}(?:[{}' \u00a0\u202f\u2019]\d{{3}})+"
_NUMBER = {
    point: re.compile(
        rf"[-+\u2212]?(?:(?:(?!0){_GROUPS.format(other)}|\d+)(?:[{point}]\d*)?|[{point}]\d+)"
        r"(?:[eE][-+]?\d+)?",
        re.ASCII,
    )
    for point, other in (".,", ",.")
}
_EITHER = re.compile(r"^\s*[-+\u2212]?[1-9]\d{0,2}[.,]\d{3}\s*$", re.ASCII)
_UNUSUAL = re.compile(r"[^-+0-9.eE \n]")
_CURRENCY = r"[A-Z]{0,2}[$¢-¥\u20a0-\u20bf]|[A-Z]{3} "
_WITH_UNIT = re.compile(
    rf"(?P<sign>[-+\u2212]?)(?P<before>{_CURRENCY})?\s*(?P<number>[-+\u2212]?[\d.,](?:.*\d)?)\s*"
    rf"(?P<after>(?![eE]$)(?:[^\W\d_]|[%‰°/$¢-¥\u20a0-\u20bf]){{1,12}}\.?)?"
)
# Times, ranges, fractions and the like: no weights as they stand, but they may be meant as such.
_OTHER_AMOUNT = re.compile(
    r"[-+~<>≈( ]*\d[-+\d.,:/_%()' ]*|(?:\d+ ?[dhms][a-z]* ?){2,}|.*\d:\d\d:\d\d"
)
_DATE = re.compile(r"\d{1,4}([-/.])\d\d?\1\d{1,4}\b")
_MISSING = {"", "na", "n/a", "#n/a", "<na>", "nan", "null", "none", "-", "\u2013", "\u2014", "?"}


def is_number(cell: str) -> bool:
    return any(pattern.fullmatch(cell) for pattern in _NUMBER.values())


def is_missing(cell: str) -> bool:
    return cell.lower() in _MISSING


def is_quantity(cell: str, strictly: bool = False) -> bool:
    """Tell whether a cell is a number, one with a unit, or unless ``strictly`` another amount."""
    if is_number(cell) or len(cell) > 100:
        return is_number(cell)
    if is_number(_split_unit(cell)[0]):
        return True
    return not strictly and bool(_OTHER_AMOUNT.fullmatch(cell)) and not _DATE.match(cell)


def _split_unit(cell: str) -> tuple[str, str]:
    parts = _WITH_UNIT.fullmatch(cell.strip())
    if parts is None:
        return cell, ""
    return parts["sign"] + parts["number"], (parts["before"] or "").strip() + (parts["after"] or "")


def whole_numbers(cells: list[str], lines: Sequence[int], what: str) -> Array:
    for cell, line in zip(cells, lines, strict=True):
        if not re.fullmatch(r"[-+]?[0-9]{1,18}(?:[.,]0?0?)?", cell):
            raise FileProblem(line, f"{what} {cell[:40]!r} is not a whole number in range")
    return np.array([re.split("[.,]", cell)[0] for cell in cells], np.int64)


class NumberColumn:
    """Collects cells, because only the whole column shows what a comma in it means.

    ``decimal`` is "." or "," if that is known. ``usual`` is the mark that this kind of file
    usually has, if there is one. ``where`` ends the message about a cell that is no number.
    """

    def __init__(
        self, decimal: str | None, usual: str | None, where: str = "", noun: str = "weight"
    ) -> None:
        self._decimal, self._usual, self._where, self._noun = decimal, usual, where, noun
        self._parts: list[tuple[Sequence[int], str]] = []

    def extend(self, cells: list[str] | Array, lines: Sequence[int]) -> None:
        if isinstance(cells, list):
            self._parts.append((lines, "\n".join(cell.replace("\n", "\\n") for cell in cells)))
        else:
            self._parts.append((lines, b"\n".join(np.strings.strip(cells).tolist()).decode()))

    def values(self) -> Array:
        """Return int64 if all are written as integers, else floats, or objects to stay exact."""
        self._drop_unit()
        decimal = self._decimal or self._find_decimal()
        parts = [
            _parse(text, lines, decimal, self._where, self._noun) for lines, text in self._parts
        ]
        if len({part.dtype for part in parts}) > 1:
            parts = [part.astype(object) for part in parts]
        return np.concatenate(parts) if parts else np.empty(0, np.int64)

    def _drop_unit(self) -> None:
        """If the first weight has a unit, all must have the same."""
        first = self._parts[0][1].partition("\n")[0] if self._parts else "0"
        if is_number(first) or not is_quantity(first, strictly=True):
            return
        unit, first_line = _split_unit(first)[1], self._parts[0][0][0]
        for part, (lines, text) in enumerate(self._parts):
            cells = text.split("\n")
            numbers, units = zip(*map(_split_unit, cells), strict=True)
            for row in (row for row, other in enumerate(units) if other != unit):
                cause = f"has a unit that {cells[row][:40]!r} on line {lines[row]} has not"
                raise FileProblem(first_line, f"the {self._noun} {first!r} {cause}{self._where}")
            self._parts[part] = lines, "\n".join(numbers)

    def _find_decimal(self) -> str:
        doubtful = None
        for lines, text in self._parts:
            if "," not in text and "." not in text:
                continue
            for cell, line in zip(text.split("\n"), lines, strict=True):
                fits = [mark for mark, form in _NUMBER.items() if form.fullmatch(cell.strip())]
                if len(fits) == 1:
                    return fits[0]
                if _EITHER.match(cell) and (self._usual is None or self._usual not in cell):
                    doubtful = doubtful or (line, cell.strip())
        if doubtful:
            line, cell = doubtful
            cause = f"the {self._noun} {cell} could have decimals or thousands"
            raise FileProblem(line, f"{cause}: give the decimal mark, with decimal= (--decimal)")
        return self._usual or "."


def _parse(text: str, lines: Sequence[int], decimal: str, where: str, noun: str) -> Array:
    plain = text if decimal == "." else text.translate({ord(","): ".", ord("."): ","})
    if not _UNUSUAL.search(plain):
        is_whole = not any(mark in plain for mark in ".eE")
        try:
            cells = map(int if is_whole else float, plain.split("\n"))
            values = np.fromiter(cells, np.int64 if is_whole else np.float64)
            if is_whole or np.abs(values).max() < 2**53:
                return values
        except (ValueError, OverflowError):
            pass
    rows = zip(text.split("\n"), lines, strict=True)
    return np.array([_parse_one(cell, line, decimal, where, noun) for cell, line in rows], object)


def _parse_one(cell: str, line: int, decimal: str, where: str, noun: str) -> int | float:
    cell = cell.strip()
    if not _NUMBER[decimal].fullmatch(cell):
        if is_number(cell):
            raise FileProblem(
                line, f"the {noun} {cell} lacks the column's decimal mark {decimal!r}"
            )
        cause = f"{cell[:40]!r} is not a finite number" if cell else "is empty"
        raise FileProblem(line, f"the {noun} {cause}{where}")
    digits = re.sub(f"[^-0-9eE{decimal}]", "", cell.replace("\u2212", "-")).replace(",", ".")
    if not any(mark in digits for mark in ".eE"):
        return int(Decimal(digits))  # int() alone has a limit on digits
    if not math.isfinite(value := float(digits)):
        raise FileProblem(line, f"the {noun} {cell[:40]} is too large for a float")
    return value
