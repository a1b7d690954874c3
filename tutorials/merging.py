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
# This is the merging example of Dong, Sheng, Mao and Chen, "Maximum-Entropy Random Walks on
# Hypergraphs". It has a layer in which one node passes to another (k = 2), and a layer in which two
# nodes resolve to one (k = 3). At equal weights, the first layer is the matrix that they print.

from itertools import combinations_with_replacement

import matplotlib.pyplot as plt
import numpy as np

import dihypergraph as dh

H = dh.paper_merge_example(pairwise="printed")
p = dict(H.nodes(data="p"))
walk = H.merge_merw(p, {2: 0.5, 3: 0.5})
print(np.asarray(walk.transition_tensor(k=2)).round(3))

# %%
# Their mixing figure follows the uniform start under several layer weights. It settles under each.

walks = {
    f"weight {w} on k=3": H.merge_merw(p, {2: 1 - w, 3: w}) for w in (0.1, 0.3, 0.5, 0.7, 0.9, 1)
}
dh.plot_mixing(walks, steps=30)
plt.show()

# %%
# A proof for every start
# -----------------------
# One start says nothing of the others. The paper proves convergence when a *contraction bound* is
# below 1, but here it never is. ``ergodicity`` keeps bounds on where any start can be at each
# step, and tightens them until they close on p.

for name, each in walks.items():
    found = each.ergodicity()
    print(
        f"{name:<17} bound {each.contraction_bound():.6f}, {found.verdict} in {found.steps} steps"
    )

# %%
# No start can be further from p than the dashed line.

proof = walk.ergodicity()
dh.plot_mixing({"one start": walk, "bound over all starts": proof}, steps=proof.steps, start=2)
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
# Not always. The paper's walk is proved to forget its start. Under majority rule the start decides,
# and ``ergodicity`` gives a *witness*: a start that never leads to the even split.

print("The paper's walk:", proof)
refutation = majority.ergodicity(seed=0)
print("Majority rule:", refutation)
print(f"At the witness, {refutation.witness.max():.1%} hold one opinion for good.")
