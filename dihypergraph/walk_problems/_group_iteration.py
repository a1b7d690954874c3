"""Group shares by one fixed-point iteration on θ, π and the groups' multipliers η together.

With y = π P(θ), one round is

    η_g ← η_g + log(share_g / Σ_{i in g} y_i)       raise the groups that receive too little
    θ_i ← log Z_i(θ) + η of i's group               the condition for the optimum
    π_i ← y_i exp(the change in θ_i)                scaled to sum to 1

and Anderson's method accelerates it. Nothing proves that it converges. Where it does not, the
method of multipliers takes over. Both stop by the same test.
"""

from __future__ import annotations

import numpy as np

from dihypergraph._types import Array
from dihypergraph.numerics._anderson import Anderson
from dihypergraph.numerics._floats import LOG_TINY, TINY, log_sum
from dihypergraph.numerics._linalg import dot
from dihypergraph.solver._fit import Monitor
from dihypergraph.walk_problems._blocks import WalkPoint
from dihypergraph.walk_problems._stationary_dual import StationaryDual

_MEMORY = 12
_PATIENCE = 80  # rounds in a row that may fail to halve the error


def iterate_groups(
    dual: StationaryDual, theta: Array | None, monitor: Monitor
) -> tuple[WalkPoint, float]:
    """The best point that the iteration finds, whose ``wanted`` is π, and its error."""
    blocks, groups, n = dual.blocks, dual.groups, dual.blocks.n

    underflow = np.full(n, np.exp(LOG_TINY))  # a share below this cannot be told from 0

    def evaluate(theta: Array, log_pi: Array) -> tuple[WalkPoint, Array, float]:
        softmaxes, pi = blocks.softmaxes(theta), np.maximum(np.exp(log_pi), TINY)
        mass, y = blocks.deliver(softmaxes, blocks.padded(pi))
        point = WalkPoint(
            theta=theta, softmaxes=softmaxes, mass=mass, received=y, wanted=pi, noise=underflow
        )
        gains = blocks.gains(softmaxes, theta)
        means = np.bincount(groups.labels, pi * gains) / (held := np.bincount(groups.labels, pi))
        uneven = point.measure(pi * (gains - means[groups.labels]))
        return point, gains, max(point.error, uneven, np.abs(held / groups.shares - 1).max())

    best = np.zeros(n) if theta is None else theta, dual.log_p
    state = np.concatenate([*best, np.zeros(len(groups.shares))])
    mixer, least, mark, idle = Anderson(_MEMORY, len(state)), np.inf, np.inf, 0
    with np.errstate(all="ignore"):  # a round that goes wrong ends the iteration
        while idle < _PATIENCE and len(monitor.history) <= monitor.max_iter // 2:
            theta, log_pi, eta = state[:n], state[n : 2 * n], state[2 * n :]
            log_pi -= log_sum(log_pi)
            point, gains, error = evaluate(theta, log_pi)
            if error < least:
                best, least = (theta, log_pi), error
            monitor.record(least)
            if error <= monitor.tol / 3:  # with room for the last scaling to the shares
                break
            mark, idle = (error, 0) if error < mark / 2 else (mark, idle + 1)
            y = np.maximum(point.received, TINY)
            eta = eta + np.log(groups.shares / np.bincount(groups.labels, y))
            step = gains + eta[groups.labels]
            drift = dot(point.wanted, step)  # log μ, which would move θ and η along for ever
            logs = np.log(y) + step
            image = np.concatenate([theta + step - drift, logs - log_sum(logs), eta - drift])
            if not np.isfinite(image).all():
                break
            state = mixer.next(image, image - state).copy()
    point, _, error = evaluate(best[0], groups.log_scaled(best[1]))
    monitor.history[-1] = error
    return point, error
