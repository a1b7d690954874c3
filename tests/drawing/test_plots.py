"""Plots of a walk's mixing, kernel, ranking and fit."""

from itertools import pairwise

import numpy as np
import pytest
from numpy.testing import assert_allclose

import dihypergraph as dh
from tests import paper
from tests.problems import build


def test_mixing_curves():
    walks = {
        f"_{stay}": build(
            2, [(v, u, stay if u == v else 1) for v in (0, 1) for u in (0, 1)]
        ).random_walk()
        for stay in (3, 9)
    }
    ax = dh.plot_mixing(walks, steps=5)
    for line, rate in zip(ax.lines, (0.5, 0.8), strict=True):
        assert_allclose(line.get_ydata(), rate ** np.arange(6))
    assert [text.get_text() for text in ax.get_legend().texts] == ["_3", "_9"]
    assert (ax.get_xlabel(), ax.get_yscale()) == ("step", "log")


def test_kernel_and_convergence():
    walk = build(8, paper.TRIPLES).broadcast_merw(paper.BROADCAST_P)
    assert_allclose(dh.plot_kernel(walk).images[0].get_array(), paper.MATRIX, atol=5e-4)
    assert dh.plot_convergence(walk).lines[0].get_ydata()[-1] <= 1e-10
    with pytest.raises(dh.DiHypergraphError, match="not fitted"):
        dh.plot_convergence(build(8, paper.TRIPLES).random_walk())


def test_a_large_kernel_is_shown_in_runs():
    i = np.arange(1000)
    ax = dh.plot_kernel(dh.from_arrays(i, (i + 1) % 1000).random_walk())
    assert_allclose(
        ax.images[0].get_array(), 0.75 * np.eye(250) + 0.25 * np.roll(np.eye(250), 1, 1)
    )


def test_a_bound_among_the_mixing_curves():
    walk = dh.paper_merge_example().random_walk()
    found = walk.ergodicity()
    ax = dh.plot_mixing([walk, found], found.steps + 2, start=0)
    curve, bound = (line.get_ydata().tolist() for line in ax.lines)
    assert curve[:3] == walk.mixing_curve(2, 0).tolist()
    assert bound == [*found.distances, found.distances[-1], found.distances[-1]]
    assert "proved" in ax.get_legend().get_texts()[1].get_text()
    assert dh.plot_mixing(found).get_title() == "From any start"


def test_the_kernel_in_an_order():
    walk = dh.DiHypergraph([(0, 1), (1, 2), (2, 0)]).random_walk()
    backwards = [[0, 0, 1], [1, 0, 0], [0, 1, 0]]
    assert_allclose(dh.plot_kernel(walk, order=[2, 1]).images[0].get_array(), backwards)
    ax = dh.plot_kernel(walk, order=[{0, 2}, {1}])
    assert_allclose(ax.images[0].get_array(), backwards)
    assert [frame.get_width() for frame in ax.patches] == [2, 1]
    with pytest.raises(dh.DiHypergraphError, match="twice"):
        dh.plot_kernel(walk, order=[0, 0])


def test_rankings_side_by_side():
    walk = dh.DiHypergraph([(0, 1), (1, 0), (1, 1)]).random_walk()
    ax = dh.plot_ranking({"walk": walk, "_scores": {0: 0.1, "z": 0.9}}, top=1)
    assert [label.get_text() for label in ax.get_yticklabels()] == ["1", "z"]
    assert_allclose([bar.get_width() for bar in ax.patches], [2 / 3, 0, 0, 0.9])
    assert [text.get_text() for text in ax.get_legend().texts] == ["walk", "_scores"]
    with pytest.raises(dh.DiHypergraphError, match="no ranking"):
        dh.plot_ranking([1, 2])


def test_the_start_and_the_number_of_rows_are_named():
    H = dh.DiHypergraph([("a", "b"), ("b", ["a", "b"])])
    plain, even = H.random_walk(), H.broadcast_merw("uniform", teleport=0.1)
    titles = [
        dh.plot_mixing(*given).get_title()
        for given in ([plain], [[plain, even]], [plain, 5, [1, 2]])
    ]
    assert titles == ["From a uniform start", "From node a", "From the given start"]
    ax = dh.plot_ranking({"one": {"a": 2, "b": 1}, "other": {"a": 1, "b": 2}}, top=1)
    assert ax.get_title() == "The top 1 of each ranking: 2 nodes in all"


@pytest.mark.parametrize("n", [4, 30, 300])
def test_the_diagonal_leaves_the_moves_their_colour_and_no_label_is_clipped(n):
    names = [f"a long name, number {at}" for at in range(n)]
    H = dh.DiHypergraph((u, [u] * 9 + [v]) for u, v in zip(names, np.roll(names, 1), strict=True))
    ax = dh.plot_kernel(H.random_walk())
    assert ax.images[0].norm.vmax == pytest.approx(0.1)
    ax.figure.canvas.draw()
    box, frame = ax.figure.get_tightbbox(), ax.figure.bbox_inches.padded(0.01)
    assert frame.contains(*box.min)
    assert frame.contains(*box.max)


def test_plot_cascades_draws_the_median_and_a_band():
    walk = dh.paper_broadcast_example().random_walk()
    many, once = walk.cascade(0, runs=101, seed=0), walk.cascade(0, 2, runs=5, attempts=1, seed=0)
    given = dh.plot_cascades(many)
    given.clear()
    ax = dh.plot_cascades({"$many": many, "once": once}, ax=given)
    assert ax is given
    curve = ax.lines[0].get_ydata()
    assert len(curve) == many.times.max() + 2
    assert curve.tolist() == np.median(many.shares, axis=0)[: len(curve)].tolist()
    assert len(ax.lines[1].get_ydata()) == 3
    assert len(ax.collections) == 2
    assert [text.get_text() for text in ax.get_legend().texts] == [r"\$many", "once"]
    with pytest.raises(dh.DiHypergraphError, match=r"walk\.cascade"):
        dh.plot_cascades([walk])


def test_plot_mixing_from_the_worst_start():
    walk = dh.paper_broadcast_example().random_walk()
    ax = dh.plot_mixing([walk, walk.ergodicity()], 9, "worst")
    assert ax.get_title() == "From the worst start"
    assert ax.lines[0].get_ydata() == pytest.approx(ax.lines[1].get_ydata())


def test_plot_kernel_of_a_tensor():
    A = dh.DiHypergraph([("a", ["b", "c"]), ("b", ["a", "a"])]).adjacency_tensor()
    assert dh.plot_kernel(A).images[0].get_array().tolist() == [[0, 0.5, 0.5], [1, 0, 0], [0, 0, 0]]
    with pytest.warns(dh.DiHypergraphWarning, match="at is not used"):
        dh.plot_kernel(A, "a")


@pytest.mark.parametrize(
    "plot", [dh.plot_convergence, dh.plot_mixing, dh.plot_kernel, dh.plot_ranking]
)
def test_plots_are_drawn_on_the_axes_that_are_given(plot):
    import matplotlib.pyplot as plt

    walk = dh.DiHypergraph([(0, 1), (1, 0), (1, 1)]).broadcast_merw([1, 4])
    _, (given, other) = plt.subplots(2)
    assert plot(walk, ax=given) is given
    assert given.has_data()
    assert not other.has_data()


def test_what_cannot_be_plotted():
    with pytest.raises(dh.DiHypergraphError, match="no walk to plot"):
        dh.plot_mixing([])
    with pytest.raises(dh.DiHypergraphError, match="Expected a walk"):
        dh.plot_kernel(dh.DiHypergraph([(0, 1)]))
    with pytest.raises(dh.DiHypergraphError, match="Expected flows"):
        dh.plot_flows({0: 1})


def test_a_second_fit_on_the_same_axes_brings_a_legend():
    H = dh.paper_broadcast_example()
    ax = dh.plot_convergence(H.broadcast_merw("uniform"))
    assert ax.get_legend() is None
    dh.plot_convergence(H.broadcast_merw("uniform", method="sinkhorn"), ax=ax)
    assert [text.get_text() for text in ax.get_legend().texts] == ["newton", "sinkhorn"]


def test_the_cells_of_a_kernel_lie_on_their_ticks_and_unlisted_nodes_come_last():
    H = dh.DiHypergraph([("a", "b"), ("b", "c"), ("c", "d"), ("d", "a")])
    ax = dh.plot_kernel(H.random_walk(), order=["d", "c"])
    assert list(ax.images[0].get_extent()) == [-0.5, 3.5, 3.5, -0.5]
    assert [label.get_text() for label in ax.get_yticklabels()] == list("dcab")
    assert not ax.patches
    for view, label in ((H, "entry"), (dh.paper_merge_example(), "sum over the other axes")):
        assert dh.plot_kernel(view.adjacency_tensor()).images[0].colorbar.ax.get_ylabel() == label


def test_bars_share_their_row_and_are_percentages_only_if_all_sum_to_one():
    ax = dh.plot_ranking({"x": {"a": 0.7, "b": 0.3}, "y": {"a": 1, "b": 2}})
    assert_allclose([bar.get_center()[1] for bar in ax.patches], [-0.2, 0.8, 0.2, 1.2])
    assert "%" not in ax.xaxis.get_major_formatter()(0.5)
    assert "%" in dh.plot_ranking({"a": 0.7, "b": 0.3}).xaxis.get_major_formatter()(0.5)


def test_walks_are_named_by_their_layer_weights():
    H = dh.paper_broadcast_example(pairwise=True)
    ax = dh.plot_mixing([H.random_walk([1, 3]), H.random_walk()], 2)
    assert [text.get_text() for text in ax.get_legend().texts] == [
        "walk 1: weights 0.25, 0.75",
        "walk 2",
    ]


def test_the_legend_and_the_title_of_cascades():
    walk = dh.DiHypergraph([(0, 1)]).random_walk()
    one, two = walk.cascade(0), walk.cascade(0, runs=2)
    for given, has_legend, has_band in (
        (one, False, False), ({"a": one}, True, False), (two, False, True), ([one, two], True, True)
    ):  # fmt: skip
        ax = dh.plot_cascades(given)
        assert (bool(ax.get_legend()), "band" in ax.get_title()) == (has_legend, has_band)
    with pytest.raises(dh.DiHypergraphError, match="one or more cascades"):
        dh.plot_cascades([one, walk])


@pytest.mark.parametrize("ranking", [{"a": 1, "b": "x"}, {"a": 1, "b": {"c": 1}}])
def test_a_ranking_with_one_entry_that_is_no_number(ranking):
    with pytest.raises(dh.DiHypergraphError, match=r"\{'a': 1.* is no ranking"):
        dh.plot_ranking(ranking)


def test_the_names_of_a_kernel_and_of_a_ranking_do_not_overlap():
    walk = dh.DiHypergraph((v, (v + 1) % 40) for v in range(40)).random_walk()
    for ax in (dh.plot_kernel(walk), dh.plot_ranking(walk, 40)):
        ax.figure.canvas.draw()
        boxes = [label.get_window_extent() for label in ax.get_yticklabels()]
        assert len(boxes) == 40
        assert not any(one.overlaps(other) for one, other in pairwise(boxes))


def test_the_residuals_are_those_of_the_fit_and_one_unnamed_curve_needs_no_legend():
    walk = dh.paper_broadcast_example().broadcast_merw(np.arange(10, 18))
    assert_allclose(dh.plot_convergence(walk).lines[0].get_ydata(), walk.fit.history, atol=1e-16)
    assert dh.plot_mixing(walk, 2).get_legend() is None
    assert dh.plot_ranking(walk, 3).get_title() == ""
    assert dh.plot_kernel(walk).get_yticklabels()[0].get_size() == 10
