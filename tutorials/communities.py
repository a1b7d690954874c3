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
# communities with the true classes: 1 is a perfect match, and 0 is chance. Beside the plain walk,
# try one that is fitted to spend equal time at every image.


def score(communities):
    found = {image: at for at, members in enumerate(communities) for image in members}
    return adjusted_rand_score(digits, [found[image] for image in range(len(digits))])


plain = H.random_walk(pivot="any")
fitted = H.broadcast_merw("uniform", pivot="any", teleport=0.01)
communities = plain.communities(10, seed=0)
scores = {
    "k-means on the pixels": adjusted_rand_score(
        digits, KMeans(10, random_state=0).fit_predict(images)
    ),
    "plain walk": score(communities),
    "fitted walk": score(fitted.communities(10, seed=0)),
}
for name, value in scores.items():
    print(f"{name}: {value:.2f}")

# %%
# The map shows the true digits as colours. In the kernel, a community is a block that holds nearly
# all of its rows' probability.

dh.draw(H, plain, node_color="digit", with_labels=False)
dh.plot_kernel(plain, order=communities)
plt.show()

# %%
# The answer
# ----------
# Mostly: the walk does better than clustering the pixels. The fit makes it worse here. It is a way
# to steer where the walk spends its time, and no promise of better clusters.

print(f"The walk beats the pixels: {scores['plain walk'] > scores['k-means on the pixels']}.")
print(f"The fit changes the index by {scores['fitted walk'] - scores['plain walk']:+.2f}.")
