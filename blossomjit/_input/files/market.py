"""Matrix Market files, through SciPy."""

import io
import re

import numpy as np

from ..checks import check_size
from ..graph import Graph
from .text import FileProblem

BANNER = re.compile(r"^[^\S\n]*%+[^\S\n]*matrixmarket\b(.*)\n", re.I | re.M)
_SIZE = re.compile(r"(?:[^\S\n]*(?:%.*)?\n)*+(.*)\n")
_FORMS = {"integer": r"[-+]?\d++", "real": r"[-+]?(?:\d++\.?\d*+|\.\d++)(?:[eE][-+]?\d++)?"}


def read_market(text: str, decimal: str | None) -> Graph:
    from scipy.io import mmread

    banner = BANNER.search(text)
    kinds = banner[1].lower().replace("double", "real").split() if banner else []
    if banner is None or len(kinds) != 4:
        raise FileProblem(
            None, "there is no line like '%%MatrixMarket matrix coordinate real general'"
        )
    if kinds[2] == "complex" or kinds[3] == "skew-symmetric":
        raise FileProblem(_line(text, banner.start()), f"weights cannot be {' '.join(kinds[2:])}")
    size = _SIZE.match(text, banner.end())
    numbers = size[1].split() if size else []
    is_sparse = kinds[1] == "coordinate"
    size_line = _line(text, size.start(1) if size else len(text) - 1)
    if (
        size is None
        or len(numbers) != 2 + is_sparse
        or not re.fullmatch("[0-9]{2,999}", "".join(numbers))
    ):
        raise FileProblem(size_line, "expected the size of the matrix: is the file cut short?")
    n, width, *stored = map(int, numbers)
    if n != width:
        raise FileProblem(size_line, f"the matrix must be square, not {n} by {width}")
    count = stored[0] if is_sparse else n * n if kinds[3] == "general" else n * (n + 1) // 2
    try:
        check_size(n, count // 2, "the header", remedy="")
    except ValueError as error:
        raise FileProblem(size_line, str(error)) from None

    body = _checked_body(text[size.end() :], size_line, kinds[2], is_sparse, count, decimal)
    # Blank comments keep the line numbers in SciPy's messages true.
    head = f"%%MatrixMarket {' '.join(kinds)}\n" + "%\n" * (size_line - 2) + " ".join(numbers)
    try:
        matrix = mmread(io.BytesIO(f"{head}\n{body}".encode()))
        return Graph.from_matrix(matrix.astype(np.int64) if kinds[2] == "pattern" else matrix)
    except (ValueError, OverflowError, RuntimeError) as error:
        raise FileProblem(None, str(error).replace("Line ", "line ")) from None


def _checked_body(
    body: str, size_line: int, field: str, is_sparse: bool, count: int, decimal: str | None
) -> str:
    """SciPy reads as much of a number as it can and drops the rest, so 1,5 would become 1."""
    if "%" in body:
        body = re.sub("%.*", "", body)
    if decimal == "," or (decimal is None and "." not in body and re.search(r",(?!\d{3}\b)", body)):
        body = body.replace(".", "\0").replace(",", ".")
    cells = [r"\d++"] * (2 * is_sparse) + ([_FORMS.get(field, "")] if field != "pattern" else [])
    entry = "[ \t]++".join(cells)
    valid = re.compile(rf"(?:[ \t]*+(?:{entry}[ \t]*+)?\n)*+", re.ASCII).match(body)
    end = valid.end() if valid else 0
    if end < len(body):
        found = body[end : body.index("\n", end)].strip()[:40].replace("\0", ".")
        cause = f"{found!r} is not an entry of a {field} matrix, or is cut short"
        raise FileProblem(size_line + _line(body, end), cause)
    entries = body.count("\n") - len(re.findall(r"\n(?=[ \t]*+\n)", "\n" + body))
    if entries != count:
        cause = f"line {size_line} states {count:,} entries, but the file has {entries:,}"
        last_line = size_line + body.count("\n")
        raise FileProblem(last_line, cause + (": is it cut short?" if entries < count else ""))
    return re.sub(r"(?<![eE])\+", "", body) if "+" in body else body


def _line(text: str, position: int) -> int:
    return text.count("\n", 0, position) + 1
