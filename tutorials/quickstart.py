"""
Quickstart
==========

*Four colleagues pass messages around. How should they address their mail so that each gets a chosen
share of the attention?*

This takes five minutes, and shows both kinds of walk, the four main methods of a walk, and flows.
"""

# %%
# A hyperedge leads from a tail to a head. Here each tail is one sender, and each head is the group
# that receives the message.

import importlib.util

import numpy as np

import dihypergraph as dh

np.set_printoptions(precision=3, suppress=True)

mail = dh.DiHypergraph()
mail.add_edges_from([("ann", ["bob", "cy"]), ("bob", ["cy", "dee"]), ("cy", ["ann", "dee"])])
mail.add_edges_from([("dee", ["ann", "bob"]), ("ann", "dee"), ("bob", "ann"), ("cy", "bob")])
mail.add_edge("dee", "cy", weight=2)
print(mail)

# %%
# Broadcasting
# ------------
# A *walk* follows one message as it is passed on for ever. Name the share of the time that each
# colleague should hold it, which is the *stationary distribution* p. You may also give a prior
# weight to the hyperedges of two nodes, and to those of three.

shares = {"ann": 0.28, "bob": 0.24, "cy": 0.22, "dee": 0.26}
walk = mail.broadcast_merw(shares, weights={2: 0.3, 3: 0.7})
print(walk)

# %%
# ``step`` moves a distribution once, and ``simulate`` many times. ``projected_kernel`` is the
# node-to-node matrix. If ``is_contractive`` holds, every start is sure to converge.

print("\nNodes:                  ", walk.nodes)
print("One step from ann:      ", walk.step("ann"))
print("Distance from p by step:", walk.simulate(6, start="ann").distance)
print("Contractive:            ", walk.is_contractive())
print("Projected kernel:", walk.projected_kernel().toarray(), sep="\n")

# %%
# Any distribution
# ----------------
# The hyperedges alone cannot give ann most of the attention, since she never writes to
# herself, and that fit would raise ``InfeasibleError``. Real data is nearly always like this. With
# ``teleport=`` the walk may also jump, and can meet any p. Its coverage is the share of steps that
# still follow a hyperedge.

lopsided = mail.broadcast_merw({"ann": 0.55, "bob": 0.15, "cy": 0.15, "dee": 0.15}, teleport=0.15)
print(f"\nWith jumps: p is {lopsided.p}, and the coverage is {lopsided.coverage:.2f}")

# %%
# Merging
# -------
# Reversed, the hyperedges say that a group hands a matter to one person. Such a walk is nonlinear.
# Pairs that have no hyperedge restart, and the coverage says how often a hyperedge is followed.
# ``is_contractive`` is too strict for most merging walks, and ``ergodicity`` is the sharper test.

handover = mail.reverse().merge_merw(shares)
print(f"\n{handover}")
print("\nAfter bob and cy:       ", handover.transition(["bob", "cy"]))
print("Distance from p by step:", handover.simulate(6, start="ann").distance)
print("Contractive:            ", handover.is_contractive())
print(handover.ergodicity())

# %%
# Flows
# -----
# The same idea serves for counts. A *flow* is how often a hyperedge fired. Of all flows that add up
# to the totals, ``infer_flows`` finds those nearest to the weights. ``bounds`` tells how far the
# totals alone pin one down.

flows = mail.infer_flows(
    sent={"ann": 20, "bob": 5, "cy": 8, "dee": 7},
    received={"ann": 8, "cy": 18},
    missing="unknown",  # nobody counted what bob and dee received
)
low, high = flows.bounds(0)
print(f"\n{flows}")
print(f"Ann wrote to bob and cy {flows[0]:.1f} times: at least {low:.0f}, and at most {high:.0f}.")

# %%
# The answer
# ----------
# With these probabilities, each colleague holds exactly the share that we asked for.

print("\nHow to address the mail:")
for sender in mail:
    choices = (
        f"{' and '.join(mail.head(key))} {walk.probabilities[key]:.0%}"
        for key in mail.out_edges(sender)
    )
    print(f"  {sender} writes to", ", ".join(choices))
print("Shares after 50 steps:", walk.simulate(50).distributions[-1])

# %%
# In the picture, a node's area is its share, and a line's width is how often that mail is sent.
# Pictures need the extra ``plot``.

if importlib.util.find_spec("matplotlib"):
    import matplotlib.pyplot as plt

    dh.draw(mail, walk)
    plt.show()
