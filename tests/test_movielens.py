"""The MovieLens tutorial beside the paper's tables."""

import runpy
import sys
import urllib.error
import urllib.request
from pathlib import Path

import pytest

from tests.problems import data_path

SCRIPT = str(Path(__file__).parents[1] / "tutorials" / "movielens.py")
PAPER = {
    ("seen-edge", "Lazy RW"): [0.1735, 0.2629, 0.3319, 0.3917, 0.5603],
    ("seen-edge", "MERW"): [0.2295, 0.3400, 0.4186, 0.4844, 0.7893],
    ("seen-context", "Lazy RW"): [0.1073, 0.1627, 0.2063, 0.2480, 0.3870],
    ("seen-context", "MERW"): [0.1420, 0.2103, 0.2590, 0.2997, 0.4883],
}


@pytest.mark.filterwarnings("ignore:FigureCanvasAgg is non-interactive")
def test_the_papers_tables(monkeypatch):
    monkeypatch.setattr(sys, "argv", [SCRIPT, str(data_path("ml-latest-small"))])
    run = runpy.run_path(SCRIPT)
    counts = [len(run[name]) for name in ("train", "test", "seen_context", "seen_edge")]
    assert counts == [30_954, 8127, 3000, 1856]
    assert run["smoothed"].number_of_edges() == 3_457_805
    assert round(run["results"]["all", "Reference, back-off"][10], 4) == 0.1176
    assert run["results"]["seen-context", "Learned MERW, back-off"][10] >= 0.185
    assert run["results"]["all", "Learned MERW, back-off"][10] >= 0.14
    plain, middle, even = run["exposure"].values()
    assert plain["rare H@10"] + 0.02 < middle["rare H@10"] < even["rare H@10"]
    assert middle["H@10"] > plain["H@10"] - 0.004  # one standard error
    for (subset, method), printed in PAPER.items():
        ours = list(run["results"][subset, method].values())
        if method == "MERW":
            assert all(rate >= theirs for rate, theirs in zip(ours, printed, strict=True))
        else:
            assert [round(rate, 4) for rate in ours] == printed


def test_offline_message(monkeypatch, tmp_path):
    def offline(*args, **kwargs):
        raise urllib.error.URLError("no network")

    monkeypatch.setattr(urllib.request, "urlopen", offline)
    monkeypatch.setattr(sys, "argv", [SCRIPT])
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    monkeypatch.delenv("DIHYPERGRAPH_DATA", raising=False)
    with pytest.raises(SystemExit, match=r"offline.*DIHYPERGRAPH_DATA"):
        runpy.run_path(SCRIPT)
