"""
Which communities?
==================

*Can a walk sort handwritten digits into their ten classes, without being told any?*

scikit-learn ships 1,797 small images of digits, by Alpaydin and Kaynak. Each image and its nearest
neighbours make a group. For groups that you have in a file, start from ``dh.read_groups(path)``.
"""

# %%
# The groups
# ----------

import matplotlib.pyplot as plt
from sklearn.cluster import KMeans
from sklearn.datasets import load_digits
from sklearn.metrics import adjusted_rand_score
from sklearn.neighbors import NearestNeighbors

import dihypergraph as dh

images, digits = load_digits(return_X_y=True)
nearest = NearestNeighbors(n_neighbors=10).fit(images).kneighbors(images, return_distance=False)
H = dh.from_groups(nearest.tolist())
H.set_node_attributes(dict(enumerate(digits.tolist())), "digit")
print(H)

# %%
# Communities
# -----------
# A community is a set of nodes that the walk seldom leaves. The adjusted Rand index compares
# communities with the true classes: 1 is a perfect match, and 0 is chance. If you do not know how
# many there are, leave the number out, and Infomap chooses it.


def score(communities):
    found = {image: at for at, members in enumerate(communities) for image in members}
    return adjusted_rand_score(digits, [found[image] for image in range(len(digits))])


plain = H.random_walk(pivot="any")
natural, ten = plain.communities(seed=0), plain.communities(10, seed=0)
even = H.broadcast_merw("uniform", pivot="any", teleport=0.01)  # equal time at every image
pixels = adjusted_rand_score(digits, KMeans(10, random_state=0).fit_predict(images))

print(f"k-means on the pixels: {pixels:.2f}")
print(f"The walk, with no k: {score(natural):.2f}, in {len(natural)} communities")
print(f"The walk, with k = 10: {score(ten):.2f}")
print(f"A fitted walk, with k = 10: {score(even.communities(10, seed=0)):.2f}")

# %%
# The map shows the true digits as colours. In the kernel, a community is a block that holds nearly
# all of its rows' probability.

dh.draw(H, plain, node_color="digit", with_labels=False)
dh.plot_kernel(plain, order=ten)
plt.show()

# %%
# A few labels go far
# -------------------
# If the classes of some nodes are known, ``classify`` spreads them along the hyperedges. Here one
# image in twenty has its digit.

known = {image: digits[image] for image in range(0, len(digits), 20)}
guessed = plain.classify(known)
right = [guessed[image] == digits[image] for image in H if image not in known]
print(f"From {len(known)} labels, {sum(right) / len(right):.0%} of the rest are right.")

# %%
# The answer
# ----------
# Mostly: with k = 10 the walk does better than clustering the pixels, and a few labels do better
# still. Left to itself, it finds ways of writing a digit, which are finer than the digits. The fit
# makes it worse here. It steers where the walk spends its time, and is no promise of better
# clusters.
#
# Communities need not match the labels that you have in mind. They follow who shares groups with
# whom. So groups that cut across the labels, as a bill's sponsors cut across the parties of the US
# Senate, will not reveal those labels.

print(f"The walk beats the pixels: {score(ten) > pixels}.")
