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
    assert sorted(bj.__all__) == sorted(bj._HOMES)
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


def test_the_reference_has_every_public_name_and_parameter():
    reference = (Path(__file__).parents[1] / "docs" / "api.md").read_text()
    for prefix, module in (("", bj), ("plot.", bj.plot), ("algebraic.", bj.algebraic)):
        for name in set(module.__all__) - {"PRIME"}:
            (row,) = re.findall(rf"^\| `{prefix}{name}[(`].*", reference, re.M)
            if inspect.isfunction(value := getattr(module, name)):
                assert all(parameter in row for parameter in inspect.signature(value).parameters)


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
