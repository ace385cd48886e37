"""What pricing promises for points: the same answer however it is done, and fair ties."""

import numpy as np
import pytest
from threadpoolctl import threadpool_info
from tqdm import tqdm

import blossomjit as bj
from blossomjit._input.points import metrics
from blossomjit._pricing import points as point_pricer
from blossomjit._pricing.tiles import Tiles

from ..support import generators
from .designs import outcome


@pytest.mark.parametrize("dimensions", [2, 25])
def test_the_answer_does_not_depend_on_the_workers(dimensions):
    points, before = (
        np.random.default_rng(0).integers(60 // dimensions, size=(6000, dimensions)),
        threadpool_info(),
    )
    first, *others = (bj.match_points(points, seed=1, workers=count) for count in (1, 2, 5))
    assert all(np.array_equal(first.mate, other.mate) for other in others)
    assert threadpool_info()[: len(before)] == before


def test_tiles_are_chosen_by_the_data_and_not_by_its_width(monkeypatch):
    rng, fill, used = np.random.default_rng(0), Tiles.fill, []
    monkeypatch.setattr(Tiles, "fill", lambda *arguments: used.append(1) or fill(*arguments))
    outcome(bj.match_points, rng.random((8000, 1)) * rng.random(40))
    assert not used
    outcome(bj.match_points, rng.random((8000, 40)))
    assert used


def test_later_rounds_price_few_points(monkeypatch):
    fill, counts = point_pricer.PointPricer._fill, []
    monkeypatch.setattr(
        point_pricer.PointPricer, "_fill", lambda *a: counts.append(a[-1].sum()) or fill(*a)
    )
    outcome(bj.match_points, np.random.default_rng(0).random((20_000, 2)))
    assert counts[0] == 20_000 and 0 < max(counts[1:]) < 8_000
    counts.clear()
    outcome(bj.match_points, np.random.default_rng(0).integers(2, size=(20_001, 6)))
    assert max(counts) < 500


@pytest.mark.parametrize("n", [20, 1000])
def test_a_seed_makes_ties_fair(n):
    """In a cross-match test with two equal groups, half of the pairs are expected to cross."""
    points, is_first = np.tile([[0, 1], [1, 0]], (n // 2, 1)), np.arange(n) < n // 2
    draws = 4000 // n + 20
    results = [bj.match_points(points, seed=seed) for seed in range(draws)]
    crossing = np.mean([is_first[result.pairs].sum(axis=1) == 1 for result in results])
    assert crossing == pytest.approx(n / 4 / (n / 2 - 1), abs=0.04)
    assert len({result.mate.tobytes() for result in results}) > draws * 0.9
    assert np.array_equal(results[3].mate, bj.match_points(points, seed=3).mate)


@pytest.mark.parametrize("offset", [0, 1e3, 1e12])
@pytest.mark.parametrize("scale", [1e-140, 1, 1e140])
def test_products_lose_no_pair_to_rounding(scale, offset, pricing_way):
    """All the distances agree in their first seven digits, which is all that a float32 has."""
    for rng in generators(3):
        points = (np.eye(40) + 1e-8 * rng.random((40, 40)) + offset) * scale
        graph = bj.Graph.from_points(points)
        for solve in (bj.min_weight_perfect_matching, bj.max_weight_perfect_matching):
            expected = solve(bj.Graph(graph.edges, graph.weights), exact=True)
            assert outcome(solve, graph, exact=True).weight == expected.weight


@pytest.mark.kernel
def test_far_islands_get_bridges(pricing_way, frequent_pauses):
    rng = np.random.default_rng(0)
    points = np.repeat(1e4 * rng.random((6, 2)), 7, axis=0) + rng.random((42, 2))
    graph = bj.Graph.from_points(points)
    expected = bj.min_weight_matching(bj.Graph(graph.edges, graph.weights), exact=True)
    assert outcome(bj.match_points, points, exact=True).weight == expected.weight


def test_an_arc_never_shrinks_as_its_chord_grows():
    arc = metrics.METRICS["haversine"].length_of_total
    for middle in (metrics.SMALL_SINE_SQUARED, 0.12109375, 0.5, 1.0):
        totals = (np.float64(middle).view(np.int64) + np.arange(-2000, 2000)).view(np.float64)
        assert (np.diff(arc(totals)) >= 0).all()
    totals = np.linspace(0, 1, 1001)
    expected = 2 * metrics.EARTH_RADIUS * np.arcsin(np.sqrt(totals))
    np.testing.assert_allclose(arc(totals), expected, rtol=1e-14)


def test_the_bar_is_not_full_while_pricing_goes_on(capsys, monkeypatch):
    fill, shown = point_pricer.PointPricer._fill, []

    def watched(*arguments):
        fill(*arguments)
        shown.extend(f"{bar}" for bar in tqdm._instances)

    monkeypatch.setattr(point_pricer.PointPricer, "_fill", watched)
    bj.match_points(np.random.default_rng(0).random((3000, 2)), progress=True)
    assert "99%" in shown[-1] and "100%" in capsys.readouterr().err.split("\r")[-1]
