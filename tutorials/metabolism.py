"""
What is near glucose?
=====================

*A bacterium takes up glucose. Which metabolites does that reach first?*

cobra ships the core model of *Escherichia coli*, by Orth, Fleming and Palsson. A reaction turns
several metabolites into several others, so it is a hyperedge with a group on each side.
"""

# %%
# The network
# -----------
# A reaction that can run both ways gives two hyperedges. Leave out growth, which is no single
# reaction, and the exchanges with the medium, which have an empty side.

import re

import cobra
import matplotlib.pyplot as plt

import dihypergraph as dh

H = dh.from_cobra(cobra.io.load_model("textbook"))
H.remove_edges_from([key for key in H.edges if key.startswith(("Biomass", "EX_"))])
print(H)


def report(name, scores):
    leaders = sorted(scores, key=scores.get, reverse=True)[1:7]
    print(f"{name}:", ", ".join(H.nodes[v]["name"] for v in leaders))


# %%
# Near means often visited
# ------------------------
# Let a walk jump back to glucose now and then. Any one substrate can fire a reaction, and the walk
# moves to its products in proportion to their coefficients.

walking = {"pivot": "any", "member_weight": "weight"}
near = H.pagerank(personalization="glc__D_e", **walking)
report("Plain walk", near)

# %%
# Protons, water and ATP take part in so many reactions that they are near to everything, and the
# walk leaves the pathway through them. One remedy is to remove them by name. Another needs no
# list: fit the walk to spend equal time everywhere, which makes it shun such hubs, and use its
# flows as weights.

even = H.broadcast_merw("uniform", teleport=0.15, **walking)
H.set_edge_attributes(dict(even.edge_flows()), "flow")
fitted = H.pagerank(personalization="glc__D_e", weight="flow", **walking)
report("Fitted weights", fitted)

currency = ["h_c", "h_e", "h2o_c", "atp_c", "adp_c", "pi_c", "nad_c", "nadh_c", "nadp_c", "nadph_c"]
currency += ["co2_c", "coa_c"]
carbon = H.copy()
carbon.remove_nodes_from(currency, shrink=True)
carbon.remove_edges_from([k for k in carbon.edges if not (carbon.tail(k) and carbon.head(k))])
walk = carbon.random_walk(teleport=0.15, personalization="glc__D_e", **walking)
report("Without the hubs", walk.as_dict(walk.p))

# %%
# Here are the reactions around glucose, in orange, and around the first two things that it becomes.

first = ["glc__D_e", "g6p_c", "f6p_c"]
colours = {v: "orange" if v == "glc__D_e" else "whitesmoke" for v in carbon}
names = {v: name.removeprefix("D-") for v, name in carbon.nodes(data="name")}
names = {
    v: re.sub("-?phosphate|-?[Pp]hospho(-D)?-?", "-P-", name).strip("-")
    for v, name in names.items()
}
ax = plt.subplots(figsize=(12, 8), layout="constrained")[1]
dh.draw(carbon, walk, ax=ax, around=first, node_color=colours, labels=names)
plt.show()

# %%
# The answer
# ----------
# Glucose 6-phosphate and pyruvate, which the uptake makes, and then the start of glycolysis and of
# the pentose phosphate pathway. The fit lowers the hubs' share, but a list of them does more: a
# walk can choose among reactions, and not among the products of one.

for name, scores in {"plain": near, "fitted": fitted}.items():
    print(f"The hubs hold {sum(scores[v] for v in currency):.0%} of the {name} walk's time.")
