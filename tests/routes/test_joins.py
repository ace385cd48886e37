import itertools

import networkx as nx
import numpy as np
import pytest

import blossomjit as bj

from ..degrees.oracles import incidence, integer_programme
from ..matching.test_accuracy import WEIGHTS
from ..oracles import assert_optimal, exact, near_neighbours, random_multigraph
from ..support import generators


@pytest.mark.kernel
@pytest.mark.parametrize("weights", [(0, 2), (-9, 9), (1, 1000)], ids=str)
def test_joins_agree_with_highs(weights):
    for rng in generators(100):
        graph = random_multigraph(rng, 12, *weights)
        is_odd = incidence(graph) @ rng.integers(0, 2, graph.m) % 2 == 1
        result = bj.min_weight_t_join(graph, np.flatnonzero(is_odd))
        result.verify()
        assert np.array_equal(result.degrees % 2, is_odd)
        matrix = np.hstack([incidence(graph), -2 * np.eye(graph.n)])
        gains, most = np.append(-graph.weights, [0] * graph.n), [1] * graph.m + [99] * graph.n
        assert -result.weight == integer_programme(gains, most, matrix, is_odd, is_odd)


@pytest.mark.parametrize("kind", WEIGHTS)
def test_weights_of_any_width_agree_with_enumeration(kind):
    for rng in generators(15):
        graph = bj.Graph(rng.integers(0, 5, (8, 2)), WEIGHTS[kind](rng, 8), n=5)
        is_odd = incidence(graph) @ rng.integers(0, 2, 8) % 2 == 1
        subsets = np.array(list(itertools.product([False, True], repeat=8)))
        joins = subsets[(subsets @ incidence(graph).T % 2 == is_odd).all(axis=1)]
        best = min(sum(map(exact, graph.weights[join])) for join in joins)
        assert_optimal(bj.min_weight_t_join(graph, is_odd), best)


def test_a_larger_join_agrees_with_matching_the_terminals():
    graph = near_neighbours(np.random.default_rng(0), 400, 1000, degree=7)
    simple = nx.Graph()
    simple.add_weighted_edges_from(zip(*graph.edges.T, graph.weights, strict=True))
    distances = nx.floyd_warshall_numpy(simple, range(400))[:100, :100]
    result = bj.min_weight_t_join(graph, range(100))
    result.verify()
    assert result.weight == bj.min_weight_perfect_matching(distances).weight


def test_an_odd_component_is_named():
    graph = bj.Graph([(0, 1), (2, 3), (3, 4)], labels=list("abcde"))
    with pytest.raises(bj.InfeasibleError, match="'c', with 3 vertices") as caught:
        bj.min_weight_t_join(graph, {0, 1, 4})
    assert caught.value.starved.tolist() == [2, 3, 4]


@pytest.mark.parametrize(
    ("terminals", "message"), [([0, 0], "more than once"), ([0, 5], "below 2"), ([True], "mask")]
)
def test_bad_terminals_are_refused(terminals, message):
    with pytest.raises(ValueError, match=message):
        bj.min_weight_t_join(bj.Graph([(0, 1)]), terminals)


def shortest_covering_walk(graph, start, end):
    """Dijkstra over pairs of a vertex and the set of edges seen."""
    states = nx.MultiDiGraph()
    for seen in range(1 << graph.m):
        for row, (u, v) in enumerate(graph.edges.tolist()):
            for a, b in ((u, v), (v, u)):
                states.add_edge((a, seen), (b, seen | 1 << row), weight=graph.weights[row])
    return nx.dijkstra_path_length(states, (start, 0), (end, (1 << graph.m) - 1))


@pytest.mark.kernel
def test_tours_agree_with_a_search_over_all_walks():
    for rng in generators(60):
        edges = [(v, rng.integers(v)) for v in range(1, 5)] + rng.integers(0, 5, (3, 2)).tolist()
        graph, (start, end) = bj.Graph(edges, rng.integers(0, 9, 7), n=6), rng.integers(0, 5, 2)
        for ends, options in (
            ((start, end), {"start": start, "end": end}),
            ((end, end), {"end": end}),
        ):
            tour = bj.postman_tour(graph, **options)
            tour.verify()
            assert (tour.vertices[0], tour.vertices[-1]) == ends
            assert tour.weight == shortest_covering_walk(graph, *ends)
        assert bj.postman_tour(graph).weight == tour.weight


def test_tours_of_no_edges():
    for options, vertices in (({}, []), ({"start": 1}, [1])):
        tour = bj.postman_tour(bj.Graph([], n=2), **options)
        tour.verify()
        assert (tour.vertices.tolist(), tour.weight) == (vertices, 0)


@pytest.mark.parametrize(
    ("graph", "options", "error", "message"),
    [
        (bj.Graph([(0, 1), (2, 3)]), {}, bj.InfeasibleError, "disconnected.*vertex 2"),
        (bj.Graph([(0, 1)], n=3), {"start": 2}, bj.InfeasibleError, "disconnected"),
        (bj.Graph([(0, 1)], [-1]), {}, ValueError, r"weights\[0\] is -1"),
        (bj.Graph([(0, 1)]), {"end": 2}, ValueError, "end is 2"),
        (bj.Graph([(0, 1)]), {"start": "a"}, TypeError, "no labels"),
    ],
)
def test_bad_tours_are_refused(graph, options, error, message):
    with pytest.raises(error, match=message):
        bj.postman_tour(graph, **options)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"edge_ids": [0, 0, 0, 1]}, "wrong edges"),
        ({"vertices": [0, 1, 1, 1, 0]}, "broken"),
        ({"vertices": [2, 1, 0, 1, 2], "edge_ids": [1, 0, 0, 1]}, "wrong ends"),
        ({"weight": 3}, "not the length"),
    ],
)
def test_broken_tours_are_rejected(changes, message):
    tour = bj.postman_tour(bj.Graph([(0, 1), (1, 2)]))
    vars(tour).update({name: np.array(value) for name, value in changes.items()})
    with pytest.raises(bj.CertificateError, match=message):
        tour.verify()


def test_equal_lengths_take_few_scans():
    n, rng = 5000, np.random.default_rng(0)
    tour = bj.postman_tour(
        bj.Graph([*rng.integers(0, n, (3 * n, 2)), *((v, v + 1) for v in range(n - 1))])
    )
    tour.verify()
    assert tour.repeated.stats["scans"] < 60 * n
