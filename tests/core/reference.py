"""The container as plain dicts and lists, to compare with."""

from collections import Counter

KEYS = [None] * 8 + [0, 1, 2, 5, 40, "k", "0", (1, 2)]


def state(H):
    edges = [(k, H.tail(k), H.head(k), dict(H.edges[k])) for k in H.edges]
    return [(v, dict(attrs)) for v, attrs in H.nodes.items()], edges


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
