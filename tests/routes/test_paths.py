import networkx as nx
import numpy as np
import pytest

import blossomjit as bj

from ..oracles import exact, near_neighbours, random_multigraph
from ..support import generators

UNITS = {
    "integers": 1,
    "floats": 0.1,
    "wide": 3**90,
    "tiny": 1e-300,
    "round": 10**16,
    "huge": 2.0**900,
}


def distances_by_enumeration(graph, source):
    """Return the lightest simple path to each vertex, and the lightest cycle."""
    best, cycles = {source: 0}, [0]
    rows = list(zip(graph.edges.tolist(), map(exact, graph.weights), strict=True))

    def extend(v, length, at, last):
        best[v] = min(best.get(v, length), length)
        for row, (ends, weight) in enumerate(rows):
            if v in ends and row != last:
                far = sum(ends) - v
                if far in at:
                    cycles.append(length + weight - at[far])
                else:
                    extend(far, length + weight, {**at, far: length + weight}, row)

    extend(source, 0, {source: 0}, None)
    return best, min(cycles)


def assert_is_path(paths, v):
    vertices, ids = paths.path(v), paths.path_edges(v)
    assert (vertices[0], vertices[-1], len(set(vertices))) == (paths.source, v, len(vertices))
    steps = np.column_stack((vertices[:-1], vertices[1:]))
    assert np.array_equal(np.sort(steps), np.sort(paths.graph.edges[ids]))
    assert sum(map(exact, paths.graph.weights[ids])) == paths.exact_distance(v)


@pytest.mark.parametrize(
    "kind", [pytest.param("integers", marks=pytest.mark.kernel), *list(UNITS)[1:]]
)
def test_small_graphs_agree_with_enumeration(kind):
    outcomes = set()
    for rng in generators(500):
        n, m = int(rng.integers(1, 9)), int(rng.integers(0, 12))
        weights = [int(weight) * UNITS[kind] for weight in rng.integers(-2, 6, m)]
        graph = bj.Graph(rng.integers(0, n, (m, 2)), weights, n=n)
        expected, lightest_cycle = distances_by_enumeration(graph, 0)
        try:
            paths = bj.shortest_paths(graph, 0)
        except bj.NegativeCycleError as error:
            assert lightest_cycle <= sum(map(exact, graph.weights[error.cycle])) < 0
            assert set(np.bincount(graph.edges[error.cycle].ravel())) <= {0, 2}
            outcomes.add("negative")
            continue
        paths.verify()
        assert lightest_cycle == 0
        assert paths.distance.tolist() == [float(expected.get(v, np.inf)) for v in range(n)]
        for v in expected:
            assert_is_path(paths, v)
        outcomes.add("solved")
    assert outcomes == {"negative", "solved"}


@pytest.mark.kernel
def test_many_negative_edges_agree_with_one_join_for_each_target():
    """Negating a lightest join leaves no negative cycle, but many of weight zero."""
    for rng in generators(20):
        graph = near_neighbours(rng, 40, 30, degree=5)
        is_odd = np.bincount(graph.edges[rng.random(graph.m) < 0.5].ravel(), minlength=40) % 2 == 1
        signs = 1 - 2 * bj.min_weight_t_join(graph, is_odd).counts
        graph = bj.Graph(graph.edges, graph.weights * signs)
        paths = bj.shortest_paths(graph, 0)
        paths.verify()
        for v in np.flatnonzero(np.isfinite(paths.distance))[1::8]:
            assert_is_path(paths, v)
            assert paths.distance[v] == bj.min_weight_t_join(graph, [0, v]).weight


def test_without_negative_edges_it_is_dijkstra():
    graph = random_multigraph(np.random.default_rng(3), 3000, 0, 99)
    multi = nx.MultiGraph()
    multi.add_weighted_edges_from(zip(*graph.edges.T, graph.weights, strict=True))
    source = int(graph.edges[0, 0])
    expected, paths = (
        nx.single_source_dijkstra_path_length(multi, source),
        bj.shortest_paths(graph, source),
    )
    paths.verify()
    assert paths.distance.tolist() == [expected.get(v, np.inf) for v in range(graph.n)]


def test_a_negative_cycle_elsewhere_does_not_matter():
    paths = bj.shortest_paths(bj.Graph([(0, 1), (2, 3), (3, 2)], [-1, -1, -1]), 1)
    assert paths.distance.tolist() == [-1, 0, np.inf, np.inf]
    with pytest.raises(ValueError, match="cannot be reached"):
        paths.path(2)


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda p: setattr(p, "distance", p.distance + 1), "not its label"),
        (lambda p: setattr(p, "_labels", p._labels - 1), "dual bound"),
        (lambda p: setattr(p, "graph", bj.Graph(p.graph.edges, [4, 3, -2, -8])), "do not cover"),
        (lambda p: setattr(p, "graph", bj.Graph(p.graph.edges, [5, 3, -2, 9])), "longer"),
        (lambda p: setattr(p, "graph", bj.Graph(p.graph.edges, [4.5, 3, -2, 9])), "rounded"),
        (lambda p: p._routes["edge"].put(1, 1), "not at its vertex"),
        (lambda p: p._routes["edge"].put([1, 2], -1), "not reached"),
    ],
)
def test_broken_structures_are_rejected(damage, message):
    paths = bj.shortest_paths(bj.Graph([(0, 1), (0, 2), (1, 2), (0, 1)], [4, 3, -2, 9]), 0)
    damage(paths)
    with pytest.raises(bj.CertificateError, match=message):
        paths.verify()
