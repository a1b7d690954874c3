"""Flows from counts, written out densely and sharing no code with the package."""

from fractions import Fraction

import numpy as np
from scipy.optimize import linprog

import dihypergraph as dh


class Problem:
    """A small random hypergraph of every shape, and the rows of its matrix A by name."""

    def __init__(self, seed, shares=(1,)):
        self.rng = rng = np.random.default_rng(seed)
        n, m = int(rng.integers(2, 9)), int(rng.choice([2, 5, 12, 30]))
        self.H, self.w = dh.DiHypergraph(), rng.choice([0, 0.5, 1, 1, 1, 3, 40], m)
        self.H.add_nodes_from(range(n))
        self.rows = {(side, v): np.zeros(m) for side in ("sent", "received") for v in range(n)}
        for e in range(m):
            sides = [rng.integers(n, size=rng.choice([0, 1, 1, 1, 2, 3])).tolist() for _ in "th"]
            self.H.add_edge(*(sides if rng.random() < 0.8 else sides[:1] * 2), weight=self.w[e])
            for v, side, attrs in self.H.incidences(e):
                attrs["part"] = float(rng.choice(shares))
                self.rows["sent" if side == "tail" else "received", v][e] += attrs["part"]
        self.rows["total", None] = np.ones(m)
        self.rows["known", 0] = 1.0 * (np.arange(m) == 0)
        self.rows["known", frozenset(range(1, m, 2))] = 1.0 * (np.arange(m) % 2)
        used = [name for name in ("sent", "received", "known", "total") if rng.random() < 0.7]
        self.names = [k for k in self.rows if k[0] in used and rng.random() < 0.9] or [
            ("total", None)
        ]
        self.A = np.array([self.rows[name] for name in self.names])
        self.options = {
            "missing": "unknown",
            "member_weight": "part" if any(map(self.H.incidences, range(m))) else None,
        }

    def with_sums(self):
        """Add the row of an attribute, which some hyperedges lack."""
        km = self.rng.choice([0, 0.5, 20, 300], len(self.w))
        km[0] = 7
        self.H.set_edge_attributes({e: value for e, value in enumerate(km) if value}, "km")
        self.names.append(("sums", "km"))
        self.unit = km[km > 0].mean()
        self.A = np.vstack([self.A, km / self.unit])
        return self

    def events(self):
        """Whole-number flows with many zeros, which put the optimum on the boundary."""
        return self.rng.poisson(self.rng.choice([0.4, 1, 5]), len(self.w)) * (self.w > 0)

    def arguments(self, b):
        given = {}
        for (name, label), value in zip(self.names, b.tolist(), strict=True):
            given.setdefault(name, {})[label] = value * (self.unit if name == "sums" else 1)
        return given | ({"total": given["total"][None]} if "total" in given else {})

    def infer(self, b, **options):
        return self.H.infer_flows(**self.arguments(b), **self.options, **options)

    def infer_periods(self, bs, **options):
        parts = [self.arguments(b) for b in bs]
        given = {name: {t: own[name] for t, own in enumerate(parts)} for name in parts[0]}
        return self.H.infer_flows(**given, **self.options, **options)

    def live(self, b):
        return (self.w > 0) & ~self.A[b == 0].any(axis=0)

    def most(self, b, e, sign=1):
        """The most, or the least, flow on e (one or several) that gives b, or else ``None``."""
        limits = [(0, None if w else 0) for w in self.w]
        chosen = np.isin(np.arange(len(self.w)), e)
        result = linprog(-sign * chosen, A_eq=self.A, b_eq=b, bounds=limits)
        return {0: result.x is not None and result.x @ chosen, 2: None, 3: np.inf}[result.status]

    def flows(self, b, relax=0.0, w=None):
        """Find the hyperedges that can be positive by LPs, and then run plain Newton on those."""
        w, live = self.w if w is None else w, self.live(b)
        reached, flows = self.A[:, live].any(axis=1), np.zeros(len(self.w))
        if not reached.any():
            return flows
        reference = w * b[reached].sum() / (self.A[reached] @ (w * live)).sum()
        relax = np.broadcast_to(relax, len(b))[reached]  # it may be given for each row
        if not relax.any():
            live &= [on and self.most(b, e) > 1e-7 for e, on in enumerate(live)]
        A, b, theta = self.A[reached][:, live], b[reached], np.zeros(reached.sum())
        for _ in range(2000):
            f, wanted = reference[live] * np.exp(theta @ A), b * np.exp(-relax * theta)
            if np.abs(A @ f - wanted).sum() < 1e-13 * wanted.sum():
                flows[live] = f
                return flows
            step = np.linalg.lstsq((A * f) @ A.T + np.diag(relax * wanted), wanted - A @ f, 1e-14)[
                0
            ]
            theta += step / max(1, np.abs(step @ A).max(), np.abs(relax * step).max())
        raise AssertionError("the oracle did not converge")

    def is_proof(self, certificate, b):
        """Whether Aᵀu ≤ 0 on the live hyperedges and b·u > 0, in exact arithmetic."""
        u, added = {name: Fraction(value) for name, value in certificate.items()}, []
        for e in np.flatnonzero(self.live(b)).tolist():
            own = sum(c * int(self.rows[k][e]) for k, c in u.items() if k[0] in ("known", "total"))
            for v, side, attrs in self.H.incidences(e):
                own += Fraction(attrs["part"]) * u.get(
                    ("sent" if side == "tail" else "received", v), 0
                )
            added.append(own)
        asked = sum(c * Fraction(b[self.names.index(name)]) for name, c in u.items())
        return max(added, default=0) <= 0 < asked
