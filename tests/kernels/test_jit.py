"""Compiler options and the disk cache."""

import re
import shutil
from pathlib import Path

import numba
import pytest

import blossomjit as bj
from blossomjit._kernels import jit
from blossomjit._kernels.csr import build_adjacency
from blossomjit._kernels.weighted.search import run_search
from blossomjit._kernels.weighted.state import allocate_state

from ..support import output_of, run_python, start_python

pytestmark = pytest.mark.spawns

PACKAGE = Path(bj.__file__).parent
SOLVE = """
    import blossomjit as bj
    print(bj.__file__, bj.max_weight_matching(bj.Graph([(0, 1), (1, 2)], [4, 5])).weight)
"""
LARGEST = """
    import blossomjit as bj
    from blossomjit._kernels.cardinality.start import start_greedily
    size = bj.max_cardinality_matching(bj.Graph([(0, 1)])).size
    print(size, len(start_greedily.stats.cache_hits))
"""


@pytest.fixture
def copy(tmp_path):
    shutil.copytree(PACKAGE, tmp_path / "blossomjit", ignore=shutil.ignore_patterns("__pycache__"))
    return tmp_path


def test_only_one_module_sets_compiler_options():
    users = [p.name for p in PACKAGE.rglob("*.py") if re.search(r"\bn?jit\(", p.read_text())]
    assert users == ["jit.py"]


def test_the_search_counts_no_references_and_releases_the_gil():
    graph = bj.Graph([(0, 1)])
    arrays = allocate_state(*build_adjacency(2, graph.edges, graph.weights, 0))
    uncached = numba.njit(**jit._OPTIONS)(run_search.py_func)
    uncached.compile((numba.typeof(arrays), numba.int64))
    (code,) = uncached.inspect_llvm().values()
    assert not re.search(r"call .*NRT_incref", code)
    assert "PyEval_SaveThread" in code


def test_an_edit_to_a_callee_in_another_file_invalidates_the_cache(copy):
    assert run_python(LARGEST, copy) == "1 0"
    assert run_python(LARGEST, copy) == "1 1"
    with (copy / "blossomjit/_kernels/cardinality/trees.py").open("a") as file:
        file.write("# edited\n")
    assert run_python(LARGEST, copy) == "1 0"


def test_works_with_nowhere_to_write(copy):
    # A file where a folder should be stops even a user who may write anywhere.
    for folder in [path.parent for path in copy.rglob("__init__.py")]:
        (folder / "__pycache__").touch()
    blocked = copy / "blossomjit/__pycache__"
    output = run_python(SOLVE, copy, HOME=blocked, XDG_CACHE_HOME=blocked, NUMBA_CACHE_DIR=blocked)
    assert output == f"{copy / 'blossomjit/__init__.py'} 5"
    assert not list(copy.rglob("*.nbi"))


def test_eight_processes_can_start_at_once_on_a_cold_cache(tmp_path):
    processes = [start_python(SOLVE, NUMBA_CACHE_DIR=tmp_path) for _ in range(8)]
    assert [output_of(process).split()[-1] for process in processes] == ["5"] * 8
    assert list(tmp_path.rglob("*.nbi"))
    assert run_python(SOLVE, NUMBA_CACHE_DIR=tmp_path).split()[-1] == "5"
