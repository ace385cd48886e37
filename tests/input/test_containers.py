"""Sparse arrays, pandas frames and NetworkX graphs, in and out."""

import io

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import blossomjit as bj

DENSE = np.array([[0, 3, 0, 1], [3, 0, 5, 0], [0, 5, 0, 3], [1, 0, 3, 0]])
EDGES, WEIGHTS = [[0, 1], [0, 3], [1, 2], [2, 3]], [3, 1, 5, 3]
NAMES = ["ash", "elm", "fir", "oak"]


def listed(graph):
    return graph.edges.tolist(), graph.weights.tolist()


def entries(*rows, dtype=None):
    u, v, values = zip(*rows, strict=True)
    return sparse.coo_array((np.array(values, dtype), (u, v)), shape=(3, 3))


@pytest.mark.parametrize("part", [np.asarray, np.triu, np.tril])
@pytest.mark.parametrize("kind", ["array", "matrix"])
@pytest.mark.parametrize("format", ["csr", "csc", "coo", "lil", "dok", "dia", "bsr"])
def test_every_sparse_format(format, kind, part):
    options = {"blocksize": (1, 1)} if format == "bsr" else {}
    matrix = getattr(sparse, f"{format}_{kind}")(part(DENSE), **options)
    assert listed(bj.Graph.from_matrix(matrix)) == (EDGES, WEIGHTS)
    assert bj.max_weight_matching(matrix).weight == 6


@pytest.mark.parametrize(
    ("matrix", "edges", "weights"),
    [
        (entries((0, 1, 0), (2, 2, 4)), [[0, 1], [2, 2]], [0, 4]),
        (sparse.dia_array(([[9, 0, 7]], [1]), shape=(3, 3)), [[0, 1], [1, 2]], [0, 7]),
        (entries((0, 1, 2), (0, 1, 3), (1, 0, 5), (2, 1, 7)), [[0, 1], [1, 2]], [5, 7]),
        (entries((0, 1, 100), (0, 1, 100), dtype=np.int8), [[0, 1]], [200]),
        (entries((0, 1, 2**62), (0, 1, 2**62)), [[0, 1]], [2**63]),
        (entries((0, 1, True), (0, 1, True)), [[0, 1]], [1]),
        (entries((0, 1, 0.3), (1, 0, 0.1 + 0.2)), [[0, 1]], [0.3]),
        (sparse.csr_array((3, 3)), [], []),
    ],
)
def test_what_counts_as_an_edge_of_a_sparse_matrix(matrix, edges, weights):
    stored = matrix.nnz
    assert listed(bj.Graph.from_matrix(matrix)) == (edges, weights)
    assert matrix.nnz == stored


@pytest.mark.parametrize("missing", [np.nan, np.inf, 0])
def test_missing_entries_of_a_sparse_matrix(missing):
    graph = bj.Graph.from_matrix(entries((0, 1, missing), (1, 2, 4)), missing=missing)
    assert listed(graph) == ([[1, 2]], [4])


@pytest.mark.parametrize(
    ("matrix", "message"),
    [
        (entries((0, 2, 1), (2, 0, 2)), r"matrix\[0, 2\] is 1, but matrix\[2, 0\] is 2"),
        (entries((2, 1, np.nan)), r"matrix\[2, 1\] is nan.*missing=np.nan"),
        (sparse.csr_array((2, 3)), "must be square"),
        (sparse.coo_array((10**12, 10**12)), "fit in memory"),
    ],
)
def test_bad_sparse_matrices_are_refused(matrix, message):
    with pytest.raises(ValueError, match=message):
        bj.max_weight_matching(matrix)


@pytest.mark.parametrize("weights", ["int64", "float32", "Int8", "Float64", "category", object])
@pytest.mark.parametrize("ends", [object, "string", "category"])
def test_edge_lists_with_any_kind_of_column(ends, weights):
    u, v = np.array(NAMES)[np.array(EDGES).T]
    frame = pd.DataFrame({"u": u, "v": v, "w": WEIGHTS}, index=[7, 7, 2, 1])
    graph = bj.Graph.from_dataframe(
        frame.astype({"u": ends, "v": ends, "w": weights}), "u", "v", "w"
    )
    assert (listed(graph), graph.labels) == ((EDGES, WEIGHTS), tuple(NAMES))
    table = bj.max_weight_matching(graph).to_dataframe()
    assert table.to_numpy().tolist() == [["ash", "elm", 3, 0], ["fir", "oak", 3, 3]]


def test_large_integers_in_frames_stay_exact():
    big = 2**63 - 1
    frame = pd.DataFrame({"u": [big, big - 1], "v": [0.5, 1.5], "w": pd.array([big, 1], "Int64")})
    result = bj.max_weight_matching(bj.Graph.from_dataframe(frame, "u", "v", "w"))
    assert result.weight == 2**63
    assert set(result.to_dataframe()["target"]) == {big, big - 1}
    assert bj.Graph([(0, 1), (1, 2)], frame["w"]).weights.tolist() == [big, 1]
    matrix = pd.DataFrame({0: pd.array([None, big], "Int64"), 1: pd.array([big, None], "UInt64")})
    assert bj.max_weight_matching(matrix).weight == big


def test_labels_that_do_not_sort_keep_their_order():
    frame = pd.DataFrame({"u": [(1, 2), "x"], "v": [3, (1, 2)]})
    graph = bj.Graph.from_dataframe(frame, "u", "v")
    assert [
        [graph.labels[end] for end in edge] for edge in graph.edges
    ] == frame.to_numpy().tolist()


@pytest.mark.parametrize(
    ("columns", "error", "message"),
    [
        (("u", "x", None), ValueError, r"target is 'x', but the columns are \['u'"),
        (("u", "gap", None), ValueError, "column 'gap' has no value in row 'second'"),
        (("u", "v", "gap"), ValueError, "column 'gap' has no value in row 'second'"),
        (("u", "v", "text"), TypeError, "integers? or .*float"),
    ],
)
def test_bad_edge_lists_are_refused(columns, error, message):
    data = {"u": [0, 1], "v": [1, 2], "gap": pd.array([1, None], "Int64"), "text": ["1", "2"]}
    with pytest.raises(error, match=message):
        bj.Graph.from_dataframe(pd.DataFrame(data, index=["first", "second"]), *columns)


@pytest.mark.parametrize("dtype", [float, "Int64", "Float32", object, "category"])
def test_labelled_matrices_are_aligned_by_label(dtype):
    frame = pd.DataFrame(DENSE, NAMES, NAMES).replace(0, np.nan).astype(dtype)[NAMES[::-1]]
    graph = bj.Graph.from_matrix(frame)
    assert (listed(graph), graph.labels) == ((EDGES, WEIGHTS), tuple(NAMES))


def test_a_matrix_that_went_through_a_csv_file():
    text = pd.DataFrame(DENSE, [10, 20, 30, 40], [10, 20, 30, 40]).to_csv()
    frame = pd.read_csv(io.StringIO(text), index_col=0)
    assert bj.max_weight_matching(frame).labeled_pairs() == [(10, 20), (30, 40)]


@pytest.mark.parametrize(
    "frame", [pd.DataFrame(np.ones((4, 3))), pd.DataFrame(DENSE, NAMES, list("wxyz"))]
)
def test_a_frame_that_is_no_matrix_is_refused_with_the_remedy(frame):
    with pytest.raises(ValueError, match="from_dataframe"):
        bj.max_weight_matching(frame)


def test_points_in_a_frame_are_labelled_by_its_index():
    frame = pd.DataFrame({"age": pd.array([30, 60, 31, 62], "Int64"), "dose": [1.0] * 4}, NAMES)
    assert bj.match_points(frame).labeled_pairs() == [("ash", "fir"), ("elm", "oak")]
    assert bj.match_points(frame["age"]).weight == 3


def test_networkx_multigraphs_with_any_nodes():
    graph, a, b = nx.MultiGraph(), frozenset({1}), (0, "x")
    graph.add_node("alone")
    graph.add_edges_from([(a, b, {"weight": 2}), (a, b, {"weight": 2**80}), (b, b), (b, 3.5)])
    result = bj.max_weight_matching(graph)
    assert (result.labeled_pairs(), result.weight) == ([(a, b)], 2**80)
    assert list(graph.edges)[result.edge_ids[0]] == (a, b, 1)
    assert result.graph.labels == ("alone", a, b, 3.5)
    assert bj.Graph.from_networkx(graph, weight=None).weights.tolist() == [1] * 4
    with pytest.raises(ValueError, match="weighted=False"):
        result.to_sparse()
    assert result.to_sparse(weighted=False).sum() == 2


@pytest.mark.parametrize(
    ("graph", "error", "message"),
    [
        (nx.DiGraph([(0, 1)]), TypeError, "to_undirected"),
        (nx.Graph([("a", "b", {"weight": np.nan})]), ValueError, r"edge \('a', 'b'\) is nan"),
        (nx.Graph([("a", "b", {"weight": "7"})]), TypeError, r"edge \('a', 'b'\) is '7'"),
        ({0: [1]}, TypeError, "NetworkX graph"),
    ],
)
def test_bad_networkx_graphs_are_refused(graph, error, message):
    with pytest.raises(error, match=message):
        bj.Graph.from_networkx(graph)


def test_a_result_as_a_sparse_array_keeps_pairs_of_weight_zero():
    matrix = bj.min_weight_perfect_matching(bj.Graph(EDGES, [0, 9, 9, 2])).to_sparse()
    assert matrix.nnz == 4
    assert listed(bj.Graph.from_matrix(matrix)) == ([[0, 1], [2, 3]], [0, 2])
