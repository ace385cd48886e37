import ast
import graphlib
import inspect
import re
from pathlib import Path

import pytest

import blossomjit as bj

from .support import run_python


def test_importing_loads_nothing_heavy():
    code = "import sys, blossomjit; print({'numba', 'numpy', 'scipy'} & set(sys.modules))"
    assert run_python(code) == "set()"


def test_every_public_name_loads_and_is_documented():
    assert set(dir(bj)) >= {*bj.__all__, "algebraic", "plot"} and "plot" not in bj.__all__
    assert all(getattr(bj, name).__doc__ for name in bj.__all__)
    with pytest.raises(AttributeError, match="no_such_name"):
        _ = bj.no_such_name


@pytest.mark.parametrize(
    ("folder", "allowed"),
    [
        ("_certificates", {"_arrays", "_errors"}),
        ("_kernels", {"_arrays"}),
        ("_input", {"_arrays"}),
    ],
)
def test_imports_point_one_way(folder, allowed):
    package = Path(bj.__file__).parent
    reached = set()
    for path in (package / folder).rglob("*.py"):
        depth = len(path.relative_to(package).parts)
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.ImportFrom) and node.level == depth:
                reached.add(node.module.split(".")[0])
    assert reached == allowed


def test_every_parameter_is_documented_or_refers_to_another_function():
    for module in (bj, bj.plot, bj.algebraic):
        for function in filter(
            inspect.isfunction, (getattr(module, name) for name in module.__all__)
        ):
            missing = [
                name
                for name in inspect.signature(function).parameters
                if name not in function.__doc__
            ]
            refers = re.search(r"(?i)(as in|as for|those of|see)\s+`", function.__doc__)
            assert refers or set(missing) <= {"ax", "graph", "trace", "by_label"}, function


def test_no_imports_form_a_circle():
    package, imports = Path(bj.__file__).parent, {}
    for path in package.rglob("*.py"):
        imports[path] = set()
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.ImportFrom) and node.level:
                base = path.parents[node.level - 1].joinpath(*(node.module or "").split("."))
                names = [base.name] if node.module else [alias.name for alias in node.names]
                folder = base.parent if node.module else base
                imports[path] |= {folder / f"{name}.py" for name in names}
    assert len(list(graphlib.TopologicalSorter(imports).static_order())) >= len(imports)
