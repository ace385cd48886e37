"""Telling a file's format, and reading it."""

import os
from pathlib import Path

from ..graph import Graph
from . import other_formats
from .attributes import delimiter_before_attributes, read_attributes
from .choices import SPACES, Choices, Design, Reading
from .counted import PROBLEM_LINE, looks_plain, read_dimacs, read_plain
from .delimiters import sample_of
from .edge_lists import read_edge_list
from .market import BANNER, read_market
from .matrices import matrix_shape, read_matrix
from .point_tables import read_point_table
from .problems import FileProblem, file_being_read
from .sample import Sample
from .text import read_text
from .tsplib import read_tsplib

WRITTEN_FORMATS = ("csv", "tsv", "dimacs", "plain", "mtx")
FORMATS = (*WRITTEN_FORMATS, "matrix")
_OTHER_NAMES = {
    "matrixmarket": "mtx",
    "mm": "mtx",
    "tab": "tsv",
    "col": "dimacs",
    "clq": "dimacs",
    "dim": "dimacs",
}
_READERS = {"dimacs": read_dimacs, "plain": read_plain, "mtx": read_market}
_SNIFFED = 1 << 20  # characters


def read_graph(
    path: str | os.PathLike[str],
    *,
    format: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    delimiter: str | None = None,
    header: bool | None = None,
    source: str | int | None = None,
    target: str | int | None = None,
    weight: str | int | None = None,
) -> Graph:
    """Read a graph from a text file, which may be packed with gzip.

    Everything but the path is worked out from the file. Where that would be a guess, an error or
    a warning names the line, and the option that settles it. An option always wins.

    Parameters
    ----------
    path : str or path
    format : {"csv", "tsv", "matrix", "dimacs", "plain", "mtx"}, optional
        An edge list with named vertices; a square table of weights; DIMACS; a line ``n m`` and
        then lines ``u v w``; or Matrix Market. DIMACS and Matrix Market count from 1, so their
        vertex 1 is vertex 0 here.
    encoding : str, optional
        By default UTF-8, UTF-16 or UTF-32, or else Windows-1252 with a warning.
    decimal : {".", ","}, optional
        The decimal mark of the weights.
    delimiter : str, optional
        The character between cells. A space stands for any run of spaces and tabs.
    header : bool, optional
        Whether a table has a row of column names.
    source, target, weight : str or int, optional
        The columns of an edge list, by name or by position from 0. With ``weight=False``, no
        column is the weight, and every edge weighs 1.

    Raises
    ------
    ValueError
        If the file is malformed, ambiguous, cut short or too large.
    """
    choices = Choices(format, encoding, decimal, delimiter, header, source, target, weight)
    return read_file(path, choices).graph


def read_file(
    path: str | os.PathLike[str], choices: Choices, design: Design | None = None
) -> Reading:
    """With a ``design``, the file holds points."""
    file, choices = as_path(path), choices.checked()
    if choices.format is not None:
        choices = choices._replace(format=named_format(file, choices.format, FORMATS))
    token = file_being_read.set(str(file))
    try:
        text = read_text(file, choices.encoding)
        return (
            _read(file, text, choices)
            if design is None
            else _read_points(file, text, choices, design)
        )
    except MemoryError:
        raise FileProblem(None, "it is too large to fit in memory") from None
    finally:
        file_being_read.reset(token)


def as_path(path: str | os.PathLike[str]) -> Path:
    if not isinstance(path, str | os.PathLike):
        raise TypeError(f"path must be a string or a path, not {type(path).__name__}")
    return Path(path)


def named_format(path: Path, format: str | None, known: tuple[str, ...]) -> str | None:
    """Return the format that the caller, or else the file's name, gives."""
    name = Path(path.name.lower().removesuffix(".gz")).suffix[1:] if format is None else str(format)
    name = "".join(filter(str.isalpha, name.lower()))
    name = _OTHER_NAMES.get(name, name)
    if format is not None and name not in known:
        raise ValueError(f"format must be one of {', '.join(known)}, not {format!r}")
    return name if name in known else None


def _read(file: Path, text: str, choices: Choices) -> Reading:
    format = choices.format or named_format(file, None, WRITTEN_FORMATS)
    is_for_tables = choices.delimiter not in (None, SPACES, "\t") or (
        choices.header is not None or bool(choices.columns)
    )
    if choices.format is None:
        other_formats.refuse_by_content(text)
    if format is None:
        format = _sniffed_format(file, text, is_for_tables)
    if format not in _READERS:
        return _read_table(text, format, choices)
    if is_for_tables or (format == "mtx" and choices.weight is False):
        cause = f"a delimiter, a header and columns are for tables, and this is {format}"
        raise FileProblem(None, f"{cause}. To read it as a table, use format='csv'")
    return _READERS[format](text, choices)


def _read_points(file: Path, text: str, choices: Choices, design: Design) -> Reading:
    if choices.format not in (None, "csv", "tsv") or choices.columns or choices.weight is False:
        raise ValueError("points come as csv, tsv or TSPLIB, and have no source, target or weight")
    if choices.format is None:
        if other_formats.is_tsplib(text):
            return read_tsplib(text, choices, design)
        other_formats.refuse_by_content(text)
        if BANNER.search(text, 0, _SNIFFED) or PROBLEM_LINE.search(text, 0, _SNIFFED):
            raise FileProblem(None, "this is a graph, not a table of points: leave out --points")
    format = choices.format or named_format(file, None, WRITTEN_FORMATS)
    return read_point_table(_sample(text, format, choices), choices, design)


def _sample(text: str, format: str | None, choices: Choices) -> Sample:
    sample = sample_of(text, choices.delimiter, {"csv": ",", "tsv": "\t"}.get(format or ""))
    if not sample.rows:
        raise FileProblem(None, "the file is empty" + ", but for comments" * bool(sample.comments))
    return sample


def _sniffed_format(file: Path, text: str, is_for_tables: bool) -> str | None:
    """None stands for a table of some kind."""
    if BANNER.search(text, 0, _SNIFFED):
        return "mtx"
    if PROBLEM_LINE.search(text, 0, _SNIFFED):
        return "dimacs"
    if is_for_tables:
        return None
    other_formats.refuse_metis(text)
    if looks_plain(text):
        return "plain"
    if not text.startswith("source"):  # as write_graph writes it, under any name
        other_formats.refuse_by_name(file)
    return None


def _read_table(text: str, format: str | None, choices: Choices) -> Reading:
    are_ends_open = (choices.source, choices.target) == (None, None)
    if format != "matrix" and are_ends_open and not choices.header:
        delimiter = delimiter_before_attributes(text)
        is_by_name = choices.weight is False or not isinstance(choices.weight, int)
        if delimiter and choices.delimiter in (None, delimiter) and is_by_name:
            return read_attributes(text, delimiter, choices)
    sample = _sample(text, format, choices)
    if are_ends_open and choices.weight is None:
        if shape := matrix_shape(sample, choices):
            return read_matrix(sample, shape, choices)
    elif format == "matrix":
        raise FileProblem(None, "a matrix has no source, target or weight column")
    return read_edge_list(sample, choices)
