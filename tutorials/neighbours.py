"""
Coming from NetworkX and HyperNetX
==================================

*I already have a graph or a hypergraph. Who is central in it by the maximum-entropy walk, and how
do I get that back into my own library?*
"""

# %%
# From NetworkX
# -------------
# Each friendship in Zachary's karate club becomes a hyperedge in each direction. With no ``p``
# given, the fit is the classical maximal-entropy walk.

import warnings

import matplotlib.pyplot as plt
import networkx as nx
from hypernetx.utils.toys import LesMis

import dihypergraph as dh


def top(scores, number=5):
    return sorted(scores, key=scores.get, reverse=True)[:number]


club = dh.from_networkx(nx.karate_club_graph())
walk = club.broadcast_merw(weight=None)
print(walk)

# %%
# NetworkX's own algorithms accept a hypergraph, and the walk goes back as a weighted graph.

print("By PageRank:       ", top(nx.pagerank(club, weight=None)))
print("By maximum entropy:", top(walk.as_dict(walk.p)))
G = walk.to_networkx()
print(G, "| node 0:", G.nodes[0])

# %%
# From HyperNetX
# --------------
# HyperNetX ships the scenes of *Les Misérables*, from Knuth's Stanford GraphBase. A scene has no
# direction, so we say how to orient it: each character addresses the rest. The core drops those
# who never meet the main cast.

with warnings.catch_warnings(action="ignore"):  # pandas, about HyperNetX's own loader
    scenes = LesMis().hypergraph_example()
novel = dh.from_hypernetx(scenes, undirected="broadcast").strongly_connected_core()
print(novel)

plain, entropic = novel.random_walk(weight=None), novel.broadcast_merw(weight=None)
novel.set_node_attributes(plain.as_dict(plain.p), "plain")
novel.set_node_attributes(entropic.as_dict(entropic.p), "entropic")

leaders = top(dict(novel.nodes(data="entropic")), 8)
_, ax = plt.subplots(figsize=(7.5, 4.5), layout="constrained")
for shift, name, label, colour in (
    (-0.2, "entropic", "maximum-entropy walk", "#0072B2"),
    (0.2, "plain", "plain random walk", "#E69F00"),
):
    shares = [novel.nodes[v][name] for v in leaders]
    ax.barh([row + shift for row in range(8)], shares, 0.4, label=label, color=colour)
ax.set_yticks(range(8), [novel.nodes[v]["FullName"].replace("\\'e", "é") for v in leaders])
ax.set(xlabel="stationary probability", ylabel="character")
ax.invert_yaxis()
ax.legend()
plt.show()

# %%
# The answer
# ----------
# The maximum-entropy walk gathers on those who share many scenes with each other. Stored as node
# attributes, its scores travel back with the hypergraph.

back = novel.to_hypernetx()
for v in leaders[:3]:
    print(f"{back.nodes[v].FullName}: {back.nodes[v].entropic:.1%}")
