"""Telling a file's format, and reading it."""

import os
from pathlib import Path

from ..checks import as_flag
from ..graph import Graph
from .counted import PROBLEM_LINE, looks_plain, read_dimacs, read_plain
from .layout import Choices
from .market import BANNER, read_market
from .tables import read_table
from .text import FileProblem, read_text

FORMATS = ("csv", "tsv", "dimacs", "plain", "mtx")
_OTHER_NAMES = {
    "matrixmarket": "mtx",
    "mm": "mtx",
    "tab": "tsv",
    "col": "dimacs",
    "clq": "dimacs",
    "dim": "dimacs",
}
_SNIFFED = 1 << 20  # characters


def read_graph(
    path: str | os.PathLike[str],
    *,
    format: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    header: bool | None = None,
    source: str | int | None = None,
    target: str | int | None = None,
    weight: str | int | None = None,
) -> Graph:
    """Read a graph from a text file, which may be packed with gzip.

    Everything but the path is worked out from the file. Where that would be a guess, the error
    names the line, and the option that settles it.

    Parameters
    ----------
    path : str or path
    format : {"csv", "tsv", "dimacs", "plain", "mtx"}, optional
        An edge list with named vertices; DIMACS; a line ``n m`` and then lines ``u v w``; or
        Matrix Market. DIMACS and Matrix Market count from 1, so their vertex 1 is vertex 0 here.
    encoding : str, optional
        By default UTF-8, UTF-16 or UTF-32, or else Windows-1252 with a warning.
    decimal : {".", ","}, optional
        The decimal mark of the weights.
    header : bool, optional
        Whether an edge list has a row of column names.
    source, target, weight : str or int, optional
        The columns of an edge list, by name or by position from 0.

    Raises
    ------
    ValueError
        If the file is malformed, ambiguous or cut short.
    """
    choices = Choices(None if header is None else as_flag(header, "header"), source, target, weight)
    return read_file(path, format, encoding, decimal, choices)[0]


def read_file(
    path: str | os.PathLike[str],
    format: str | None,
    encoding: str | None,
    decimal: str | None,
    choices: Choices,
) -> tuple[Graph, int]:
    """Return the graph, and the number that the file gives to its first vertex."""
    if decimal not in (None, ".", ","):
        raise ValueError(f"decimal must be '.' or ',', not {decimal!r}")
    for role, column in zip(Choices._fields[1:], choices[1:], strict=True):
        if not isinstance(column, str | int | None):
            raise TypeError(f"{role} must be the name or the position of a column, not {column!r}")
    file = as_path(path)
    format = named_format(file, format)
    try:
        text = read_text(file, encoding)
        format = format or _sniffed_format(text, choices)
        if format in ("csv", "tsv"):
            return read_table(text, decimal, choices), 0
        if choices != Choices():
            raise FileProblem(None, f"a header and columns are for CSV and TSV, not {format}")
        reader = {"dimacs": read_dimacs, "plain": read_plain, "mtx": read_market}[format]
        return reader(text, decimal), int(format != "plain")
    except FileProblem as problem:
        joint = "," if str(problem).startswith("line") else ":"
        raise ValueError(f"{file}{joint} {problem}") from None


def as_path(path: str | os.PathLike[str]) -> Path:
    if not isinstance(path, str | os.PathLike):
        raise TypeError(f"path must be a string or a path, not {type(path).__name__}")
    return Path(path)


def named_format(path: Path, format: str | None) -> str | None:
    """Return the format that the caller, or else the file's name, gives."""
    name = Path(path.name.lower().removesuffix(".gz")).suffix[1:] if format is None else str(format)
    name = "".join(filter(str.isalpha, name.lower()))
    name = _OTHER_NAMES.get(name, name)
    if format is not None and name not in FORMATS:
        raise ValueError(f"format must be one of {', '.join(FORMATS)}, not {format!r}")
    return name if name in FORMATS else None


def _sniffed_format(text: str, choices: Choices) -> str:
    if BANNER.search(text, 0, _SNIFFED):
        return "mtx"
    if PROBLEM_LINE.search(text, 0, _SNIFFED):
        return "dimacs"
    return "plain" if choices == Choices() and looks_plain(text) else "csv"
