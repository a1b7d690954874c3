import numpy as np
import pytest
from numpy.testing import assert_allclose

import dihypergraph as dh
from tests.problems import data_path, load_jsonl


def exercise(walk):
    assert np.abs(walk.step(walk.p) - walk.p).sum() < 1e-9
    assert walk.simulate(20).distributions.sum() == pytest.approx(21)
    assert walk.simulate(5, walkers=100, seed=0).paths.shape == (6, 100)
    assert not walk.is_contractive()
    assert np.abs(walk.projected_operator().T @ walk.p - walk.p).sum() < 1e-9


def test_email():
    core = load_jsonl("email-eu.jsonl").strongly_connected_core()
    assert (len(core), core.number_of_edges()) == (798, 35_278)
    with pytest.raises(dh.InfeasibleError):
        core.broadcast_merw("uniform")
    for relax, distance in ((0.1, 0.147), (0.01, 0.037)):
        walk = core.broadcast_merw("uniform", relax=relax)
        assert np.abs(walk.p - 1 / 798).sum() == pytest.approx(distance, abs=5e-4)
    exercise(walk)
    exercise(core.broadcast_merw())


def test_questions_and_answers():
    walk = load_jsonl("qna-math.jsonl").merge_merw("uniform", relax=0.1)
    exercise(walk)
    with pytest.raises(dh.DiHypergraphError, match="projected_operator"):
        walk.projected_kernel()


def test_yeast():
    with pytest.warns(dh.DiHypergraphWarning, match="274 hyperedges"):
        walk = load_jsonl("yeast-gem.jsonl").merw("uniform", relax=0.1)
    exercise(walk)
    assert walk.projected_kernel().sum() == pytest.approx(2806)


@pytest.mark.filterwarnings("ignore:The walk leaves out", "ignore:To meet these shares")
@pytest.mark.parametrize(
    ("name", "coverage", "gap"),
    [("email-eu", 0.537, 0.37), ("qna-math", 0.207, 0.31), ("yeast-gem", 0.250, 0.49)],
)
def test_whole_real_hypergraphs(name, coverage, gap):
    H = load_jsonl(f"{name}.jsonl")
    walk = H.broadcast_merw("uniform", pivot="any", teleport=0.15)
    assert walk.coverage == pytest.approx(coverage, abs=5e-4)
    assert_allclose(walk.stationary_distribution(), 1 / len(H), rtol=1e-5)
    assert walk.spectral_gap() == pytest.approx(gap, abs=0.02)
    times = walk.hitting_times(walk.nodes[0])
    assert 1 + walk.transition(walk.nodes[0]) @ times == pytest.approx(len(H))  # Kac's lemma
    busy = {node: degree > 10 for node, degree in H.degree}
    fair = H.broadcast_merw("uniform", groups=busy, pivot="any", teleport=0.15)
    assert fair.stationary_distribution() @ list(busy.values()) == pytest.approx(0.5)


def test_backing_off_shows_the_structure_of_a_school():
    path = data_path("contact-high-school-classes/hyperedges-contact-high-school-classes.txt")
    groups = [line.split(",") for line in path.read_text().split()]
    H = dh.from_groups([group for group in groups if len(group) > 2], "merge")
    heads = np.random.default_rng(0).permutation([H.head(key)[0] for key in H.edges]).tolist()
    shuffled = dh.DiHypergraph(zip(map(H.tail, H.edges), heads, strict=True))
    assert H.random_walk().spectral_gap() > 0.8
    assert H.random_walk(dangling="backoff").spectral_gap() < 0.1
    assert shuffled.random_walk(dangling="backoff").spectral_gap() > 0.7
