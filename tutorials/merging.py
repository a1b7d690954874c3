"""
Merging
=======

*When groups decide together, does the population always end up in the same place?*

In a merging walk several nodes meet and resolve to one. Its step is a polynomial, so the answer
takes more care than for a Markov chain.
"""

# %%
# The paper's example
# -------------------
# Dong, Sheng, Mao and Chen prove convergence when a contraction bound is below 1. For their own
# example, in "Maximum-Entropy Random Walks on Hypergraphs", it is not.

from itertools import combinations_with_replacement

import matplotlib.pyplot as plt

import dihypergraph as dh

H = dh.paper_merge_example()
p = dict(H.nodes(data="p"))
walk = H.merge_merw(p)
print(f"Bound {walk.contraction_bound():.6f}; sharp bound {walk.contraction_bound(sharp=True):.6f}")

# %%
# The bound is sufficient, not necessary: the walk converges quickly all the same. It does so too
# beside a layer of single tails, which here stands in for the one that the paper does not give.

layered = dh.paper_merge_example(pairwise=True)
walks = {
    f"weight {w} on pairs": layered.merge_merw(p, {2: 1 - w, 3: w}) for w in (0.3, 0.5, 0.9, 1)
}
dh.plot_mixing(walks, steps=10)
plt.show()

# %%
# Dangling tails
# --------------
# Real hypergraphs have no hyperedge for most pairs. By default such a pair restarts, from a law
# that is fitted with the rest. The coverage says how much is left to the hyperedges.

sparse = dh.paper_broadcast_example().reverse()
restarting = sparse.merge_merw(p)
print(restarting)
print("After the dangling pair 0, 7:", restarting.transition([0, 7]).round(2))

# %%
# If dangling pairs jump straight to p, the hyperedges must preserve p alone. Here they cannot.

try:
    sparse.merge_merw(p, dangling="target")
except dh.InfeasibleError as error:
    print("Short of their share:", error.nodes)

# %%
# Two attractors
# --------------
# Three people meet, and nine times in ten the majority's opinion wins. An even split is
# stationary, as we ask, but it is not where the population goes.

votes = dh.DiHypergraph()
for trio in combinations_with_replacement(["yes", "no"], 3):
    for opinion in ("yes", "no"):
        votes.add_edge(trio, opinion, weight=9 if trio.count(opinion) >= 2 else 1)
majority = votes.merge_merw("uniform")
print(majority.summary())

_, ax = plt.subplots(layout="constrained")
for share in (0.02, 0.3, 0.48, 0.52, 0.7, 0.98):
    run = majority.simulate(30, {"yes": share, "no": 1 - share})
    ax.plot(run.distributions[:, 0], color="#0072B2" if share > 0.5 else "#D55E00")
ax.set(xlabel="step", ylabel="share that says yes", ylim=(0, 1))
plt.show()

# %%
# The answer
# ----------
# Not always. The paper's walk shows one fixed point, but under majority rule the start decides.

print("The paper's walk:", [point.stability for point in walk.fixed_points(seed=0)])
for point in majority.fixed_points(seed=0):
    print(f"Majority rule: {point.distribution[0]:.1%} say yes, {point.stability}")
