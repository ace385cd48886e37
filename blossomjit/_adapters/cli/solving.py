"""Reading the file, and solving the problem that the flags name."""

from argparse import Namespace
from pathlib import Path
from typing import Any

import blossomjit as bj

from ..._input.files.layout import Choices
from ..._input.files.reading import read_file
from .report import Report

_NAMED_IN_BARRIER = 10


def solve_file(options: Namespace) -> None:
    _check_output(options)
    choices = Choices(options.header, options.source, options.target, options.weight)
    graph, first = read_file(
        options.file, options.format, options.encoding, options.decimal, choices
    )
    names = graph.labels or range(first, first + graph.n)
    try:
        result = _solve(graph, options)
    except bj.InfeasibleError as error:
        shown = ", ".join(str(names[v]) for v in error.barrier[:_NAMED_IN_BARRIER])
        more = ", ..." if len(error.barrier) > _NAMED_IN_BARRIER else ""
        raise bj.InfeasibleError(
            f"{error}. Barrier: {shown}{more}" if shown else str(error)
        ) from None
    result.verify()
    Report(result, names).deliver(options.output, options.output_format)


def _check_output(options: Namespace) -> None:
    """Fail now, and not after a long solve."""
    if options.output not in (None, "-"):
        output = Path(options.output)
        if output.exists() and output.samefile(options.file):
            raise ValueError("the output would overwrite the input file")
        if output.is_dir() or not output.parent.is_dir():
            raise ValueError(f"{output} is a folder, or is in a folder that does not exist")


def _solve(graph: "bj.Graph", options: Namespace) -> Any:
    if options.unweighted:
        if options.perfect or options.size is not None:
            raise ValueError("--unweighted finds a largest matching, and takes no other constraint")
        return bj.max_cardinality_matching(graph, progress=options.progress)
    common = {"exact": options.exact, "progress": options.progress}
    if options.perfect:
        solver = bj.min_weight_perfect_matching if options.min else bj.max_weight_perfect_matching
        return solver(graph, **common)
    if options.min:
        return bj.min_weight_matching(graph, size=options.size, **common)
    largest = options.max_cardinality
    return bj.max_weight_matching(graph, max_cardinality=largest, size=options.size, **common)
