"""The questions that a walk answers when it is a Markov chain."""

from __future__ import annotations

from typing import Any

import numpy as np

from dihypergraph._errors import DiHypergraphError, show_some
from dihypergraph.core._parse import as_nodes
from dihypergraph.core._ragged import Array
from dihypergraph.walks._chain import Chain
from dihypergraph.walks._state import WalkState


class LinearAnalysis(WalkState):
    """Ergodicity, hitting times and committors."""

    def _linear(self, method: str, instead: str) -> Chain:
        if not self._kernel.contexts.is_linear:
            raise DiHypergraphError(
                f"{method}() needs a linear walk, but here tails have several nodes. Use {instead}."
            )
        return self._chain

    def _marks(self, name: str, nodes: Any) -> Array:
        marks = np.zeros(self._table.n, bool)
        marks[self._table.locate(as_nodes(nodes, self._table.has_node))] = True
        if not marks.any():
            raise DiHypergraphError(f"{name} is empty. Give a node, or several.")
        return marks

    def is_ergodic(self) -> bool:
        """Return whether a linear walk is irreducible and aperiodic.

        Any positive probability counts as a link, however small. See `spectral_gap` for how fast.

        Examples
        --------
        >>> import dihypergraph as dh
        >>> dh.DiHypergraph([(0, 1), (1, 0)]).random_walk().is_ergodic()
        False
        """
        chain = self._linear("is_ergodic", "is_contractive(), spectral_gap() or fixed_points()")
        return chain.is_irreducible() and chain.period == 1

    def period(self) -> int:
        """Return the period of a linear walk: the least common multiple over its closed classes.

        Examples
        --------
        >>> import dihypergraph as dh
        >>> dh.DiHypergraph([(0, 1), (1, 2), (2, 0)]).random_walk().period()
        3
        """
        return self._linear("period", "mixing_curve() or simulate() to look for a cycle").period

    def hitting_times(self, targets: Any) -> Array:
        """Return the expected steps from each node of a linear walk to any of ``targets``.

        Parameters
        ----------
        targets : node or iterable of nodes

        Returns
        -------
        numpy.ndarray
            0 at the targets, and infinite where the walk may never arrive.

        Examples
        --------
        >>> import dihypergraph as dh
        >>> dh.DiHypergraph([(0, 1), (1, [0, 2]), (2, 0)]).random_walk().hitting_times(2)
        array([4., 3., 0.])
        """
        chain = self._linear(
            "hitting_times", "simulate(walkers=...) or spacey_path() to sample them"
        )
        return chain.hitting_times(self._marks("targets", targets))

    def committor(self, a: Any, b: Any) -> Array:
        """Return the chance, from each node of a linear walk, of reaching ``b`` before ``a``.

        Parameters
        ----------
        a, b : node or iterable of nodes
            Disjoint. The result is 0 on ``a`` and 1 on ``b``.

        Examples
        --------
        >>> import dihypergraph as dh
        >>> dh.DiHypergraph([(0, 1), (1, [0, 2]), (2, 1)]).random_walk().committor(0, 2)
        array([0. , 0.5, 1. ])
        """
        chain = self._linear("committor", "simulate(walkers=...) or spacey_path() to sample it")
        in_a, in_b = self._marks("a", a), self._marks("b", b)
        if (in_a & in_b).any():
            shared = show_some(self._table.labels(np.flatnonzero(in_a & in_b)))
            raise DiHypergraphError(f"a and b both hold {shared}. Give each node to one of them.")
        return chain.committor(in_a, in_b)
