"""Teleports, pivots, member weights and back-off, written out densely and sharing no code."""

from collections import defaultdict
from itertools import product

import numpy as np
from scipy.optimize import minimize
from scipy.special import softmax


def pivoted(edges, self_loops):
    """A hyperedge for each listed member of each tail, with the row that it came from."""
    for row, (tail, head, weight, shares) in enumerate(edges):
        for i in tail:
            rest = [(j, g) for j, g in zip(head, shares, strict=True) if self_loops or j != i]
            if any(g for _, g in rest):
                yield row, ([i], [j for j, _ in rest], weight, [g for _, g in rest])


class Jumping:
    """``edges`` are (tail, head, weight, the head's member weights) over the nodes 0..n-1.

    A *unit* is a tail that has hyperedges, a member that backs off, or the restart. Each is a
    list of options: (row or -1, head, reference).
    """

    def __init__(self, n, edges, v, teleport=0.0, backoff=False, pivot="all", self_loops=True):
        self.n, self.rows, self.backoff, self.v = n, len(edges), backoff, np.asarray(v) / np.sum(v)
        moves = list(pivoted(edges, self_loops) if pivot == "any" else enumerate(edges))
        self.sizes, options = defaultdict(float), defaultdict(list)
        for row, (tail, head, weight, shares) in moves:
            self.sizes[len(tail)] += weight / sum(move[2] for _, move in moves)
            option = row, np.bincount(head, shares, n) / sum(shares), weight
            for unit in [tuple(sorted(tail)), *(tail if backoff else ())]:
                options[unit].append(option)
        jumps = [(-1, h, share) for h, share in zip(np.eye(n), self.v, strict=True)]
        self.units = {"restart": jumps}
        for unit, own in options.items():
            total = sum(weight for *_, weight in own)
            self.units[unit] = [(row, h, (1 - teleport) * w / total) for row, h, w in own]
            self.units[unit] += [(-1, h, teleport * share) for _, h, share in jumps if teleport]
        self.tails = [t for r in self.sizes for t in product(range(n), repeat=r)]

    def routes(self, tail):
        """The units that serve a tail, each equally often."""
        if tuple(sorted(tail)) in self.units:
            return [tuple(sorted(tail))]
        return [i if i in self.units else "restart" for i in tail]

    def masses(self, q):
        masses = defaultdict(float)
        for tail in self.tails:
            for unit in (routes := self.routes(tail)):
                masses[unit] += self.sizes[len(tail)] * np.prod(q[list(tail)]) / len(routes)
        return masses

    def logits(self, unit, theta):
        with np.errstate(divide="ignore"):
            return np.array([np.log(a) + h @ theta for _, h, a in self.units[unit]])

    def law(self, tail, theta):
        laws = [
            softmax(self.logits(unit, theta)) @ np.array([h for _, h, _ in self.units[unit]])
            for unit in self.routes(tail)
        ]
        return np.mean(laws, axis=0)

    def kernel(self, theta, q):
        P = np.zeros((self.n, self.n))
        for t in self.tails:
            P[t[0]] += self.sizes[len(t)] * np.prod(q[list(t[1:])]) * self.law(t, theta)
        return P

    def flows(self, theta, q):
        """The share of steps that fire each row, and last the share that fire none."""
        flows = np.zeros(self.rows + 1)
        for unit, mass in self.masses(q).items():
            rows = [row for row, *_ in self.units[unit]]
            np.add.at(flows, rows, mass * softmax(self.logits(unit, theta)))
        return flows

    def bound(self, theta, sharp):
        total = 0
        for r, share in self.sizes.items():
            tails = np.array([t for t in self.tails if len(t) == r])
            laws = np.array([self.law(tuple(t), theta) for t in tails])
            distances = np.abs(laws[:, None] - laws).sum(axis=2) / 2
            if sharp:
                distances *= (tails[:, None] != tails).sum(axis=2) == 1
            total += share * r * distances.max()
        return total

    def least_rate(self, p, q=None):
        """The optimum of the fit, by a general optimiser on its dual; and the potentials."""
        masses = self.masses(p if q is None else q)
        heads = {unit: np.array([h for _, h, _ in self.units[unit]]) for unit in masses}
        log_a = {unit: self.logits(unit, np.zeros(self.n)) for unit in masses}

        def dual(theta):
            value, slope = -p @ theta, -p
            for unit, mass in masses.items():
                log_z = np.logaddexp.reduce(logits := log_a[unit] + heads[unit] @ theta)
                value, slope = (
                    value + mass * log_z,
                    slope + mass * np.exp(logits - log_z) @ heads[unit],
                )
            return value, slope

        result = minimize(dual, np.zeros(self.n), jac=True, tol=1e-11)
        return -result.fun, result.x
