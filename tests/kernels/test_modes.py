"""The tests, run again in the two modes that compiled code cannot show."""

from pathlib import Path

import pytest

from ..support import run_python

ROOT = Path(__file__).parents[2]
# Reading input and drawing call no kernels of their own, and counts of steps need no second run.
LEFT_OUT = [f"--ignore=tests/{path}" for path in ("input", "plot", "gabow/test_bound.py")]
RUN = f"pytest.main(['-qx', '-m', {{!r}}, '-p', 'no:cacheprovider', *{LEFT_OUT}, 'tests'])"

pytestmark = [pytest.mark.spawns, pytest.mark.timeout(1000)]


def test_no_index_is_out_of_bounds(tmp_path):
    code = f"import pytest, sys; sys.exit({RUN.format('not spawns')})"
    assert " passed" in run_python(code, ROOT, NUMBA_BOUNDSCHECK=1, NUMBA_CACHE_DIR=tmp_path)


def test_every_kernel_line_runs_with_the_jit_off():
    code = f"""
        import coverage, pytest, sys
        measure = coverage.Coverage(data_file=None)
        measure.start()
        status = {RUN.format("kernel")}
        measure.stop()
        sys.exit(status or measure.report(show_missing=True, skip_covered=True) < 100)
    """
    assert " passed" in run_python(code, ROOT, NUMBA_DISABLE_JIT=1)
