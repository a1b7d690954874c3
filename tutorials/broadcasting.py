"""
Broadcasting
============

*Two teams are joined only by two group messages. Does news spread faster when people write to
groups, or to one another?*

This is the broadcasting example of Dong, Sheng, Mao and Chen, "Maximum-Entropy Random Walks on
Hypergraphs".
"""

# %%
# The hypergraph
# --------------
# Within a team, each member can write to any two of the others. We ask that the second team, nodes
# 4 to 7, holds the news 72% of the time.

import matplotlib.pyplot as plt

import dihypergraph as dh

H = dh.paper_broadcast_example()
p = dict(H.nodes(data="p"))
walk = H.broadcast_merw(p)
print(walk.summary())
dh.draw(H, walk)
plt.show()

# %%
# The paper's matrix
# ------------------
# With single tails the walk is a Markov chain. Its kernel is the matrix that the paper prints.

print(walk.projected_kernel().toarray().round(3))
dh.plot_kernel(walk)
plt.show()

# %%
# So the questions of Markov chains have answers. It takes longer to get back to the first team
# than to leave it.

print(f"From node 0 to the second team: {walk.hitting_times([4, 5, 6, 7])[0]:.1f} steps")
print(f"From node 4 to the first team:  {walk.hitting_times([0, 1, 2, 3])[4]:.1f} steps")

# %%
# Two layers
# ----------
# Now add one-to-one messages within each team, and vary the weight of the group layer. Every one
# of these walks has the same stationary distribution. This is the paper's mixing figure.

H = dh.paper_broadcast_example(pairwise=True)
walks = {share: H.broadcast_merw(p, {2: 1 - share, 3: share}) for share in (0.1, 0.5, 0.9, 1)}
dh.plot_mixing({f"group weight {share}": walk for share, walk in walks.items()}, steps=100)
plt.show()

# %%
# The answer
# ----------
# Groups, since only they cross between the teams: eight times as fast as with a group weight of
# 0.1.

for share, walk in walks.items():
    gap, steps = walk.spectral_gap(), walk.mixing_time(0.01)
    print(f"group weight {share:<3}: spectral gap {gap:.6f}, within 0.01 of p after {steps} steps")
