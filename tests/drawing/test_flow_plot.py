import matplotlib.pyplot as plt
import pytest
from numpy.testing import assert_allclose

import dihypergraph as dh

H = dh.DiHypergraph([("a", "x"), ("b", ["x", "$y$"]), ("c", "x")])
SENT = {"mon": {"a": 1, "b": 5, "c": 0}, "tue": {"a": 2, "b": 0, "c": 1}}


def test_bars_are_the_largest_flows():
    ax = dh.plot_flows(H.infer_flows(SENT["mon"]), top=2, ax=(own := plt.subplots()[1]))
    assert ax is own
    assert [bar.get_width() for bar in ax.patches] == pytest.approx([5, 1])
    assert [text.get_text() for text in ax.get_yticklabels()] == [r"b → x, \$y\$", "a → x"]


def test_lines_follow_the_periods():
    ax = dh.plot_flows(H.infer_flows(SENT))
    assert [line.get_ydata().round(6).tolist() for line in ax.lines] == [[5, 0], [1, 2], [0, 1]]
    assert [text.get_text() for text in ax.get_xticklabels()] == ["mon", "tue"]


def test_a_true_flow_that_was_missed_is_shown():
    ax = dh.plot_flows(H.infer_flows(SENT), {2: 9, 0: 3}, top=1)
    assert [bar.get_width() for bar in ax.patches] == pytest.approx([1, 9])
    assert ax.get_title().endswith(f"{2 * 4 / 21:.0%}")


@pytest.mark.parametrize(("truth", "words"), [({7: 1}, "key 7"), ([1], "3 hyper"), ({0: -1}, "-1")])
def test_a_bad_truth(truth, words):
    with pytest.raises(dh.DiHypergraphError, match=words):
        dh.plot_flows(H.infer_flows(SENT), truth)


def test_convergence():
    flows = H.infer_flows(SENT)
    for given in (flows, flows.fit):
        assert len(dh.plot_convergence(given).lines[0].get_ydata()) == flows.fit.iterations + 1


def test_the_bars_of_the_flows_and_of_the_truth_share_their_row():
    flows = dh.DiHypergraph([("a", "b"), ("a", "c")]).infer_flows(total=4)
    ax = dh.plot_flows(flows, {0: 3, 1: 1})
    assert_allclose([bar.get_center()[1] for bar in ax.patches], [-0.2, 0.8, 0.2, 1.2])


@pytest.mark.parametrize(("last", "angle"), [("Sunday", 0), ("Wednesday", 25)])
def test_one_long_name_of_a_period_slants_them_all(last, angle):
    ax = dh.plot_flows(dh.DiHypergraph([("a", "b")]).infer_flows(total={"Monday": 1, last: 2}))
    assert [label.get_rotation() for label in ax.get_xticklabels()] == [angle] * 2


def test_one_period_is_bars_and_only_a_truth_brings_their_legend():
    H = dh.DiHypergraph([("a", "b")])
    ax = dh.plot_flows(H.infer_flows(total={"x": 1}))
    assert (len(ax.patches), ax.get_legend()) == (1, None)
    ax = dh.plot_flows(H.infer_flows(total={"x": 1, "y": 2}), {0: 3})
    assert ax.get_legend() is not None
    assert "summed over the periods" in ax.get_title()


@pytest.mark.parametrize(("periods", "marker"), [(3, "o"), (120, "")])
def test_only_few_periods_are_marked(periods, marker):
    flows = dh.DiHypergraph([("a", "b")]).infer_flows(total=dict.fromkeys(range(periods), 1))
    assert dh.plot_flows(flows).lines[0].get_marker() == marker
