"""Draw the README's picture: its first example, as the plain walk and as the fitted one."""

from pathlib import Path

import matplotlib.pyplot as plt

import dihypergraph as dh

H = dh.DiHypergraph([("Ann", ["Bob", "Cy"]), ("Ann", "Bob"), ("Bob", "Ann"), ("Bob", "Cy")])
H.add_edges_from([("Cy", "Ann"), ("Cy", ["Ann", "Bob"])])
walks = {
    "random_walk()": H.random_walk(),
    "broadcast_merw(shares)": H.broadcast_merw({"Ann": 0.4, "Bob": 0.25, "Cy": 0.35}),
}
figure, panels = plt.subplots(1, 2, figsize=(10, 5), layout="constrained")
for ax, (title, walk) in zip(panels, walks.items(), strict=True):
    names = {node: f"{node} {share:.0%}" for node, share in walk.as_dict(walk.p).items()}
    chances = {key: f"{chance:.2f}" for key, chance in walk.probabilities.items()}
    dh.draw(H, walk, ax=ax, labels=names, edge_labels=chances).set_title(title)
figure.savefig(Path(__file__).with_suffix(".png"), dpi=80, bbox_inches="tight")
