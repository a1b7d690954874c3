"""What a picture holds."""

from matplotlib.colors import to_hex
from matplotlib.patches import Circle


def discs(ax):
    return [patch for patch in ax.patches if isinstance(patch, Circle)]


def words(ax):
    return [text.get_text() for text in ax.texts]


def fills(ax):
    return [to_hex(disc.get_facecolor()) for disc in discs(ax)]
