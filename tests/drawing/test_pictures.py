from itertools import combinations

import matplotlib.pyplot as plt
import numpy as np
import pytest
from matplotlib.patches import Circle, Polygon
from numpy.testing import assert_allclose

import dihypergraph as dh
from tests import paper
from tests.problems import build


def discs(ax):
    return [patch for patch in ax.patches if isinstance(patch, Circle)]


def test_arrows_end_at_heads_only():
    H = dh.DiHypergraph([(["a", "b"], ["c", "d"]), ("d", "e")])
    ax = plt.subplots()[1]
    assert dh.draw(H, ax=ax) is ax
    centres = np.array([disc.center for disc in discs(ax)])
    tips = [patch.get_xy()[0] for patch in ax.patches if isinstance(patch, Polygon)]
    assert sorted(list(H)[np.linalg.norm(centres - tip, axis=1).argmin()] for tip in tips) == list(
        "cde"
    )


def test_areas_show_p_and_widths_show_flow():
    H = dh.DiHypergraph([(0, 1), (1, 0), (1, 1)])
    ax = dh.draw(H, H.broadcast_merw([1, 4]))
    small, large = (disc.radius for disc in discs(ax))
    assert (large / small) ** 2 == pytest.approx(4)
    widths = np.array([line.get_linewidth() for line in ax.lines])
    assert_allclose(widths / widths[0], [1, 1, 3])


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("n", [5, 25, 60])
def test_labels_do_not_overlap(n, seed):
    H = dh.random_dihypergraph(n, {(1, 2): n // 2, (2, 1): n // 3}, seed)
    ax = dh.draw(H.relabel_nodes(lambda node: f"$node_{{{node}$"))
    ax.figure.canvas.draw()
    boxes = [text.get_window_extent() for text in ax.texts]
    assert len(boxes) == n
    assert not any(one.overlaps(other) for one, other in combinations(boxes, 2))


@pytest.mark.parametrize("edges", [[(0, 0)], [([], [])], [(0, []), ([], 1), ([0, 0], [0, 1])]])
def test_odd_hyperedges_are_drawn(edges):
    H = dh.DiHypergraph(edges)
    H.add_node("alone")
    ax = dh.draw(H)
    assert len(discs(ax)) == len(H)
    assert ax.lines
    assert all(np.isfinite(line.get_xydata()).all() for line in ax.lines)


def test_what_is_too_large_or_mismatched_is_refused():
    with pytest.raises(dh.DiHypergraphError, match=r"too many to read.*subgraph"):
        dh.draw(dh.random_dihypergraph(2001, {(1, 1): 5}, 0))
    with pytest.raises(dh.DiHypergraphError, match="lacks"):
        dh.draw(dh.DiHypergraph([(0, 2)]), dh.DiHypergraph([(0, 1)]).random_walk())
    with pytest.raises(dh.DiHypergraphError, match="node 1"):
        dh.draw(dh.DiHypergraph([(0, 1)]), pos={0: (0, 0)})
    assert not plt.get_fignums()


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


def test_html_is_escaped_and_compact():
    H = dh.DiHypergraph([("<b>", "a&b", "<i>", {}), *((v, v + 1) for v in range(1000))], name="<u>")
    H.add_edge("<b>", "<b>", weight=1e9)
    for html in (H._repr_html_(), H.random_walk()._repr_html_()):
        assert "&lt;b&gt;" in html
        assert not any(tag in html for tag in ("<b>", "<i>", "<u>", "a&b"))
        assert len(html) < 3000


def test_a_bound_among_the_mixing_curves():
    walk = dh.paper_merge_example().random_walk()
    found = walk.ergodicity()
    ax = dh.plot_mixing([walk, found], found.steps + 2, start=0)
    curve, bound = (line.get_ydata().tolist() for line in ax.lines)
    assert curve[:3] == walk.mixing_curve(2, 0).tolist()
    assert bound == [*found.distances, found.distances[-1], found.distances[-1]]
    assert "proved" in ax.get_legend().get_texts()[1].get_text()
    assert dh.plot_mixing(found).get_title() == "From any start"
