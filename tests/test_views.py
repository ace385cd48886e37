"""Plots, notebook views and the notebooks themselves."""

from pathlib import Path

import matplotlib.pyplot as plt
import nbclient
import nbformat
import numpy as np
import pytest
from scipy.spatial.distance import pdist

import blossomjit as bj
from blossomjit import plot

POINTS = np.random.default_rng(3).random((30, 2))
HOSTILE = ["<script>x</script>", r"$\broken$"]


@pytest.fixture(autouse=True)
def no_window():
    plt.switch_backend("agg")
    yield
    plt.close("all")


def drawn(ax, label):
    ax.figure.canvas.draw()
    return next(part for part in ax.collections if part.get_label() == label)


def test_matched_and_tight_edges_are_drawn():
    result = bj.match_points(POINTS)
    ax = plot.matching(result)
    assert np.array_equal(drawn(ax, "matched").get_segments(), POINTS[result.pairs])
    assert len(drawn(ax, "tight").get_segments()) == (result.duals.slack() < 1e-9).sum()


def test_discs_do_not_overlap_and_with_the_moats_add_up_to_the_weight():
    result, (_, ax) = bj.match_points(POINTS), plt.subplots()
    assert plot.moats(result, ax=ax) is ax
    radii = ax.collections[1].get_widths() / 2
    u, v = np.triu_indices(len(POINTS), 1)
    assert (radii[u] + radii[v] <= pdist(POINTS) + 1e-9).all()
    assert radii.sum() + result.duals.blossom.sum() / 2 == pytest.approx(result.weight)
    with pytest.raises(ValueError, match="Euclidean"):
        plot.moats(bj.match_points(POINTS, metric="manhattan"))


def test_each_blossom_is_a_bar_as_wide_as_its_members():
    duals = (result := bj.match_points(POINTS)).duals
    bars = [path.get_extents() for path in plot.blossom_forest(result).collections[0].get_paths()]
    assert [round(bar.width) for bar in bars] == [len(duals.members(j)) for j in range(len(bars))]
    np.testing.assert_allclose([bar.height for bar in bars], duals.blossom)


def test_histories_and_the_animation(tmp_path):
    trace = bj.trace(
        bj.Graph([(0, 1), (1, 2), (2, 0)], [4, 4, 4], labels=[*HOSTILE, "c"]), start="equal"
    )
    assert np.array_equal(plot.dual_history(trace).lines[0].get_ydata(), trace.bound)
    ax = plot.dual_history(trace, vertices=[0, 1])
    ax.figure.canvas.draw()
    assert ax.lines[1].get_ydata()[[0, -1]].tolist() == [2, 0]
    plot.blossom_forest(trace[-1]).figure.canvas.draw()
    assert plot.animate(trace).to_jshtml().count("data:image/png") == len(trace)


def test_labels_are_escaped_in_notebook_views():
    graph = bj.Graph([(0, 1)], labels=HOSTILE)
    for result in (
        bj.max_weight_matching(graph),
        bj.f_factor(graph, 1),
        bj.postman_tour(graph),
        bj.shortest_paths(graph, 0),
    ):
        assert "&lt;script&gt;" in result._repr_html_() and "<script" not in result._repr_html_()
    assert "and 7 more" in bj.match_points(POINTS)._repr_html_()
    assert "value=1" in bj.min_cost_max_flow([(0, 1)], 1, 1, 0, 1)._repr_html_()


@pytest.mark.spawns
@pytest.mark.parametrize(
    "path", sorted(Path(__file__).parents[1].glob("notebooks/*.ipynb")), ids=lambda p: p.stem
)
def test_each_notebook_runs_and_draws(path):
    notebook = nbclient.execute(nbformat.read(path, 4), kernel_name="python3")
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert any("image/png" in output.get("data", {}) for output in outputs)
