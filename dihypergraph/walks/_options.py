"""The options of a fit, checked one by one and against each other."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from dihypergraph._errors import (
    DiHypergraphError,
    check_choice,
    check_integer,
    check_positive,
    show,
)
from dihypergraph.walks._walk import Walk

DANGLING_RULES = ("error", "restart", "target", "stay")


@dataclass
class Options:
    """The arguments of `broadcast_merw`, `merge_merw` and `merw`, with defaults filled in."""

    kind: str
    p: Any
    weights: Any
    objective: Any
    dangling: str
    weight: Any
    relax: float | None
    source: Any
    method: str
    tol: float
    max_iter: Any
    warm_start: Walk | None
    progress: bool

    def __post_init__(self) -> None:
        check_choice("objective", self.objective, (None, "rate", "kernel"))
        check_choice("dangling", self.dangling, DANGLING_RULES)
        check_choice("method", self.method, ("newton", "sinkhorn", "algorithm1"))
        self.tol = check_positive("tol", self.tol)
        if self.relax is not None:
            self.relax = check_positive("relax", self.relax)
        if self.max_iter is None:
            self.max_iter = 500 if self.method == "newton" else 10_000
        self.max_iter = check_integer("max_iter", self.max_iter)
        warm = self.warm_start
        if warm is not None and not (isinstance(warm, Walk) and warm.fit):
            what = "a random_walk" if isinstance(warm, Walk) else show(warm)
            raise DiHypergraphError(f"warm_start must be an earlier fitted walk, not {what}.")
        self._check_combinations()
        if self.objective is None:
            self.objective = "kernel" if self.kind == "merge" and self.relax is None else "rate"

    def _check_combinations(self) -> None:
        if self.p is None and self.kind != "broadcast":
            raise DiHypergraphError(
                "p=None works with broadcast_merw only. Give a distribution, such as 'uniform', "
                "or use H.random_walk() for the unfitted walk."
            )
        if self.method == "algorithm1" and self.kind != "broadcast":
            raise DiHypergraphError(
                "method='algorithm1' works with broadcast_merw only. Use 'sinkhorn' or 'newton'."
            )
        given = {
            "relax": self.relax is not None,
            "source": self.source is not None,
            "p=None": self.p is None,
            "objective='kernel'": self.objective == "kernel",
            "method='sinkhorn'": self.method == "sinkhorn",
            "method='algorithm1'": self.method == "algorithm1",
        }
        clashes = [(one, other) for one in ("relax", "p=None") for other in given if one != other]
        for one, other in [*clashes, ("method='algorithm1'", "objective='kernel'")]:
            if given[one] and given[other]:
                raise DiHypergraphError(f"{one} and {other} do not combine. Drop one of them.")
