"""What a walk is made of, and the attributes that show it."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any

import numpy as np

from dihypergraph._errors import DiHypergraphError
from dihypergraph.core._parse import as_numbers
from dihypergraph.core._ragged import Array
from dihypergraph.core._table import Node, Table
from dihypergraph.core._vectors import as_distribution
from dihypergraph.walks._chain import Chain
from dihypergraph.walks._fixed_points import find_fixed_point
from dihypergraph.walks._kernel import Kernel
from dihypergraph.walks._results import EdgeValues, Fit, read_only


@dataclass(eq=False, repr=False)
class WalkState:
    """An immutable snapshot: later edits of the hypergraph do not reach it."""

    _table: Table  # with the weights that were used
    _kernel: Kernel
    _dangling: str
    _weights: dict[Any, float] | None
    _target: Array | None = None
    _source: Array | None = None
    _fit: Fit | None = None
    _known_p: Array | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), tuple(getattr(self, field.name) for field in fields(self))

    def __setattr__(self, name: str, value: object) -> None:
        if not name.startswith("_"):
            raise AttributeError(
                f"A walk cannot be changed. Fit another instead of setting {name}."
            )
        super().__setattr__(name, value)

    @cached_property
    def _chain(self) -> Chain:
        return Chain(self._kernel)

    @cached_property
    def _p(self) -> Array:
        if self._known_p is not None:
            return self._known_p
        start = self._distribution("start", None) if self._target is None else self._target
        if self._kernel.contexts.is_linear:
            return self._chain.limit(start)
        return find_fixed_point(self._kernel, start, newton_first=self._target is not None)

    def _distribution(self, name: str, value: Any) -> Array:
        return as_distribution(self._table, name, value)

    def _by_key(self, values: Array) -> EdgeValues:
        """Label values that are in the order of the contexts; other hyperedges get 0."""
        result = np.zeros(len(self._table))
        result[self._kernel.contexts.edges.items] = values
        return EdgeValues(self._table, result)

    @cached_property
    def _probabilities(self) -> EdgeValues:
        return self._by_key(self._kernel.x)

    @property
    def nodes(self) -> tuple[Node, ...]:
        """The nodes, in the order of every vector.

        Examples
        --------
        >>> import dihypergraph as dh
        >>> dh.DiHypergraph([(938, 492), (492, 938)]).random_walk().nodes
        (938, 492)
        """
        return self._table.nodes

    @property
    def p(self) -> Array:
        """The stationary distribution.

        It is `target`, except under ``relax``, ``source``, ``p=None`` and ``random_walk``, where it
        is solved for, starting from the target or else from the uniform distribution.

        Examples
        --------
        >>> import dihypergraph as dh
        >>> dh.DiHypergraph([(0, 1), (1, 0), (1, 1)]).random_walk().p.round(3)
        array([0.333, 0.667])
        """
        return read_only(self._p)

    @property
    def target(self) -> Array | None:
        """The distribution that was asked for, scaled to sum to 1, or ``None``.

        Examples
        --------
        >>> import dihypergraph as dh
        >>> dh.DiHypergraph([(0, 1), (1, 0), (1, 1)]).broadcast_merw([1, 3]).target
        array([0.25, 0.75])
        """
        return None if self._target is None else read_only(self._target)

    @property
    def weights(self) -> dict[Any, float] | None:
        """The layer weights, scaled to sum to 1, or ``None`` unless they were given.

        Examples
        --------
        >>> import dihypergraph as dh
        >>> dh.DiHypergraph([(0, 1), (1, [0, 1])]).random_walk([1, 3]).weights
        {2: 0.25, 3: 0.75}
        """
        return None if self._weights is None else dict(self._weights)

    @property
    def coverage(self) -> float:
        """Z(p), the share of the stationary walk's steps that follow a hyperedge.

        The rest follow the dangling rule.

        Examples
        --------
        >>> import dihypergraph as dh
        >>> H = dh.DiHypergraph([([0, 1], 0), ([0, 1], 1)])
        >>> round(H.merge_merw("uniform").coverage, 6)
        0.5
        """
        contexts = self._kernel.contexts
        return min(float(contexts.mass(self._p).sum()), 1.0) if contexts.dangling_counts else 1.0

    @property
    def restart(self) -> Array | None:
        """The law that dangling tails jump to; ``None`` if there are none, or if they stay.

        Examples
        --------
        >>> import dihypergraph as dh
        >>> dh.DiHypergraph([([0, 1], 0)]).random_walk().restart
        array([0.5, 0.5])
        """
        return None if self._kernel.jump is None else read_only(self._kernel.jump)

    @property
    def probabilities(self) -> Mapping[Hashable, float]:
        """x_e, the probability of each hyperedge given its tail, by key.

        ``numpy.asarray`` gives the values in the order of ``H.edges``.

        Examples
        --------
        >>> import dihypergraph as dh
        >>> dh.DiHypergraph([(0, 1), (1, 0), (1, 1)]).broadcast_merw([1, 4]).probabilities
        {0: 1, 1: 0.25, 2: 0.75}
        """
        return self._probabilities

    @property
    def fit(self) -> Fit | None:
        """How the fit went, as a `Fit`; ``None`` for ``random_walk``.

        Examples
        --------
        >>> import dihypergraph as dh
        >>> round(dh.DiHypergraph([(0, 1), (1, 0), (1, 1)]).broadcast_merw().fit.eigenvalue, 6)
        1.618034
        """
        return self._fit

    def as_dict(self, vector: Any) -> dict[Node, float]:
        """Label a vector that is in the order of `nodes`.

        Examples
        --------
        >>> import dihypergraph as dh
        >>> walk = dh.DiHypergraph([("a", "b"), ("b", "a")]).random_walk()
        >>> walk.as_dict(walk.p)
        {'a': 0.5, 'b': 0.5}
        """
        values = as_numbers(vector)
        if values.shape != (self._table.n,):
            raise DiHypergraphError(
                f"The vector has shape {values.shape}. Give one number for each of the "
                f"{self._table.n:,} nodes."
            )
        return dict(zip(self.nodes, values.tolist(), strict=True))
