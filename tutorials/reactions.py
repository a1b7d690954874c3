"""
Many-to-many: a reaction network
================================

*A pathway has a fork. Which way must the traffic go to keep the concentrations that I measured?*

A reaction turns several species into several others, so it is a hyperedge with groups on both
sides. The network and the concentrations here are made up, after the start of glycolysis.
"""

# %%
# The network
# -----------
# Reactions with the same reactants compete, and the fit decides between them. (For a model that
# you have as a matrix, use ``dh.from_stoichiometric_matrix``.)

import matplotlib.pyplot as plt

import dihypergraph as dh

reactions = {
    "kinase": (["glucose", "ATP"], ["G6P", "ADP"]),
    "phosphatase": (["G6P"], ["glucose"]),
    "isomerase": (["G6P"], ["F6P"]),
    "isomerase back": (["F6P"], ["G6P"]),
    "harvest": (["F6P", "ADP"], ["pyruvate", "ATP"]),
    "rebuild": (["pyruvate", "ATP"], ["F6P", "ADP"]),
    "recycle": (["pyruvate"], ["glucose"]),
    "respire": (["ADP"], ["ATP"]),
}
network = dh.DiHypergraph((tail, head, name, {}) for name, (tail, head) in reactions.items())
print(network, network.shapes())

# %%
# Mass action
# -----------
# A step draws molecules at random. If they do not react, nothing should happen, which is
# ``dangling="stay"``. Left to itself, the network settles here:

natural = network.random_walk(dangling="stay")
print({species: round(share, 3) for species, share in natural.as_dict(natural.p).items()})

# %%
# Suppose that we measured less F6P and more glucose. With only one fork to adjust, that exact
# state is out of reach, so we ask for the nearest compromise.

measured = natural.as_dict(natural.p)
measured["F6P"] *= 0.6
measured["glucose"] *= 1.3
try:
    network.merw(measured, dangling="stay")
except dh.InfeasibleError as error:
    print("Cannot get their share:", error.nodes)
walk = network.merw(measured, dangling="stay", relax=0.01)
print(walk.summary())
dh.draw(network, walk)
plt.show()

# %%
# The answer
# ----------
# The fork at G6P must lean towards the phosphatase, back to glucose.

table = walk.to_pandas().set_index("key")
print(table.loc[["phosphatase", "isomerase"], ["reference", "probability"]].round(2))
