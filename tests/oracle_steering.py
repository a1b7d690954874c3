"""Awkward problems of steering, judged on dense arrays that share no code with the package.

python -m tests.oracle_steering FIRST COUNT
"""

import sys
import time
import warnings
from collections import Counter

import numpy as np
from scipy.special import logsumexp

import dihypergraph as dh


class DenseChoices:
    """Every choice of a linear walk: its node, its chance, its head as a row, and its label."""

    def __init__(self, H, walk, options):
        n, rows = len(H), []
        for label, chance in walk.probabilities.items():
            by_member = options.get("pivot") == "any"
            key = label[1] if by_member else label
            node, head = label[0] if by_member else H.tail(key)[0], np.zeros(n)
            for v, side, attrs in H.incidences(key):
                if side == "head" and (v != node or options.get("self_loops", True)):
                    head[v] += attrs.get("weight", 1) if options.get("member_weight") else 1
            if chance:
                rows.append((node, chance, head / head.sum(), label))
        for node in range(n):
            own = [row[1] for row in rows if row[0] == node]
            if not own and options.get("dangling") == "stay":
                rows.append((node, 1.0, np.eye(n)[node], None))
            elif not own or options.get("teleport"):
                jumps = (1 - sum(own)) * walk.restart
                rows += [(node, jumps[j], np.eye(n)[j], None) for j in np.flatnonzero(jumps)]
        nodes, chances, heads, self.labels = zip(*rows, strict=True)
        self.nodes, self.chances, self.heads = map(np.array, (nodes, chances, heads))
        self.owned = self.nodes == np.arange(n)[:, None]

    def scores(self, values):
        dead = np.isneginf(values)
        return np.where(
            self.heads[:, dead].any(axis=1), -np.inf, self.heads @ np.where(dead, 0, values)
        )

    def tilted(self, theta, steps):
        """The chances of each step under the last values ``theta``."""
        values, found = theta, []
        for _ in range(steps):
            logs = np.log(self.chances) + self.scores(values)
            values = logsumexp(np.where(self.owned, logs, -np.inf), axis=1)
            found.append(np.exp(logs - np.where(np.isneginf(values), 0, values)[self.nodes]))
        return found[::-1]

    def forward(self, start, chances):
        """The distributions under these chances, and their cost in nats."""
        path, cost = [start], 0.0
        for x in chances:
            flows = path[-1][self.nodes] * x
            path.append(flows @ self.heads)
            cost += flows[flows > 0] @ np.log(x[flows > 0] / self.chances[flows > 0])
        return np.array(path), cost

    def capacity(self, start, u, steps):
        """The highest mean of ``u`` that any choices deliver."""
        values = u.astype(np.longdouble)
        for _ in range(steps):
            values = np.where(self.owned, self.scores(values), -np.inf).max(axis=1)
        return start[start > 0] @ values[start > 0]


def awkward_walk(rng, most=12):
    """A small linear walk under random options, with its hypergraph and those options."""
    n, options = int(rng.integers(2, most + 1)), {}
    H = dh.DiHypergraph()
    H.add_nodes_from(range(n))
    if rng.random() < 0.4:
        options["pivot"] = "any"
    if rng.random() < 0.3:
        options["self_loops"] = False
    if rng.random() < 0.4:
        options["member_weight"] = "weight"
    spread = rng.choice([0, 1, 4])
    H.add_edge(0, {1: 1.0})
    for _ in range(rng.integers(n, 5 * n)):
        members = rng.integers(n, size=rng.choice([1, 1, 2, 3, 6])).tolist()
        head = {v: rng.lognormal() * (rng.random() < 0.9) for v in members} | {members[0]: 1.0}
        tail = rng.integers(n, size=rng.integers(1, 4) if "pivot" in options else 1).tolist()
        if "pivot" in options and rng.random() < 0.5:
            tail = members
        H.add_edge(tail, head, weight=rng.lognormal(0, spread) * (rng.random() < 0.95))
    options["dangling"] = str(rng.choice(["restart", "stay", "backoff", "target", "error"]))
    if options["dangling"] == "error" or (options["dangling"] == "restart" and rng.random() < 0.5):
        options["teleport"] = float(rng.choice([1e-6, 0.01, 0.3]))
    with warnings.catch_warnings(action="ignore", category=dh.DiHypergraphWarning):
        if options["dangling"] == "target":
            try:
                return H, H.broadcast_merw(rng.uniform(1, 2, n), relax=1, **options), options
            except dh.DiHypergraphError:
                options["dangling"] = "restart"
        if "teleport" in options and rng.random() < 0.4:
            options["personalization"] = sparse_law(rng, n)
        return H, H.random_walk(**options), options


def sparse_law(rng, n):
    law = rng.lognormal(0, rng.choice([0.3, 1, 5]), n) * (rng.random(n) < rng.choice([0.3, 0.8, 1]))
    law[rng.integers(n)] += not law.any()
    return law / law.sum()


def judge(seed, most_steps=500):
    """Steer one problem, check the plan or the certificate, and say which it was."""
    rng = np.random.default_rng(seed)
    H, walk, options = awkward_walk(rng)
    n, dense = len(H), DenseChoices(H, walk, options)
    steps = min(int(rng.choice([0, 1, 2, 3, 5, 10, 30, 100, 500], p=_STEPS)), most_steps)
    start, target = sparse_law(rng, n), sparse_law(rng, n)
    if rng.random() < 0.6:  # the end of some plan: within reach, but at times only just
        theta = rng.normal(0, rng.choice([1, 5, 30]), n)
        target = dense.forward(start, dense.tilted(theta, steps))[0][-1]
        if rng.random() < 0.3:  # and then a little to either side
            target = target * (1 + rng.normal(0, rng.choice([1e-2, 1e-5]), n))
        target = target / target.sum()
    labels, groups = np.arange(n), None
    if rng.random() < 0.25:
        labels = np.unique(rng.integers(3, size=n), return_inverse=True)[1]
        groups, target = dict(enumerate(labels.tolist())), np.bincount(labels, target)
    try:
        plan = walk.steer(start, dict(enumerate(target)), steps, groups=groups)
    except dh.InfeasibleError as error:
        u = np.array(list(error.certificate.values()))
        by_group = np.array([u[labels == g][0] for g in range(len(target))])
        assert (u == by_group[labels]).all()
        most = dense.capacity(start, np.where(target[labels] > 0, u, -np.inf), steps)
        assert target.astype(np.longdouble) @ by_group > most
        return "out of reach"
    # A plan is optimal if it meets the target, and tilts the walk by some θ that is fixed by group.
    theta = plan.fit.potentials
    assert all(len(set(theta[labels == g])) == 1 for g in labels)
    chances = dense.tilted(theta, steps)
    path, cost = dense.forward(start, chances)
    assert np.abs(np.bincount(labels, path[-1]) - target).sum() < 1e-8
    assert np.abs(path - plan.distributions).max() < 1e-8
    assert abs(cost - plan.divergence) < 1e-7 * (1 + cost)
    for t in {0, steps // 2, steps - 1} if steps else ():
        found = plan.probabilities(t)
        pairs = [pair for pair in zip(dense.labels, chances[t], strict=True) if pair[0] is not None]
        assert max(abs(found[label] - chance) for label, chance in pairs) < 1e-7
        assert abs(sum(plan.edge_flows(t).values()) - plan.coverage[t]) < 1e-9
    return "solved"


_STEPS = 0.02, 0.15, 0.18, 0.15, 0.15, 0.15, 0.12, 0.05, 0.03

if __name__ == "__main__":
    first, number = map(int, sys.argv[1:])
    tally, longest = Counter(), (0, None)
    for seed in range(first, first + number):
        began = time.perf_counter()
        try:
            tally[judge(seed)] += 1
        except (AssertionError, dh.ConvergenceError) as error:
            tally["wrong" if isinstance(error, AssertionError) else "unconverged"] += 1
            print(f"seed {seed}: {error!r}", flush=True)
        longest = max(longest, (time.perf_counter() - began, seed))
    print(dict(tally), f"longest: {longest[0]:.1f} s, seed {longest[1]}")
    sys.exit(tally["wrong"] + tally["unconverged"] > 0)
