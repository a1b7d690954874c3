"""What a type checker makes of users' scripts."""

import re
from pathlib import Path

from mypy import api

SCRIPT = """
import numpy as np
import dihypergraph as dh

H = dh.DiHypergraph([("a", ["b", "c"]), ("b", "a"), ("c", "a", {"weight": 2})])
walk = H.broadcast_merw({"a": 2, "b": 1, "c": 1}, weights=[1, 2], dangling="restart")
H.merw(H.in_degree, {(1, 1): 1.0}, objective="kernel", source=np.ones(3))
H.merge_merw("uniform").simulate(5, "a", walkers=3, seed=np.random.default_rng(0))
walk.step([0.5, 0.5, 0]), walk.step({"a": 1}), walk.hitting_times(["a", "b"])
dh.draw(H, walk).set_title("mail")
dh.save(walk, "walk.npz")
dh.from_sequences([[1, 2, 3]]).with_backoff(tails="all").random_walk().predict([1, 2])

H.broadcast_merw("uniform", dangling="restrat")  # mistake
H.broadcast_merw("unifrom")  # mistake
H.merw("uniform", objective="speed")  # mistake
H.merw("uniform", method="magic")  # mistake
H.merw("uniform", weights="cost")  # mistake
H.merge_merw(None)  # mistake
H.random_walk(dangling="target")  # mistake
H.to_pandas(rows="members")  # mistake
H.with_backoff(tails="some")  # mistake
H.shortest_b_hyperpath("a", "b", cost="min")  # mistake
dh.read_hif("H.json", undirected="either")  # mistake
dh.read_edgelist(3)  # mistake
dh.from_sequences([[1, 2]], order="2")  # mistake
dh.hit_rate(walk, [], ties="first")  # mistake
dh.save("walk.npz", walk)  # mistake
dh.plot_kernel(walk).set_titel("mail")  # mistake
walk.simulate(seed="0")  # mistake
walk.spectral_gap().upper()  # mistake
"""


def test_mypy_finds_the_mistakes_and_nothing_else(tmp_path, monkeypatch):
    monkeypatch.setenv("MYPYPATH", str(Path(__file__).parents[1]))
    monkeypatch.chdir(tmp_path)
    Path("script.py").write_text(SCRIPT)
    report = api.run(["script.py", "--ignore-missing-imports", "--follow-imports=silent"])[0]
    found = set(map(int, re.findall(r"^script\.py:(\d+): error", report, re.MULTILINE)))
    assert found == {at for at, line in enumerate(SCRIPT.split("\n"), 1) if "mistake" in line}, (
        report
    )
