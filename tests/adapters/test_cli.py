import json
import subprocess
import sys
from pathlib import Path

import pytest

import blossomjit as bj
from blossomjit._adapters.cli.main import main

EXAMPLE = Path(__file__).parents[2] / "examples" / "cities.csv"


@pytest.fixture
def path_graph(tmp_path):
    path = tmp_path / "path.dimacs"
    path.write_text("p edge 4 3\ne 1 2 2\ne 2 3 9\ne 3 4 3\n")
    return path


def solve(*arguments):
    return main(["solve", *map(str, arguments)])


@pytest.mark.parametrize(
    ("flags", "weight"),
    [
        ("", 9),
        ("--max-cardinality", 5),
        ("--perfect --exact", 5),
        ("--min", 5),
        ("--min --size 1", 2),
        ("--min --perfect --progress", 5),
        ("--unweighted", 5),
        ("--degree 1", 5),
        ("--max-degree 2", 14),
        ("--max-degree 2 --capacity unlimited", 18),
        ("--max-degree 2 --unweighted", 14),
        ("--min-degree 1", 5),
        ("--min-degree 1 --max", 14),
        ("--min-degree 1 --max-degree 2 --min", 5),
        ("--postman", 28),
        ("--postman --start 4 --end 1", 14),
    ],
)
def test_flags_pick_the_problem(path_graph, capsys, flags, weight):
    assert solve(path_graph, *flags.split()) == 0
    output = capsys.readouterr().out
    assert f"weight: {weight}\n" in output and "verified: yes" in output


def test_pairs_are_written_with_the_files_own_names(path_graph, tmp_path, capsys):
    solve(path_graph, "--min", "-o", tmp_path / "pairs.csv")
    assert (tmp_path / "pairs.csv").read_text() == "source,target,weight\n1,2,2\n3,4,3\n"
    solve(path_graph, "-o", tmp_path / "pairs.json")
    written = json.loads((tmp_path / "pairs.json").read_text())
    assert (written["pairs"], written["weight"], written["verified"]) == ([[2, 3]], 9, True)
    capsys.readouterr()
    solve(path_graph, "--output-format", "json")
    assert json.loads(capsys.readouterr().out) == written


def test_walks_and_counts_are_written(path_graph, capsys):
    solve(path_graph, "--postman", "--start", 4, "--end", 1, "-o", "-")
    assert capsys.readouterr().out == "source,target,weight\n4,3,3\n3,2,9\n2,1,2\n"
    solve(path_graph, "--max-degree", 2, "--capacity", 2, "-o", "-")
    assert capsys.readouterr().out == "source,target,weight,count\n2,3,9,2\n"


def test_names_stay_text(tmp_path, capsys):
    (tmp_path / "in.csv").write_text("u,v,w\n=cmd(),+1x,-2\n")
    solve(tmp_path / "in.csv", "--perfect", "-o", "-")
    assert capsys.readouterr().out == "source,target,weight\n'=cmd(),'+1x,-2\n"


def test_failures_have_their_own_exit_codes(path_graph, tmp_path, capsys, monkeypatch):
    (tmp_path / "star.csv").write_text("u,v\nhub,a\nhub,b\nhub,c\n")
    (tmp_path / "bad.csv").write_text("u,v,w\na,b,x\n")
    for arguments, code, message in [
        ([tmp_path / "star.csv", "--perfect"], 3, "barrier of vertex 'hub'"),
        ([tmp_path / "bad.csv"], 2, "line 2"),
        ([tmp_path / "absent.csv"], 2, "No such file"),
        ([tmp_path], 2, "directory"),
        ([path_graph, "--size", "-1"], 2, "negative"),
        ([path_graph, "--unweighted", "--perfect"], 2, "no other constraint"),
        ([path_graph, "--degree", "2"], 3, "vertex 1 needs degree 2"),
        ([path_graph, "--degree", "1", "--perfect"], 2, "do not go with"),
        ([path_graph, "--capacity", "2"], 2, "goes with"),
        ([path_graph, "--postman", "--start", "0"], 2, "no such vertex"),
        ([path_graph, "-o", path_graph], 2, "overwrite the input"),
        ([path_graph, "-o", tmp_path / "no" / "out.csv"], 2, "does not exist"),
    ]:
        assert solve(*arguments) == code
        assert message in capsys.readouterr().err
    for error, code in ((bj.CertificateError("broken"), 4), (KeyboardInterrupt(), 130)):

        def fail(_, error=error):
            raise error

        monkeypatch.setattr(bj.Matching, "verify", fail)
        assert solve(path_graph) == code


@pytest.mark.spawns
@pytest.mark.parametrize(
    "command",
    [[sys.executable, "-m", "blossomjit"], [Path(sys.executable).with_name("blossomjit")]],
)
def test_the_readme_command(command):
    output = subprocess.check_output([*command, "solve", EXAMPLE, "--min", "--perfect"], text=True)
    assert output.startswith("weight: 2325\n")
    assert output in (EXAMPLE.parents[1] / "README.md").read_text()


def test_standard_error_says_how_the_file_was_read(tmp_path, capsys):
    (tmp_path / "in.csv").write_text("Roads\nTo|From|km\na|b|3\n# the rest\nb|c|4\n")
    solve(tmp_path / "in.csv", "--delimiter", "|")
    output, errors = capsys.readouterr()
    assert output.startswith("weight: 4\n")
    assert errors.endswith(
        "as csv (cut at '|', header on line 2, source column 'From', target column 'To', "
        "weight column 'km', 1 title skipped, 1 comment skipped): 3 vertices, 2 edges\n"
    )
    solve(tmp_path / "in.csv", "--no-weight")
    output, errors = capsys.readouterr()
    assert output.startswith("weight: 1\n") and "no weight column" in errors


def test_only_the_last_suffix_gives_the_output_format(path_graph, tmp_path):
    solve(path_graph, "-o", tmp_path / "x.json.csv")
    assert (tmp_path / "x.json.csv").read_text() == "source,target,weight\n2,3,9\n"


@pytest.mark.spawns
@pytest.mark.skipif(not Path("/dev/stdout").exists(), reason="no /dev/stdout")
def test_output_can_go_to_a_pipe_by_its_name(path_graph):
    command = [sys.executable, "-m", "blossomjit", "solve", path_graph, "-o", "/dev/stdout"]
    assert subprocess.check_output(command, text=True) == "source,target,weight\n2,3,9\n"
