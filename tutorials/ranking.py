"""
Who matters?
============

*Who are the main characters of Les Misérables, and how would the ranking look if its women got
their share of the attention?*

HyperNetX ships the novel's scenes, from Knuth's Stanford GraphBase. Each scene is a group of
characters.
"""

# %%
# The scenes
# ----------
# A scene has no direction, so ``undirected="both"`` makes its members both tail and head. In a
# walk with ``pivot="any"``, a character picks one of their scenes, and then someone in it.

import warnings

import matplotlib.pyplot as plt
from hypernetx.utils.toys import LesMis

import dihypergraph as dh

with warnings.catch_warnings(action="ignore"):  # pandas, about HyperNetX's own loader
    scenes = LesMis().hypergraph_example()
novel = dh.from_hypernetx(scenes, undirected="both")

# Model-labelled, from the names and descriptions that come with the data.
women = "AZ BT BU CL CO DA EP FN FV HL LL MB ME MG MI MN MP MR MT MV PL PO SP SS TM TS VI ZE"
novel.set_node_attributes({v: "women" if v in women.split() else "men" for v in novel}, "group")
names = {
    v: name.replace("\\'e", "é").replace("\\`e", "è") for v, name in novel.nodes(data="FullName")
}
novel = novel.relabel_nodes(names | {"MY": "Bishop Myriel", "GI": "Monsieur Gillenormand"})
print(novel)


def report(name, scores):
    leaders = sorted(scores, key=scores.get, reverse=True)[:5]
    share = sum(score for v, score in scores.items() if novel.nodes[v]["group"] == "women")
    print(f"{name}: women hold {share:.1%}.", ", ".join(leaders))


# %%
# Two rankings
# ------------
# PageRank is the time that such a walk spends with each character, if it sometimes jumps to a
# random one. The maximum-entropy walk weighs whole paths instead of single steps. It needs
# everyone connected, so it runs on the core.

walking = {"pivot": "any", "self_loops": False}
pagerank = novel.pagerank(**walking)
entropic = novel.strongly_connected_core().broadcast_merw(**walking)
report("PageRank", pagerank)
report("Maximum entropy", entropic.as_dict(entropic.p))

# %%
# A fair share
# ------------
# Ask only that women hold as large a share of the time as they do of the cast. The fit finds the
# walk nearest to PageRank's that does so.

cast = {"women": 28, "men": 52}
fair = novel.broadcast_merw(cast, groups="group", teleport=0.15, **walking)
report("Fair", fair.as_dict(fair.p))
print(f"{fair.coverage:.0%} of its steps follow a scene.")

dh.plot_ranking({"PageRank": pagerank, "maximum entropy": entropic, "fair": fair}, top=8)
leaders = sorted(novel, key=fair.as_dict(fair.p).get)[-12:]
dh.draw(novel, fair, node_color="group", labels={v: v for v in leaders})
plt.show()

# %%
# Is that more than rescaling?
# ----------------------------
# There is a simpler way to the same shares: multiply every woman's PageRank by one factor, and
# every man's by another. The fit differs in that it must be a walk. Time that the women gain flows
# on to those whom they meet.

group, shares = dict(novel.nodes(data="group")), fair.as_dict(fair.p)
held = {name: sum(pagerank[v] for v in novel if group[v] == name) for name in cast}
rescaled = {v: pagerank[v] * cast[group[v]] / len(novel) / held[group[v]] for v in novel}
moved = sum(abs(shares[v] - rescaled[v]) for v in novel) / 2
print(f"The two put {moved:.0%} of the time in different places.")

ordered = sorted(novel, key=lambda v: shares[v] / rescaled[v])
for v in (ordered[-1], ordered[0]):
    print(f"{v} gets {shares[v] / rescaled[v]:.2f} times as much from the fit as from rescaling.")

# %%
# The answer
# ----------
# Jean Valjean leads each ranking. The maximum-entropy walk gathers on those who share many scenes
# with each other, and so is steeper than PageRank.
#
# For shares near to those that PageRank gives, as here, the fit ranks much as rescaling does. They
# part where the shares are far off, and some members of a group meet mostly each other: the fit
# favours those, since they keep the time in the group. With extreme shares it can pile half of the
# time on one node, and then it warns. If the order within each group must stay, rescale, and give
# the result to ``broadcast_merw`` as a whole p.
