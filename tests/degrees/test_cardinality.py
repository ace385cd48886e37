from collections import Counter

import numpy as np
import pytest

import blossomjit as bj
from blossomjit._degrees.cardinality import prepare_phases, run_phase
from blossomjit._progress import SILENT

from ..oracles import near_neighbours, random_multigraph
from ..support import generators
from .oracles import highs_optimum, incidence, integer_programme


@pytest.mark.kernel
def test_sizes_agree_with_highs(frequent_pauses):
    for rng in generators(600):
        graph, scale = random_multigraph(rng, 10, 1, 1), rng.choice([3, 5, 2000])
        f, capacity = (
            rng.integers(0, scale, graph.n),
            [1, None, rng.integers(0, scale, graph.m)][rng.integers(3)],
        )
        result = bj.max_cardinality_f_matching(graph, f, capacity=capacity)
        result.verify()
        assert (result.degrees <= f).all()
        assert result.size == highs_optimum(graph, 0, f, capacity) == result.duals.objective


@pytest.mark.kernel
def test_a_phase_blocks():
    """After a phase, the copies that its trails left alone hold no augmenting trail."""
    cases = Counter()
    for rng in generators(600):
        graph = near_neighbours(rng, 16, 30, degree=2)
        capacity = np.ones(graph.m, np.int64)
        before = rng.integers(0, 2, graph.m)
        f = (incidence(graph) @ before).astype(int) + (rng.random(graph.n) < 0.3)
        after = before.copy()
        state = prepare_phases(graph.edges, capacity, after, f)
        run_phase(state, capacity, SILENT)
        degrees, is_flipped = incidence(graph) @ after, after != before
        assert (degrees <= f).all() and after.sum() - before.sum() == state.phase[0][
            "augmentations"
        ]
        least, most = np.where(is_flipped, after, 0), np.where(is_flipped, after, 1)
        assert integer_programme(capacity, most, incidence(graph), 0, f, least) == after.sum()
        cases.update({name: int(state.phase[0][name]) for name in state.phase.dtype.names})
    assert cases["skew_blossoms"] and cases["incomplete_blossoms"]


def test_larger_graphs_verify():
    for rng in generators(100):
        graph = near_neighbours(rng, 300, 1000, degree=int(rng.integers(1, 4)))
        f, capacity = rng.integers(1, 5, graph.n), rng.integers(0, 4, graph.m)
        result = bj.max_cardinality_f_matching(graph, f, capacity=capacity)
        result.verify()
        assert result.size == bj.b_matching(bj.Graph(graph.edges), f, capacity=capacity).size


@pytest.mark.parametrize(
    ("inner", "outer", "message"), [([], [], "larger"), ([0], [0], "twice"), ([7], [], "not there")]
)
def test_broken_sets_are_rejected(inner, outer, message):
    result = bj.max_cardinality_f_matching(bj.Graph([(0, leaf) for leaf in range(1, 6)]), 2)
    assert result.certificate.inner.tolist() == [0]
    result.certificate = bj.MinMaxSets(np.array(inner, int), np.array(outer, int))
    with pytest.raises(bj.CertificateError, match=message):
        result.verify()
