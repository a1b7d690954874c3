"""The model written out densely over every ordered tail, sharing no code with the package."""

from collections import Counter, defaultdict
from itertools import product

import numpy as np
from scipy.optimize import linprog
from scipy.special import rel_entr


def shares(members, n):
    return np.bincount(members, minlength=n) / len(members)


class Dense:
    """``edges`` are (tail, head, weight) over nodes 0..n-1; ``layers`` go by shape."""

    def __init__(self, n, edges, layers=None, dangling="restart"):
        self.n, self.edges, self.dangling = n, edges, dangling
        self.by_tail = defaultdict(list)
        totals, cells = Counter(), Counter()
        for e, (tail, head, weight) in enumerate(edges):
            self.by_tail[tuple(sorted(tail))].append(e)
            totals[len(tail), len(head)] += weight
            cells[tuple(sorted(tail)), len(head)] += weight
        self.size_weights = Counter()
        for (r, _), share in (layers or totals).items():
            self.size_weights[r] += share / sum((layers or totals).values())
        self.a = np.array(
            [
                w * layers[len(t), len(h)] / cells[tuple(sorted(t)), len(h)] if layers else w
                for t, h, w in edges
            ],
            float,
        )
        for members in self.by_tail.values():
            self.a[members] /= self.a[members].sum()
        self.h = np.array([shares(head, n) for _, head, _ in edges])
        self.tails = [t for r in self.size_weights for t in product(range(n), repeat=r)]

    def chance(self, tail, q):
        return self.size_weights[len(tail)] * np.prod(np.asarray(q)[list(tail)])

    def law(self, tail, x, jump):
        members = self.by_tail.get(tuple(sorted(tail)))
        if members:
            return x[members] @ self.h[members]
        return shares(tail, self.n) if self.dangling == "stay" else jump

    def step(self, x, jump, q):
        return sum(self.chance(t, q) * self.law(t, x, jump) for t in self.tails)

    def kernel(self, x, jump, q):
        P = np.zeros((self.n, self.n))
        for t in self.tails:
            others = np.prod(np.asarray(q)[list(t[1:])])
            P[t[0]] += self.size_weights[len(t)] * others * self.law(t, x, jump)
        return P

    def bound(self, x, jump, sharp):
        total = 0
        for r, share in self.size_weights.items():
            tails = np.array([t for t in self.tails if len(t) == r])
            laws = np.array([self.law(tuple(t), x, jump) for t in tails])
            distances = np.abs(laws[:, None] - laws).sum(axis=2) / 2
            if sharp:
                distances *= (tails[:, None] != tails).sum(axis=2) == 1
            total += share * r * distances.max()
        return total

    def _program(self, p, q, objective):
        """Costs, references and linear constraints on x followed by the restart law."""
        mass, tau = np.zeros(len(self.edges)), np.ones(len(self.edges))
        fixed, lost = np.zeros(self.n), 0.0
        for t in self.tails:
            if members := self.by_tail.get(tuple(sorted(t))):
                mass[members] += self.chance(t, q)
                tau[members] = np.prod(q[list(t)]) if objective == "kernel" else 1
            elif self.dangling == "restart":
                lost += self.chance(t, q)
            else:
                fixed += self.chance(t, q) * self.law(t, None, p)
        groups, h, a = list(self.by_tail.values()), self.h, self.a
        if lost:
            first = [members[0] for members in groups]
            tau = np.r_[tau, [np.average(tau[first], weights=mass[first])] * self.n]
            groups.append(list(range(len(a), len(a) + self.n)))
            mass, h, a = np.r_[mass, [lost] * self.n], np.vstack([h, np.eye(self.n)]), np.r_[a, p]
        sums = np.array([np.isin(range(len(a)), members) for members in groups], float)
        return mass / tau, a, np.vstack([sums, h.T * mass]), np.r_[[1] * len(groups), p - fixed]

    def slack(self, p, q=None):
        """The largest least probability of a feasible walk, and that walk; None if infeasible."""
        _, a, A, b = self._program(p, p if q is None else q, "rate")
        k = len(a)
        result = linprog(
            np.r_[np.zeros(k), -1],
            A_ub=np.c_[-np.eye(k), np.ones(k)],
            b_ub=np.zeros(k),
            A_eq=np.c_[A, np.zeros(len(A))],
            b_eq=b,
        )
        return (result.x[-1], result.x[:-1]) if result.status == 0 else (None, None)

    def fit(self, p, objective, q=None):
        """x by Newton's method on the primal problem, and whether it got to the optimum.

        It creeps where the optimum has tiny probabilities, but its point stays feasible.
        """
        cost, a, A, b = self._program(p, p if q is None else q, objective)
        x = self.slack(p, q)[1]
        for _ in range(300):
            root = np.sqrt(x / cost)
            descent = -root * cost * np.log(x / a)
            B = A * root
            step = root * (descent + np.linalg.lstsq(B, b - A @ x - B @ descent, rcond=1e-12)[0])
            x = x + step / max(1, 2 * np.max(-step / x))
            if converged := np.abs(step / x).max() < 1e-7:
                break
        return x, converged

    def cost(self, x, p, objective, q=None):
        """The objective at x, which is followed by the restart law if there is one."""
        cost, a, _, _ = self._program(p, p if q is None else q, objective)
        return cost @ rel_entr(x, a)
