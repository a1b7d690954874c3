"""Small nonlinear walks, and their maps written out without the package's help."""

from fractions import Fraction
from itertools import combinations, combinations_with_replacement
from math import comb

import numpy as np

import dihypergraph as dh
from tests.problems import build


def voters(chances):
    """Tails of zeros and ones, where k zeros give a zero with ``chances[k]``."""
    tails = combinations_with_replacement([0, 1], len(chances) - 1)
    edges = [(t, [v], abs(v - chances[t.count(0)])) for t in tails for v in (0, 1)]
    return build(2, edges).random_walk()


def voters_map(chances):
    """The share of zeros after a step of `voters`, in exact arithmetic."""
    r = len(chances) - 1
    return lambda x: sum(
        comb(r, k) * x**k * (1 - x) ** (r - k) * Fraction(c) for k, c in enumerate(chances)
    )


def majority(loyalty):
    """The majority of three wins with this chance. Past 5/6 there are two attractors."""
    return [1 - loyalty, 1 - loyalty, loyalty, loyalty]


def any_walk(seed):
    """A random walk over all the rules, sizes and options. Some herd, and some rotate."""
    rng = np.random.default_rng(seed)
    n, density = int(rng.integers(2, 6)), rng.choice([0.3, 0.7, 1])
    repeats, herd, turn = rng.random() < 0.6, rng.choice([0, 0, 3, 30]), int(rng.random() < 0.3)
    largest = int(rng.integers(2, 5 if repeats else min(n, 3) + 1))
    H = build(n, [])
    for r in sorted({largest, *rng.integers(1, largest + 1, 2).tolist()}, reverse=True):
        for tail in (combinations_with_replacement if repeats else combinations)(range(n), r):
            if rng.random() < density or not H.number_of_edges():
                for _ in range(rng.integers(1, 3)):
                    head = dict(zip(rng.integers(n, size=2).tolist(), rng.random(2), strict=True))
                    H.add_edge(tail, head, weight=rng.lognormal())
                H.add_edge(tail, (max(tail, key=tail.count) + turn) % n, weight=herd)
    rule = str(rng.choice(["restart", "restart", "backoff", "stay", "target"]))
    options = {"dangling": rule, "member_weight": rng.choice([None, "weight"])}
    if rule in ("restart", "backoff") and rng.random() < 0.6:
        options["teleport"] = float(rng.choice([0.02, 0.3]))
        options["personalization"] = rng.dirichlet(np.ones(n))
    if rng.random() < 0.3:
        shapes = sorted({(len(H.tail(e)), len(H.head(e))) for e, w in H.edges(data="weight") if w})
        options["weights"] = dict(zip(shapes, rng.random(len(shapes)), strict=True))
    if rule == "target" or rng.random() < 0.4:
        try:
            return H.merw(rng.uniform(0.5, 1.5, n), **options)
        except (dh.InfeasibleError, dh.ConvergenceError):
            options["dangling"] = "restart"
    return H.random_walk(**options)


def many_steps(walk):
    """F for many distributions at once, from the law of each tail."""
    n, laws = len(walk.nodes), []
    for r, share in walk._state.kernel.contexts.size_weights.items():
        tails, orderings = np.unique(
            np.sort(list(np.ndindex(*[n] * r))), axis=0, return_counts=True
        )
        rows = np.array([walk.transition(tail) for tail in tails.tolist()])
        laws.append((tails, share * orderings[:, None] * rows))

    def step(q):
        result = sum(q[:, tails].prod(axis=2) @ rows for tails, rows in laws)
        return result / result.sum(axis=1, keepdims=True)

    return step


def spread_starts(n, number=60):
    """The corners, the middles of the edges, and random distributions."""
    middles = [(a + b) / 2 for a, b in combinations(np.eye(n), 2)]
    return np.vstack([np.eye(n), *middles, np.random.default_rng(0).dirichlet([0.3] * n, number)])
