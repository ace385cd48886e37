"""Reading columns of numbers, with a decimal point or a decimal comma."""

import math
import re
from collections.abc import Sequence
from decimal import Decimal

import numpy as np

from ..._arrays import Array
from .text import FileProblem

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


def is_number(cell: str) -> bool:
    return any(pattern.fullmatch(cell) for pattern in _NUMBER.values())


def whole_numbers(cells: list[str], lines: Sequence[int], what: str) -> Array:
    for cell, line in zip(cells, lines, strict=True):
        if not re.fullmatch(r"[-+]?[0-9]{1,18}(?:[.,]0?0?)?", cell):
            raise FileProblem(line, f"{what} {cell[:40]!r} is not a whole number in range")
    return np.array([re.split("[.,]", cell)[0] for cell in cells], np.int64)


class WeightColumn:
    """Collects cells, because only the whole column shows what a comma in it means.

    ``decimal`` is "." or "," if that is known. ``usual`` is the mark that this kind of file
    usually has, if there is one.
    """

    def __init__(self, decimal: str | None, usual: str | None) -> None:
        self._decimal, self._usual = decimal, usual
        self._parts: list[tuple[Sequence[int], str]] = []

    def extend(self, cells: list[str] | Array, lines: Sequence[int]) -> None:
        if isinstance(cells, list):
            self._parts.append((lines, "\n".join(cell.replace("\n", "\\n") for cell in cells)))
        else:
            self._parts.append((lines, b"\n".join(np.strings.strip(cells).tolist()).decode()))

    def values(self) -> Array:
        """Return int64 if all are written as integers, else floats, or objects to stay exact."""
        decimal = self._decimal or self._find_decimal()
        parts = [_parse(text, lines, decimal) for lines, text in self._parts]
        if len({part.dtype for part in parts}) > 1:
            parts = [part.astype(object) for part in parts]
        return np.concatenate(parts) if parts else np.empty(0, np.int64)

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
            cause = f"the weight {cell} could have decimals or thousands: give the decimal mark"
            raise FileProblem(line, cause)
        return self._usual or "."


def _parse(text: str, lines: Sequence[int], decimal: str) -> Array:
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
    numbers = map(_parse_one, text.split("\n"), lines, [decimal] * len(lines))
    return np.array(list(numbers), object)


def _parse_one(cell: str, line: int, decimal: str) -> int | float:
    cell = cell.strip()
    if not _NUMBER[decimal].fullmatch(cell):
        if is_number(cell):
            raise FileProblem(
                line, f"the weight {cell} lacks the column's decimal mark {decimal!r}"
            )
        cause = f"{cell[:40]!r} is not a finite number" if cell else "is empty"
        raise FileProblem(line, f"the weight {cause}")
    digits = re.sub(f"[^-0-9eE{decimal}]", "", cell.replace("\u2212", "-")).replace(",", ".")
    if not any(mark in digits for mark in ".eE"):
        return int(Decimal(digits))  # int() alone has a limit on digits
    if not math.isfinite(value := float(digits)):
        raise FileProblem(line, f"the weight {cell[:40]} is too large for a float")
    return value
