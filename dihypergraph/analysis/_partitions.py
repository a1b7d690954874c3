"""Communities of a symmetric matrix of flows: found by Infomap, and joined until few are left."""

from __future__ import annotations

import heapq

import numpy as np
import scipy.sparse as sp

from dihypergraph._optional import require
from dihypergraph._types import Array


def infomap_labels(flows: sp.csr_array, rng: np.random.Generator) -> Array:
    """The community of each node, numbered from 0. A node with no flow is one by itself."""
    infomap, links = require("infomap", "communities"), sp.triu(flows).tocoo()
    labels = -1 - np.arange(flows.shape[0])
    if links.nnz:
        network = infomap.Network()
        network.add_links(np.c_[links.row, links.col, links.data / links.data.max()])
        options = infomap.Options(flow_model="undirected", seed=int(rng.integers(1, 2**31)))
        modules = infomap.run(network, options=options, two_level=True).modules()
        labels[list(modules)] = list(modules.values())
    return np.unique(labels, return_inverse=True)[1]


def joined(flows: sp.csr_array, labels: Array, k: int) -> tuple[Array, int]:
    """Join communities until ``k`` are left. Count the nodes that had no neighbour to join.

    The one with the least flow goes first, so that no pocket outlasts the large communities. It
    joins the neighbour with which modularity gains most. Those with none join the smallest.
    """
    pairs, number = flows.tocoo(), labels.max() + 1
    between = sp.csr_array((pairs.data, (labels[pairs.row], labels[pairs.col])), (number, number))
    volumes, total = between.sum(axis=1).tolist(), between.sum()
    links: list[dict[int, float]] = [{} for _ in volumes]
    for i, j, flow in zip(*(own.tolist() for own in sp.find(between)), strict=True):
        if i != j:
            links[i][j] = flow
    queue = sorted(zip(volumes, range(number), strict=True))
    parents, unlinked = np.arange(number), []
    for _ in range(number - k):
        volume, i = heapq.heappop(queue)
        while volume != volumes[i]:  # it has grown since
            volume, i = heapq.heappop(queue)
        volumes[i] = np.inf
        if not links[i]:
            unlinked.append(i)
            continue
        gains = {j: flow - volume * volumes[j] / total for j, flow in links[i].items()}
        j = parents[i] = max(gains, key=gains.__getitem__)
        for other, flow in links[i].items():
            del links[other][i]
            if other != j:
                links[j][other] = links[other][j] = links[j].get(other, 0) + flow
        volumes[j] += volume
        heapq.heappush(queue, (volumes[j], j))
    while (parents[parents] != parents).any():
        parents = parents[parents]
    labels = parents[labels]
    is_stray = np.isin(labels, unlinked)
    return np.where(is_stray, np.argmin(volumes), labels), int(is_stray.sum())
