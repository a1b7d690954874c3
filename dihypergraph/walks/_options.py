"""The options of a walk, checked one by one and against each other."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any, get_args

from dihypergraph._errors import (
    DiHypergraphError,
    check_choice,
    check_integer,
    check_positive,
    show,
)
from dihypergraph._types import Kind, Method, Objective
from dihypergraph.fitting._solvers import SOLVERS, Solver
from dihypergraph.model.dangling._choice import RULES
from dihypergraph.walks._classes import Walk


@dataclass(kw_only=True)
class Options:
    """The arguments that say which steps a walk may take: those of `random_walk`."""

    weights: Any
    dangling: str
    weight: Hashable

    def __post_init__(self) -> None:
        check_choice("dangling", self.dangling, tuple(RULES))


@dataclass(kw_only=True)
class FitOptions(Options):
    """The arguments of `broadcast_merw`, `merge_merw` and `merw`, with defaults filled in."""

    kind: Kind
    p: Any
    objective: Any
    relax: float | None
    source: Any
    method: Method
    tol: float
    max_iter: Any
    warm_start: Walk | None
    progress: bool

    def __post_init__(self) -> None:
        super().__post_init__()
        check_choice("objective", self.objective, (None, *get_args(Objective)))
        check_choice("method", self.method, tuple(SOLVERS))
        self.tol = check_positive("tol", self.tol)
        if self.relax is not None:
            self.relax = check_positive("relax", self.relax)
        if self.max_iter is None:
            self.max_iter = self.solver.max_iter
        self.max_iter = check_integer("max_iter", self.max_iter)
        warm = self.warm_start
        if warm is not None and not (isinstance(warm, Walk) and warm.fit):
            what = "a random_walk" if isinstance(warm, Walk) else show(warm)
            raise DiHypergraphError(f"warm_start must be an earlier fitted walk, not {what}.")
        self._check_combinations()
        if self.objective is None:
            self.objective = "kernel" if self.kind == "merge" and self.relax is None else "rate"

    @property
    def solver(self) -> Solver:
        """The solver that ``method`` names."""
        return SOLVERS[self.method]

    def _check_combinations(self) -> None:
        if self.p is None and self.kind != "broadcast":
            raise DiHypergraphError(
                "p=None works with broadcast_merw only. Give a distribution, such as 'uniform', "
                "or use H.random_walk() for the unfitted walk."
            )
        method = f"method={self.method!r}"
        if self.solver.broadcasting_only and self.kind != "broadcast":
            others = " or ".join(
                repr(name) for name, s in SOLVERS.items() if not s.broadcasting_only
            )
            raise DiHypergraphError(f"{method} works with broadcast_merw only. Use {others}.")
        given = {
            "relax": self.relax is not None,
            "source": self.source is not None,
            "p=None": self.p is None,
            "objective='kernel'": self.objective == "kernel",
            method: True,
        }
        for one, refused in {**_CLASHES, method: self.solver.refuses}.items():
            for other in refused:
                if given[one] and given[other]:
                    raise DiHypergraphError(f"{one} and {other} do not combine. Drop one of them.")


_CLASHES: dict[str, tuple[str, ...]] = {
    "relax": ("source", "p=None", "objective='kernel'"),
    "p=None": ("source", "objective='kernel'"),
}
