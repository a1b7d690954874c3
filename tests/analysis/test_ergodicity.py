"""The verdict on whether every start settles."""

import json
import pickle
from collections import Counter
from fractions import Fraction

import numpy as np
import pytest
from numpy.testing import assert_allclose

import dihypergraph as dh
from dihypergraph.analysis import _envelope, _ergodicity
from dihypergraph.analysis._chain import Chain
from tests import paper
from tests.problems import build, data_path, load_jsonl
from tests.small_walks import any_walk, majority, many_steps, spread_starts, voters, voters_map


@pytest.fixture
def few_pieces(monkeypatch):
    monkeypatch.setattr(_ergodicity, "_CUTTING_WORK", 1e7)


@pytest.mark.usefixtures("few_pieces")
@pytest.mark.parametrize("seed", range(100, 160))
def test_every_claim_holds_of_the_orbits(seed):
    walk = any_walk(seed)
    found, step = walk.ergodicity(max_steps=300, seed=0), many_steps(walk)
    q = spread_starts(len(walk.nodes))
    for bound in [*found.distances, *[found.distances[-1]] * 20]:
        assert np.abs(q - walk.p).sum(axis=1).max() <= bound + 1e-14
        q = step(q)
    assert ((found.lower - 1e-14 <= q) & (q <= found.upper + 1e-14)).all()
    assert (found.steps is not None) == (found.verdict == "proved")
    assert (found.witness is not None) == (found.verdict == "refuted")
    if found.verdict == "proved":
        assert found.distances[found.steps] <= 1e-6 < found.distances[found.steps - 1]
    if found.verdict == "refuted":
        late = [q := found.witness[None]] + [q := step(q) for _ in range(1000)]
        assert np.abs(np.vstack(late[-100:]) - walk.p).sum(axis=1).max() > 1e-3


@pytest.mark.parametrize(
    ("offset", "verdicts"),
    [
        (-(2**14), {"proved"}),
        (-1, {"proved", "open"}),
        (1, {"refuted", "open"}),
        (2**14, {"refuted"}),
    ],
)
def test_either_side_of_the_second_attractor(offset, verdicts):
    loyalty = Fraction(round(5 / 6 * 2**20 + offset), 2**20)
    assert (loyalty > Fraction(5, 6)) == (offset > 0)
    found = voters(majority(float(loyalty))).ergodicity(max_steps=1000, seed=0)
    assert found.verdict in verdicts
    # The map rises, so the worst start is a corner. Rounding down keeps this orbit behind it.
    step, x = voters_map(majority(loyalty)), Fraction(1)
    for bound in found.distances:
        assert 2 * x - 1 <= Fraction(bound)
        x = Fraction(int(step(x) * 2**80), 2**80)
    if offset > 0:  # the attractors are at x with (2x - 1)² = (6 loyalty - 5) / (2 loyalty - 1)
        assert (2 * Fraction(found.upper[0]) - 1) ** 2 >= (6 * loyalty - 5) / (2 * loyalty - 1)


def test_a_loose_fit_is_open():
    H = build(8, paper.MERGES)
    walk = H.merge_merw(paper.MERGE_P, tol=1e-2, method="sinkhorn")
    away = walk.mixing_curve(100)[-1]
    found = walk.ergodicity(seed=0)
    assert away > 1e-5
    assert (found.verdict, "too loose" in found.reason) == ("open", True)
    assert found.distances[-1] == pytest.approx(away, abs=1e-7)
    assert walk.ergodicity(eps=2 * away).verdict == "proved"


@pytest.mark.parametrize("share", [0.1, 0.3, 0.5, 0.7, 0.9, 1])
def test_the_papers_walks_are_proved(share):
    dense, sparse = dh.paper_merge_example("printed"), dh.paper_broadcast_example(True).reverse()
    for H in (dense, sparse):
        walk = H.merge_merw(paper.MERGE_P, [1 - share, share])
        assert not walk.is_contractive()
        assert walk.is_ergodic()


def test_pieces_prove_what_one_box_cannot(monkeypatch):
    walk = any_walk(145)
    assert walk.ergodicity().verdict == "proved"
    monkeypatch.setattr(_ergodicity, "_CUTTING_WORK", 0)
    found = walk.ergodicity(seed=0)
    assert found.verdict == "open"
    assert "Of 10 starts tried, 10 settled" in found.reason


def test_max_steps_and_the_way_out_of_it():
    walk = voters(majority(0.8))
    found = walk.ergodicity(max_steps=5, seed=0)
    assert (found.verdict, len(found.distances)) == ("open", 6)
    assert "Raise max_steps" in found.reason
    assert walk.ergodicity(max_steps=500).verdict == "proved"


def test_the_search_for_p_has_a_budget(monkeypatch):
    monkeypatch.setattr(_ergodicity, "_WORK_FOR_P", 0)
    walk = voters([0, 0.5, 0.99])
    assert "Reading walk.p first" in walk.ergodicity(max_steps=0, seed=0).reason
    assert walk.p[0] < 1e-4
    assert "No p" not in walk.ergodicity(max_steps=0, seed=0).reason


def test_is_ergodic_raises_only_if_it_is_open():
    assert voters(majority(0.7)).is_ergodic() is True
    assert voters(majority(0.9)).is_ergodic() is False
    loose = build(8, paper.MERGES).merge_merw(paper.MERGE_P, tol=1e-2, method="sinkhorn")
    with pytest.raises(dh.ConvergenceError, match=r"is open.*too loose.*ergodicity\(\)"):
        loose.is_ergodic()


@pytest.mark.parametrize("seed", range(40))
def test_a_linear_walk_goes_by_the_powers_of_its_matrix(seed):
    rng = np.random.default_rng(seed)
    edges = [(rng.integers(5, size=2).tolist(), [int(rng.integers(5))], 1) for _ in range(4)]
    walk = build(5, edges).random_walk(pivot="any", dangling=["restart", "stay"][seed % 2])
    late = np.linalg.matrix_power(walk.projected_kernel().toarray(), 2**20)
    found = walk.ergodicity()
    assert found.verdict == ("proved" if np.abs(late - walk.p).max() < 1e-6 else "refuted")
    assert (found.steps is None) == (found.distances[-1] > 1e-6) == (found.verdict == "refuted")
    assert ((found.lower - 1e-6 <= late) & (late <= found.upper + 1e-6)).all()
    if found.verdict == "refuted":
        assert np.abs(found.witness @ late - walk.p).sum() > 0.1


def test_a_linear_walk_may_leave_nodes_for_good_or_be_fitted_loosely():
    walk = dh.DiHypergraph([(0, 1), (1, 1)]).random_walk()
    assert (walk.ergodicity().verdict, walk.is_ergodic()) == ("proved", False)
    loose = build(8, paper.TRIPLES).broadcast_merw(paper.BROADCAST_P, tol=1e-2, method="sinkhorn")
    found = loose.ergodicity()
    assert (found.verdict, "too loose" in found.reason) == ("open", True)
    assert_allclose(found.lower, loose.simulate(2000).distributions[-1])


def test_the_result_is_no_truth_value_and_pickles():
    found = voters(majority(0.9)).ergodicity(seed=0)
    with pytest.raises(dh.DiHypergraphError, match="verdict"):
        bool(found)
    data = pickle.dumps(found)
    assert b"analysis" not in data
    np.testing.assert_equal(vars(pickle.loads(data)), vars(found))


def test_the_progress_bar(capsys):
    walk = voters(majority(0.7))
    steps = walk.ergodicity().steps
    assert not capsys.readouterr().err
    walk.ergodicity(progress=True)
    assert f"Proving: {steps} steps" in capsys.readouterr().err


@pytest.mark.parametrize("bad", [{"eps": 0}, {"max_steps": -1}, {"seed": "x"}, {"progress": 1}])
def test_bad_arguments(bad):
    with pytest.raises(dh.DiHypergraphError, match=next(iter(bad))):
        voters(majority(0.7)).ergodicity(**bad)


def test_the_hard_tensors():
    tensors = json.loads(data_path("multilinear-pagerank.json").read_text()).values()
    walks = (dh.from_adjacency_tensor(A, 2).random_walk(teleport=0.3) for A in tensors)
    assert Counter(walk.ergodicity().verdict for walk in walks) == {"proved": 29}


@pytest.mark.filterwarnings("ignore:The walk leaves out")
@pytest.mark.parametrize("name", ["qna-math.jsonl", "yeast-gem.jsonl"])
def test_large_real_walks(name):
    walk = load_jsonl(name).merw("uniform", teleport=0.15)
    found = walk.ergodicity()
    assert found.verdict == "proved"
    assert (walk.mixing_curve(found.steps, walk.nodes[0]) <= found.distances).all()


def nearly_cut():
    """The limit gives node 0 a hundredth, though one step keeps uniform p to within 1e-11."""
    edges = [([0], [0], 1), ([1], [1], 1), ([0], [1], 1e-11), ([1], [0], 1e-13)]
    return build(2, edges).broadcast_merw("uniform")


def test_no_call_claims_that_a_walk_which_ends_elsewhere_leads_to_p():
    walk = nearly_cut()
    assert walk.ergodicity().verdict == "open"
    with pytest.warns(dh.DiHypergraphWarning, match="0.98 from p"):
        assert walk.is_ergodic()
    assert "0.98 from p" in " ".join(walk.summary().split())
    assert "converges to p" not in " ".join(walk.summary().split())


def test_a_limit_that_cannot_be_computed_proves_nothing(monkeypatch):
    def fail(*_):
        raise dh.ConvergenceError("too large")

    monkeypatch.setattr(Chain, "limit", fail)
    assert nearly_cut().ergodicity().verdict == "open"
    with pytest.warns(dh.DiHypergraphWarning, match="may be far from p"):
        nearly_cut().is_ergodic()


def test_the_dense_tensor_is_a_last_resort(monkeypatch):
    monkeypatch.setattr(_envelope, "MOST_TENSOR_ENTRIES", 100)
    walk = dh.paper_merge_example().random_walk()
    monkeypatch.setattr(_envelope, "MOST_MATRIX_NODES", 0)
    found = walk.ergodicity(seed=0)
    assert found.verdict == "proved"
    assert (walk.mixing_curve(found.steps, 0) <= found.distances).all()
    monkeypatch.setattr(_envelope, "_MOST_PRESORTED", 0)
    assert walk.ergodicity(seed=0).verdict == "open"


def test_a_bound_that_says_nothing_is_called_so(monkeypatch):
    monkeypatch.setattr(_ergodicity, "tightest_envelope", _envelope.Envelope)
    monkeypatch.setattr(_envelope, "_tensor_entries", lambda _: np.inf)
    found = voters([0.3, 0.5, 0.6]).ergodicity(seed=0)
    assert (found.verdict, found.distances[-1]) == ("open", 2)
    assert "stays at 2, which says nothing" in found.reason
