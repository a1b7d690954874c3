"""Examples and figures of Dong, Sheng, Mao and Chen, "Maximum-Entropy Random Walks on Hypergraphs".

Nodes count from 0 here.
"""

from itertools import combinations, product

import numpy as np

GROUPS = (range(4), range(4, 8))
TRIPLES = [
    ([v], [u for u in triple if u != v], 1)
    for group in GROUPS
    for triple in combinations(group, 3)
    for v in triple
] + [([3], [5, 6], 1), ([5], [1, 2], 1)]
PAIRS = [([u], [v], 1) for group in GROUPS for u, v in product(group, repeat=2)]
BROADCAST_P = [0.07] * 4 + [0.18] * 4
MATRIX = [
    [0, 0.326, 0.326, 0.347, 0, 0, 0, 0],
    [0.370, 0, 0.303, 0.326, 0, 0, 0, 0],
    [0.370, 0.303, 0, 0.326, 0, 0, 0, 0],
    [0.259, 0.215, 0.215, 0, 0, 0.156, 0.156, 0],
    [0, 0, 0, 0, 0, 0.316, 0.330, 0.353],
    [0, 0.061, 0.061, 0, 0.300, 0, 0.278, 0.300],
    [0, 0, 0, 0, 0.346, 0.307, 0, 0.346],
    [0, 0, 0, 0, 0.353, 0.316, 0.330, 0],
]
GAPS = {0.1: 0.013861, 0.5: 0.067076, 0.9: 0.109171, 1: 0.112601}

_random = np.random.RandomState(1)
MERGE_P = np.sqrt(_random.rand(8))
MERGE_TENSOR = A = (_random.rand(8, 8, 8) < 0.75).astype(int)
MERGES = [
    ([i, j], [k], int(A[i, j, k] + A[j, i, k]))
    for i, j, k in product(range(8), repeat=3)
    if i <= j and A[i, j, k] + A[j, i, k]
]
MERGE_MATRIX = [  # M⁽²⁾, at equal layer weights
    [0.575, 0.306, 0, 0, 0, 0.015, 0, 0.104],
    [0.203, 0.771, 0, 0.026, 0, 0, 0, 0],
    [0, 0.176, 0.485, 0, 0.171, 0, 0.169, 0],
    [0, 0.249, 0, 0.509, 0.035, 0.039, 0, 0.167],
    [0, 0, 0, 0.244, 0.756, 0, 0, 0],
    [0.294, 0, 0, 0.195, 0, 0.511, 0, 0],
    [0, 0, 0, 0, 0, 0, 1.000, 0],
    [0.223, 0, 0, 0.075, 0, 0, 0, 0.702],
]
