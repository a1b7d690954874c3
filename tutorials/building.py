"""
Building and editing hypergraphs
================================

*In our office, work passes from some people to others. If Cy leaves, which tasks can still be
done?*

On the way we build a hypergraph, query it, edit it, and look at it as a tensor.
"""

# %%
# Build
# -----
# A side is one node, or a list of them. Keys and attributes are optional.

import matplotlib.pyplot as plt
import numpy as np

import dihypergraph as dh

office = dh.DiHypergraph(name="office")
office.add_edge("Ann", ["Bob", "Cy"], key="brief", weight=3)
office.add_edge(["Bob", "Cy"], "Dee", key="draft", weight=2, days=5)
office.add_edges_from(
    [
        ("Ann", ["Bob", "Eve"], "budget", {}),
        ("Eve", "Dee", "costs", {}),
        (["Dee", "Eve"], "Flo", "report", {"days": 2}),
        ("Cy", "Gus", "artwork", {}),
    ]
)
print(office, office.shapes())
dh.draw(office)
plt.show()

# %%
# Ask
# ---
# The views are those of NetworkX, with hyperedges going by their keys.

print("draft:", office.tail("draft"), "->", office.head("draft"), office.edges["draft"])
print("Cy sends", office.out_edges("Cy"), "and receives", office.in_edges("Cy"))
print("In-degrees:", dict(office.in_degree))

# %%
# Tensors
# -------
# The hyperedges of one shape form a tensor, with the tail modes first. The view is sparse, and is
# indexed by node. The brief is 3/4 of Ann's weight, split over the two orderings of its head.

A = office.adjacency_tensor(tail_size=1, head_size=2)
print(A.shape, "with", A.nnz, "entries")
print("A[Ann, Bob, Cy] =", A["Ann", "Bob", "Cy"])
print("Ann's row, summed over one head mode:", np.asarray(A)[0].sum(axis=1))

# %%
# Views follow every edit.

office.edges["brief"]["weight"] = 1
print("A[Ann, Bob, Cy] =", A["Ann", "Bob", "Cy"])

# %%
# Edit
# ----
# Removing a node removes its hyperedges. With ``shrink=True`` they carry on without it.

dropped, covered = office.copy(), office.copy()
dropped.remove_node("Cy")
covered.remove_node("Cy", shrink=True)
covered.remove_edges_from([key for key in covered.edges if not covered.tail(key)])

# %%
# The answer
# ----------
# A task can be done once its whole tail has the work, which ``b_reachable`` follows. Either way
# the report still gets written, and only Gus is cut off.

for case, H in (("If Cy's tasks are dropped", dropped), ("If the others cover for Cy", covered)):
    reached = H.b_reachable("Ann")
    tasks = [key for key in H.edges if reached.issuperset(H.tail(key))]
    print(f"{case}: {', '.join(tasks)}. Cut off: {', '.join(set(H) - reached)}.")
