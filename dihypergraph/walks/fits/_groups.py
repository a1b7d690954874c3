"""The fit that gives each group of nodes its share, and leaves the rest of p free."""

from __future__ import annotations

from collections.abc import Hashable
from itertools import islice
from typing import Any

import numpy as np

from dihypergraph._errors import DiHypergraphError, count, show, show_some, warn
from dihypergraph._types import Array
from dihypergraph.analysis._orbits import orbit
from dihypergraph.core._edge_table import Table
from dihypergraph.core._interface import attributes_of
from dihypergraph.core._parse import as_number, is_group, is_missing, set_numbers
from dihypergraph.core._queries import Readable
from dihypergraph.model._reference import Reference
from dihypergraph.solver._fit import Monitor
from dihypergraph.walk_problems._group_iteration import iterate_groups
from dihypergraph.walk_problems._problem import Problem, Solution
from dihypergraph.walk_problems._stages import multipliers
from dihypergraph.walk_problems._stationary_dual import Shares, StationaryDual
from dihypergraph.walks._options import FitOptions
from dihypergraph.walks._refusals import JUMPS
from dihypergraph.walks._state import WalkState
from dihypergraph.walks.fits._kind import FitKind

_GUESS_STEPS = 10  # of the unfitted walk: enough to put each node's share on the right scale
_NEAR = 1e-3  # an error from which the iteration is a better start than the reference
_FED, _LARGE_SHARE = 10.0, 0.1  # a node that gets so many times its usual share, and this much
_STARVED = 1e-6  # of its usual share


class GroupFit(FitKind):
    """The walk and its stationary distribution π together minimise the rate."""

    name = option = "groups"

    @staticmethod
    def is_asked(options: FitOptions) -> bool:
        """``groups`` asks for it."""
        return options.groups is not None

    def check_options(self) -> None:
        """Without teleports, some shares are out of reach, and nothing would prove it."""
        super().check_options()
        if not self.options.teleport:
            raise DiHypergraphError(f"groups needs jumps, to reach any shares. Give {JUMPS} too.")

    def read(self, H: Readable, table: Table) -> None:
        """Here p goes by group."""
        self._shares = as_shares(H, table, self.options.groups, self.options.p)
        self.groups = len(self._shares.shares)

    def solve(self, reference: Reference, theta: Array | None, monitor: Monitor) -> Solution:
        """Try the quick iteration, and else minimise one `StationaryDual` after another."""
        problem = Problem.by_node(reference, self.reference_logs(reference))
        plain = next(islice(orbit(reference.kernel(), reference.landing), _GUESS_STEPS, None))
        self._rescaled = np.exp(self._shares.log_scaled(np.log(plain)))
        log_pi = self._shares.log_scaled(np.log(self._guess(reference)))
        with problem.blocks.threads():
            dual = StationaryDual(problem.blocks, log_pi, 1.0, self._shares)
            point, error = iterate_groups(dual, theta, monitor)
            if error > monitor.tol:
                if error < _NEAR:
                    dual, theta = (
                        StationaryDual(problem.blocks, np.log(point.scale), 1.0, self._shares),
                        point.theta,
                    )
                point = multipliers(dual, theta, monitor)
            return problem.solution(point, point.wanted)

    def _guess(self, reference: Reference) -> Array:
        """A start for π: an earlier walk's, or roughly the reference's own."""
        walk, nodes = self.options.warm_start, reference.rule.contexts.moves.table.nodes
        if walk is not None and walk.nodes == nodes and walk.p.all():
            return walk.p
        return self._rescaled

    def finish(self, state: WalkState) -> WalkState:
        """Warn if the cheapest way to the shares is to starve some nodes, or to feed one."""
        p, plain = state.p, self._rescaled
        is_fed = (p > _FED * plain) & (p > _LARGE_SHARE)
        if is_fed.any() or (p < _STARVED * plain).any():
            at = (p * is_fed).argmax() if is_fed.any() else (p / plain).argmin()
            warn(
                f"To meet these shares at the least change, node {show(state.table.nodes[at])} "
                f"gets {p[at]:.2g} of the time, where PageRank rescaled within each group gives "
                f"about {plain[at]:.2g}. To keep the ranking within groups, rescale H.pagerank() "
                "so, and give that as a whole p, without groups."
            )
        return state

    @staticmethod
    def describe_p(state: WalkState) -> str:
        """The number of groups."""
        return f"free, but for the shares of {count(state.groups or 0, 'group')}"

    @staticmethod
    def explain(state: WalkState) -> str:
        """The number of groups."""
        groups = count(state.groups or 0, "group")
        return f"Each of {groups} holds its share, and the rest of p is free."


def as_shares(H: Readable, table: Table, groups: Any, p: Any) -> Shares:
    """``groups`` is a node attribute, a mapping to labels or a list of sets. ``p`` is by label."""
    numbers: dict[Hashable, int] = {}
    if isinstance(groups, list | tuple) and groups and all(map(is_group, groups)):
        groups = set_numbers("groups", groups, 0)
        if is_group(p) and not hasattr(p, "items"):  # a list of shares goes by position too
            p = dict(enumerate(p))
    try:
        labels = np.array([numbers.setdefault(g, len(numbers)) for g in _labels(H, table, groups)])
    except TypeError:
        raise DiHypergraphError(
            "A node's group must be one label, such as a string, and not a list or a set."
        ) from None
    if isinstance(p, str) and p == "uniform":
        return Shares(labels, np.full(len(numbers), 1 / len(numbers)))
    present = f"The groups are {show_some(numbers, 12)}."
    if not hasattr(p, "items"):
        raise DiHypergraphError(
            f"With groups, p must be 'uniform' or a mapping from label to share, not {show(p)}. "
            f"{present}"
        )
    given = dict(p.items())
    if unknown := [label for label in given if label not in numbers]:
        raise DiHypergraphError(f"p names {show_some(unknown)}, which no node is in. {present}")
    shares = np.array([as_number(given.get(label)) for label in numbers])
    if bad := [
        label for label, share in zip(numbers, shares, strict=True) if not 0 < share < np.inf
    ]:
        raise DiHypergraphError(
            f"p has no positive share for the group {show_some(bad)}. Give every group one."
        )
    shares /= shares.max()
    return Shares(labels, shares / shares.sum())


def _labels(H: Readable, table: Table, groups: Any) -> list[Any]:
    if hasattr(groups, "items"):
        given = dict(groups.items())
        if unknown := [node for node in given if not table.has_node(node)]:
            raise DiHypergraphError(
                f"groups names {show_some(unknown)}, which the hypergraph lacks. It must map each "
                "node to its label, and name no other."
            )
    elif isinstance(groups, Hashable):
        given = {node: attrs.get(groups) for node, attrs in attributes_of(H).nodes.items()}
    else:
        raise DiHypergraphError(
            f"groups must name a node attribute, map each node to a label, or list sets of nodes; "
            f"not {show(groups)}."
        )
    labels = list(map(given.get, table.nodes))
    if missing := [v for v, label in zip(table.nodes, labels, strict=True) if is_missing(label)]:
        raise DiHypergraphError(
            f"groups={show(groups)} gives no label to {count(len(missing), 'node')}: "
            f"{show_some(missing)}. Give every node one, such as 'other'."
        )
    return labels
