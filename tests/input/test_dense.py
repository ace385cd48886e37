import numpy as np
import pytest
from scipy.spatial.distance import pdist, squareform

import blossomjit as bj


@pytest.fixture(params=[6, 140], ids=["listed", "triangle"])
def matrix(request):
    n = request.param
    return squareform(np.random.default_rng(0).integers(0, 100, n * (n - 1) // 2))


def assert_is_graph_of(graph, matrix, present=True):
    u, v = np.nonzero(np.triu(np.broadcast_to(present, matrix.shape), 1))
    assert (graph.n, graph.m) == (len(matrix), len(u))
    assert np.array_equal(graph.edges, np.column_stack((u, v)))
    assert np.array_equal(graph.weights, matrix[u, v])
    result = bj.max_weight_matching(graph)
    result.verify()
    assert np.array_equal(graph.edges[result.edge_ids], result.pairs)


@pytest.mark.parametrize(
    "convert",
    [
        *(
            lambda a, t=t: a.astype(t)
            for t in ["i1", "u1", "u4", "u8", ">i4", "f2", "f4", ">f8", "g", "O"]
        ),
        np.asfortranarray,
        lambda a: np.repeat(a, 2, axis=1)[:, ::2],
        lambda a: np.broadcast_to(a, a.shape),
        lambda a: a + np.diag(np.full(len(a), np.nan)),
        np.ndarray.tolist,
        np.ma.array,
        squareform,
    ],
)
def test_any_dtype_and_layout_is_the_same_graph(matrix, convert):
    assert_is_graph_of(bj.Graph.from_matrix(convert(matrix)), matrix)


@pytest.mark.parametrize(
    "mark",
    [
        lambda a, gone: (np.where(gone, np.nan, a), None),
        lambda a, gone: (np.where(gone, np.where(np.tri(len(a)), np.inf, -np.inf), a), None),
        lambda a, gone: (np.where(gone, None, a), None),
        lambda a, gone: (np.where(gone, -1, a), -1),
        lambda a, gone: (np.where(gone, 0.1, a).astype(np.float32), 0.1),
        lambda a, gone: (np.ma.array(a, mask=gone), None),
        lambda a, gone: (np.ma.array(a.astype(float), mask=gone), None),
        lambda a, gone: (np.ma.array(np.where(a == 3, -1, a), mask=gone & (a != 3)), -1),
        lambda a, gone: (np.ma.array(squareform(a), mask=squareform(gone, checks=False)), None),
    ],
)
def test_each_way_to_say_no_edge(matrix, mark):
    gone = matrix % 3 == 0
    marked, missing = mark(matrix, gone)
    assert_is_graph_of(bj.Graph.from_matrix(marked, missing=missing), matrix, ~gone)


@pytest.mark.parametrize("missing", [0.5, -1, 1000, np.nan, np.inf])
def test_a_missing_value_that_cannot_occur_removes_nothing(matrix, missing):
    assert_is_graph_of(bj.Graph.from_matrix(matrix.astype(np.uint8), missing=missing), matrix)


def test_a_mask_does_not_hide_the_least_integer(matrix):
    matrix = np.where(matrix < 20, -(2**31) + matrix % 2, matrix).astype(np.int32)
    assert_is_graph_of(bj.Graph.from_matrix(np.ma.masked_greater(matrix, 60)), matrix, matrix <= 60)


def test_false_is_no_edge(matrix):
    assert_is_graph_of(bj.Graph.from_matrix(matrix > 50), np.ones_like(matrix), matrix > 50)


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
def test_mirror_entries_may_differ_by_rounding(matrix, dtype):
    exact = (matrix / 7).astype(dtype)
    rounded = np.where(np.tri(len(matrix), dtype=bool), np.nextafter(exact, dtype(99)), exact)
    assert_is_graph_of(bj.Graph.from_matrix(rounded), exact)


def test_distances_by_the_dot_product_formula_count_as_symmetric():
    points = np.random.default_rng(0).random((1500, 2))
    norms = (points**2).sum(axis=1)
    matrix = np.sqrt(np.maximum(-2 * points @ points.T + norms[:, None] + norms, 0))
    assert (matrix != matrix.T).any()
    np.testing.assert_allclose(bj.Graph.from_matrix(matrix).weights, pdist(points), atol=1e-9)


@pytest.mark.parametrize(
    ("background", "upper", "lower"),
    [(5, 1, 2), (5.0, 1, 1 + 1e-9), (1e18, 1, 1.001), (5.0, 1, np.nan), (5e-300, 1e-300, 2e-300)],
)
def test_mirror_entries_that_differ_are_named(matrix, background, upper, lower):
    matrix = np.full(matrix.shape, background)
    matrix[2, -1], matrix[-1, 2] = upper, lower
    with pytest.raises(ValueError, match=rf"matrix\[2, {len(matrix) - 1}\] is 1.*symmetric"):
        bj.max_weight_matching(matrix)


@pytest.mark.parametrize("half", [np.triu, np.tril])
def test_one_triangle_is_refused_with_the_remedy(matrix, half):
    with pytest.raises(ValueError, match=r"all zero.*matrix \+ matrix\.T"):
        bj.max_weight_matching(half(matrix))


@pytest.mark.parametrize(
    ("bad", "missing", "error", "message"),
    [
        (np.zeros((2, 3)), None, ValueError, "square or condensed"),
        (np.zeros(4), None, ValueError, "not 4"),
        (np.zeros((2, 2), complex), None, TypeError, "complex"),
        ([[0, "a"], ["a", 0]], None, TypeError, "integers or floats"),
        (np.zeros((2, 2)), "none", TypeError, "missing must be a number"),
    ],
)
def test_bad_matrices_are_refused(bad, missing, error, message):
    with pytest.raises(error, match=message):
        bj.Graph.from_matrix(bad, missing=missing)


@pytest.mark.parametrize("n", [0, 1])
def test_matrices_with_no_pairs(n):
    assert bj.max_weight_matching(np.zeros((n, n))).mate.tolist() == [-1] * n
