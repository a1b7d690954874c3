"""What is shown on a screen: reprs, HTML tables whose text is escaped, and progress bars."""

import numpy as np

import dihypergraph as dh
from dihypergraph import _display


def test_html_is_escaped_and_compact():
    H = dh.DiHypergraph([("<b>", "a&b", "<i>", {}), *((v, v + 1) for v in range(1000))], name="<u>")
    H.add_edge("<b>", "<b>", weight=1e9)
    for html in (H._repr_html_(), H.random_walk()._repr_html_()):
        assert "&lt;b&gt;" in html
        assert not any(tag in html for tag in ("<b>", "<i>", "<u>", "a&b"))
        assert len(html) < 3000


def test_a_long_label_is_cut_to_its_limit():
    assert _display.label("abcde", 5) == "abcde"
    assert _display.label("abcdef", 5) == "abcd…"


def test_only_what_is_left_out_is_marked_so():
    assert [_display.labels("abc", most) for most in (2, 3)] == ["a, b, …", "a, b, c"]
    assert _display.leaders("abcd", np.array([0.25, 0, 0.75, 0])) == "c (75%), a (25%)"


def test_a_table_ends_in_dots_only_if_rows_are_left_out():
    assert ["…" in _display.table("t", ["a"], [["1"]], total) for total in (1, 2)] == [False, True]
