"""
When p is out of reach
======================

*I asked for a uniform stationary distribution and got an error. What now?*

This is the usual outcome on real data, and it says something true about the hypergraph.
"""

# %%
# Reading the error
# -----------------
# Here is a made-up mail network, in which the last three people hear from one colleague only.

import matplotlib.pyplot as plt
import numpy as np

import dihypergraph as dh

mail = dh.random_dihypergraph(30, {(1, 1): 60, (1, 3): 150}, seed=1)
mail.add_edge(0, ["intern", "temp", "guest"])
mail.add_edges_from([("intern", 1), ("temp", 2), ("guest", 3)])

try:
    mail.broadcast_merw("uniform")
except dh.InfeasibleError as error:
    print(error)
    starved = error.nodes

# %%
# Node 0 holds one share, and the three need one each: no choice of probabilities can do that.
#
# Ask for less
# ------------
# If the error names few nodes, giving them less may be enough.

modest = mail.broadcast_merw({v: 0.1 if isinstance(v, str) else 1 for v in mail})
print(modest)

# %%
# Let it jump
# -----------
# With ``teleport``, the walk may also jump to any node, and the fit decides when and where. That
# meets every p exactly. The coverage is the share of steps that still follow a hyperedge.

jumping = mail.broadcast_merw("uniform", teleport=0.01)
print(jumping)

# %%
# Let p go
# --------
# With ``p=None`` the hypergraph chooses. This walk has the greatest entropy rate of all, and is far
# from uniform.

free = mail.broadcast_merw(None)
print(
    f"Entropy rate {free.entropy_rate():.2f}; shares from {free.p.min():.4f} to {free.p.max():.4f}"
)

# %%
# Come near
# ---------
# ``relax`` trades nearness to the target against nearness to the observed habits. ``walk.p`` is
# always the exact stationary distribution of the walk that you get.

walks = {
    relax: mail.broadcast_merw("uniform", relax=relax) for relax in (10, 1, 0.3, 0.1, 0.03, 0.01)
}
distances = {relax: np.abs(walk.p - walk.target).sum() for relax, walk in walks.items()}

_, ax = plt.subplots(figsize=(7, 4.5), layout="constrained")
costs = [walk.fit.divergence for walk in walks.values()]
ax.plot(costs, distances.values(), "o-", color="#0072B2")
for (relax, distance), cost in zip(distances.items(), costs, strict=True):
    ax.annotate(f"relax={relax}", (cost, distance), (5, 6), textcoords="offset points")
ax.set(xlabel="divergence from the observed habits (nats a step)")
ax.set(ylabel="distance from uniform (1-norm)", xlim=(-0.01, 0.3), ylim=(0, 0.32))
plt.show()

# %%
# The answer
# ----------
# Use ``teleport`` if p must be met. If the walk must not jump, pick a point on that curve: start
# from ``relax=0.1``, and read the distance in the walk's ``repr``.

chosen = walks[0.1]
print(chosen)
print("Shares of the starved, beside 1/33 = 0.030:")
print({v: round(chosen.as_dict(chosen.p)[v], 3) for v in starved})
