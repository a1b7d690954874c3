"""Markov chains whose answers are known, and dense methods for any other."""

import numpy as np

import dihypergraph as dh


def birth_and_death(up):
    """Each node goes up with its chance, and otherwise down. The ends have loops."""
    i, up = np.arange(len(up)), np.asarray(up)
    heads = np.r_[np.minimum(i + 1, i[-1]), np.maximum(i - 1, 0)]
    return dh.from_arrays(np.r_[i, i], heads, edge_weights=np.r_[up, 1 - up]).random_walk()
