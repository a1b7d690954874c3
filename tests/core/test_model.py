"""The container under random edits, beside a plain model."""

import pickle
from collections import Counter

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

import dihypergraph as dh
from tests.problems import seeds

NODES = [0, 1, 2, 3, "0", "a", "b", (0, 1), 7.5]
KEYS = [None] * 8 + [0, 1, 2, 5, 40, "k", "0", (1, 2)]


class Model:
    def __init__(self):
        self.nodes, self.edges = {}, {}

    def add(self, tail, head, key, attrs):
        assert key not in self.edges
        self.nodes.update(dict.fromkeys(tail + head))
        self.edges[key] = (tuple(tail), tuple(head), {"weight": 1, **attrs})

    def matching(self, tail, head):
        wanted = Counter(tail), Counter(head)
        return [k for k, (t, h, _) in self.edges.items() if (Counter(t), Counter(h)) == wanted]

    def remove_node(self, node, shrink):
        del self.nodes[node]
        self.edges = {
            key: (tuple(v for v in t if v != node), tuple(v for v in h if v != node), attrs)
            for key, (t, h, attrs) in self.edges.items()
            if shrink or node not in t + h
        }

    def check(self, H):
        assert list(H.nodes) == list(self.nodes)
        assert [(k, (H.tail(k), H.head(k), dict(H.edges[k]))) for k in H.edges] == [
            *self.edges.items()
        ]
        assert H.number_of_edges() == len(self.edges)
        assert H.shapes() == Counter((len(t), len(h)) for t, h, _ in self.edges.values())
        assert all(H.has_edge(key) == (key in self.edges) for key in KEYS[8:])
        for v in self.nodes:
            out, into = ([k for k, e in self.edges.items() if v in e[side]] for side in (0, 1))
            assert (list(H.out_edges(v)), list(H.in_edges(v))) == (out, into)
            assert (H.out_degree[v], H.in_degree[v]) == (len(out), len(into))
            assert set(H.successors(v)) == {u for k in out for u in self.edges[k][1]}
            assert set(H.predecessors(v)) == {u for k in into for u in self.edges[k][0]}


def edit(H, model, rng):
    def pick(items):
        return list(items)[rng.integers(len(items))]

    def side():
        return [pick(NODES) for _ in range(rng.integers(3))]

    action = rng.integers(9)
    if action < 2:
        tail, head, key = side(), side(), pick(KEYS)
        if key not in model.edges:
            model.add(tail, head, H.add_edge(tail, head, key, weight=2, c=1), {"weight": 2, "c": 1})
    elif action == 2:
        items = [(side(), side()) for _ in range(rng.integers(40))]
        for item, key in zip(items, H.add_edges_from(items), strict=True):
            model.add(*item, key, {})
    elif action == 3:
        tail, head = side(), side()
        keys = model.matching(tail, head)
        assert (H.edge_keys(tail, head), H.has_edge(tail, head)) == (keys, bool(keys))
        if keys:
            H.remove_edge(tail, head)
            del model.edges[keys[-1]]
    elif action == 4:
        keys = [key for key in model.edges if rng.random() < 0.5]
        H.remove_edges_from(keys)
        model.edges = {k: e for k, e in model.edges.items() if k not in keys}
    elif action == 5 and model.nodes:
        node, shrink = pick(model.nodes), rng.random() < 0.5
        H.remove_node(node, shrink)
        model.remove_node(node, shrink)
    elif action == 6 and model.edges:
        key = pick(model.edges)
        H.edges[key]["weight"] = model.edges[key][2]["weight"] = rng.random()
    elif action == 7:
        model.check(pickle.loads(pickle.dumps(H)) if rng.random() < 0.5 else H.copy())


@settings(max_examples=60)
@given(seeds, st.sampled_from([1, 10, 1000]))
def test_random_edits(seed, check_every):
    rng, H, model = np.random.default_rng(seed), dh.DiHypergraph(), Model()
    for step in range(1, 151):
        edit(H, model, rng)
        if step % check_every == 0:
            model.check(H)
    model.check(H)
