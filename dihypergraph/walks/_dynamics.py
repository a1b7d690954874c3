"""The methods that move a walk and show its transition law."""

from __future__ import annotations

from functools import cached_property
from typing import Any

import numpy as np
import scipy.sparse as sp

from dihypergraph._config import check_size
from dihypergraph._errors import DiHypergraphError, check_integer, make_rng, show, show_some
from dihypergraph.core._contexts import Contexts
from dihypergraph.core._linalg import as_operator
from dihypergraph.core._parse import as_side
from dihypergraph.core._ragged import Array
from dihypergraph.core._table import Node
from dihypergraph.core._tensor import Layer, TensorView, layer_rows, pick_layer
from dihypergraph.walks._contraction import contraction_bound
from dihypergraph.walks._diameter import ONE
from dihypergraph.walks._kernel import Projection
from dihypergraph.walks._results import Trajectory
from dihypergraph.walks._sampling import Sampler
from dihypergraph.walks._state import WalkState


class Dynamics(WalkState):
    """Steps, simulations, kernels and tensors."""

    @cached_property
    def _sampler(self) -> Sampler:
        return Sampler(self._kernel)

    def step(self, q: Any = None) -> Array:
        """Return F(q), the distribution one step after ``q``.

        Parameters
        ----------
        q : array, node or mapping, optional
            On any positive scale. The default is uniform.

        Examples
        --------
        >>> import dihypergraph as dh
        >>> dh.DiHypergraph([("a", ["b", "c"])]).random_walk().step("a")
        array([0. , 0.5, 0.5])
        """
        return self._kernel.step(self._distribution("q", q))

    def simulate(
        self, steps: int = 100, start: Any = None, *, walkers: int | None = None, seed: Any = None
    ) -> Trajectory:
        """Run the walk: exactly, or by sampling ``walkers``.

        Parameters
        ----------
        steps : int
        start : array, node or mapping, optional
            The first distribution. The default is uniform.
        walkers : int, optional
            With single tails, walkers are independent. Otherwise each is one member of its own
            tail, and draws the others from the last generation.
        seed : int or numpy.random.Generator, optional

        Returns
        -------
        Trajectory

        Examples
        --------
        >>> import dihypergraph as dh
        >>> walk = dh.DiHypergraph([(0, 1), (1, 0), (1, 1)]).random_walk()
        >>> walk.simulate(3, start=0).distance.round(3)
        array([1.333, 0.667, 0.333, 0.167])
        >>> walk.simulate(3, walkers=1000, seed=0).paths.shape
        (4, 1000)
        """
        steps, q = check_integer("steps", steps), self._distribution("start", start)
        if walkers is not None:
            walkers = check_integer("walkers", walkers, 1)
            check_size(8 * (steps + 1) * walkers, "These paths", "Take fewer steps or walkers")
            return Trajectory(self, *self._sampler.paths(q, steps, walkers, make_rng(seed)))
        check_size(8 * (steps + 1) * len(q), "These distributions", "Use mixing_curve() or step()")
        distributions = np.empty((steps + 1, len(q)))
        distributions[0] = q
        for t in range(steps):
            distributions[t + 1] = self._kernel.step(distributions[t])
        return Trajectory(self, distributions)

    def _projection(self, at: Any) -> Projection:
        if at is None and not self._kernel.contexts.is_linear:
            return self._kernel.projection(self._p)
        return self._kernel.projection(self._distribution("at", at))

    def projected_kernel(self, at: Any = None) -> sp.csr_array:
        """Return the walk's node-to-node transition matrix.

        Entry (i, j) is the chance of moving to j when one tail member is i and the others are drawn
        from ``at``. Rows sum to 1, and ``P.T @ at`` is ``step(at)``.

        Parameters
        ----------
        at : array, node or mapping, optional
            The default is `p`. With single tails it makes no difference.

        Returns
        -------
        scipy.sparse.csr_array

        Raises
        ------
        DiHypergraphError
            If restarts make it too dense to hold. `projected_operator` always works.

        Examples
        --------
        >>> import dihypergraph as dh
        >>> dh.DiHypergraph([(0, [0, 1]), (1, 0)]).random_walk().projected_kernel().toarray()
        array([[0.5, 0.5],
               [1. , 0. ]])
        """
        return self._projection(at).matrix()

    def projected_operator(self, at: Any = None) -> Any:
        """Return `projected_kernel` as a SciPy ``LinearOperator``, which is never dense.

        Examples
        --------
        >>> import dihypergraph as dh
        >>> P = dh.DiHypergraph([(0, [0, 1]), (1, 0)]).random_walk().projected_operator()
        >>> P.T @ [1, 0]
        array([0.5, 0.5])
        """
        projection = self._projection(at)
        return as_operator(self._table.n, projection.matvec, projection.rmatvec)

    def contraction_bound(self, sharp: bool = False) -> float:
        """Return the paper's bound on how much a step can stretch the 1-norm between distributions.

        It is Σ_r Λ_r r δ_r, where δ_r is the largest total-variation distance between the next-node
        laws of two tails of size r, dangling ones included.

        Parameters
        ----------
        sharp : bool
            Compare only tails that differ in one member. That is still a bound, and never larger.

        Examples
        --------
        >>> import dihypergraph as dh
        >>> dh.DiHypergraph([(0, [0, 1]), (1, 0)]).random_walk().contraction_bound()
        0.5
        """
        return contraction_bound(self._kernel, sharp)

    def is_contractive(self, sharp: bool = False) -> bool:
        """Return whether `contraction_bound` is below 1, by more than rounding.

        If so, every start converges to `p`. If not, it still may: most sparse walks fail this test.

        Examples
        --------
        >>> import dihypergraph as dh
        >>> dh.DiHypergraph([(0, [0, 1]), (1, 0)]).random_walk().is_contractive()
        True
        """
        return contraction_bound(self._kernel, sharp, enough=1.0) < ONE

    def _tails(self, positions: Array) -> Array:
        """Check that rows of node positions are of a size that the walk draws."""
        sizes = self._kernel.contexts.size_weights
        if positions.shape[1] not in sizes:
            raise DiHypergraphError(
                f"The tail {show(self._table.labels(positions[0]))} has size {positions.shape[1]}, "
                f"but this walk's tails have size {show_some(sizes, 12)}. Give one of those."
            )
        return positions

    def transition(self, tail: Any) -> Array:
        """Return the law of the next node after ``tail``, be it dangling or not.

        Parameters
        ----------
        tail : node or iterable of nodes
            Of a size that the walk has.

        Examples
        --------
        >>> import dihypergraph as dh
        >>> dh.DiHypergraph([(["a", "b"], "c")]).random_walk().transition(["b", "a"])
        array([0., 0., 1.])
        """
        positions = self._table.locate(as_side(tail, self._table.has_node))
        return self._kernel.transitions(self._tails(positions[None]))[0]

    def predict(self, tail: Any, top: int = 10) -> list[tuple[Node, float]]:
        """Return the likeliest next nodes after ``tail``, with their probabilities.

        Parameters
        ----------
        tail : node or iterable of nodes
        top : int
            The most to return. Nodes of probability 0 are left out, and ties keep node order.

        Examples
        --------
        >>> import dihypergraph as dh
        >>> H = dh.DiHypergraph([("a", "b"), ("a", "c", {"weight": 3})])
        >>> [(node, round(chance, 2)) for node, chance in H.random_walk().predict("a")]
        [('c', 0.75), ('b', 0.25)]
        """
        law = self.transition(tail)
        possible = np.flatnonzero(law)
        best = possible[np.argsort(-law[possible], kind="stable")[: check_integer("top", top, 1)]]
        return list(zip(self._table.labels(best), law[best].tolist(), strict=True))

    def transition_tensor(
        self, tail_size: int | None = None, head_size: int | None = None
    ) -> TensorView:
        """Return one layer's transition tensor, which holds x_e Λ_r / λ_rs, as a sparse view.

        With single heads, indexing, ``contract`` and the dense form include the rows of dangling
        tails; ``nnz`` and ``to_coo`` do not. With larger heads those rows are 0 throughout.

        Parameters
        ----------
        tail_size, head_size : int, optional
            The layer. Give as much as it takes to single one out.

        Returns
        -------
        TensorView

        Examples
        --------
        >>> import dihypergraph as dh
        >>> T = dh.DiHypergraph([([0, 1], 0)]).random_walk().transition_tensor()
        >>> T[1, 0, 0], T[1, 1, 0], T.nnz
        (1.0, 0.5, 2)
        """
        table, kernel, contexts = self._table, self._kernel, self._kernel.contexts
        r, s = shape = pick_layer(contexts.layers, tail_size, head_size)
        factor = contexts.size_weights[r] / contexts.layers[shape]
        in_layer = layer_rows(table, shape)
        # All tails of size r take part, so that one served by another layer is not called dangling.
        edges = contexts.edges.ptr[[contexts.spans[r].start, contexts.spans[r].stop]]
        rows = np.sort(contexts.edges.items[slice(*edges)])
        own = Contexts.of(table, rows, {shape: 1.0})
        values = (np.asarray(self._probabilities) * in_layer * factor)[own.edges.items]
        fills = s == 1 and r in contexts.dangling_counts
        jump = factor * kernel.jump if fills and kernel.jump is not None else None
        layer = Layer(table, shape, own, values, jump, factor * (fills and kernel.stays))
        return TensorView(lambda: layer)
