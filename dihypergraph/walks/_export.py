"""A walk in other libraries' terms."""

from __future__ import annotations

from typing import Any

import networkx as nx
import numpy as np

from dihypergraph.core._digraph import weighted_digraph
from dihypergraph.core._frames import frame
from dihypergraph.walks._dynamics import Dynamics


class Export(Dynamics):
    """Conversions of a walk."""

    def to_networkx(self, at: Any = None) -> nx.DiGraph:
        """Return `projected_kernel` as a graph, with probabilities as link weights.

        Each node has its stationary probability as the attribute ``"p"``.

        Examples
        --------
        >>> import dihypergraph as dh
        >>> G = dh.DiHypergraph([("a", ["a", "b"]), ("b", "a")]).random_walk().to_networkx()
        >>> G["a"]["b"]
        {'weight': 0.5}
        """
        G = weighted_digraph(self.nodes, self.projected_kernel(at).tocoo())
        nx.set_node_attributes(G, self.as_dict(self._p), "p")
        return G

    def to_pandas(self) -> Any:
        """Return a ``pandas.DataFrame`` with a row for each hyperedge.

        Its columns are key, tail, head, weight, the ``reference`` probability a_e and the fitted
        ``probability`` x_e.

        Examples
        --------
        >>> import dihypergraph as dh
        >>> dh.DiHypergraph([(0, 1), (1, 0), (1, 1)]).broadcast_merw([1, 4]).to_pandas()
           key  tail  head  weight  reference  probability
        0    0  (0,)  (1,)     1.0        1.0         1.00
        1    1  (1,)  (0,)     1.0        0.5         0.25
        2    2  (1,)  (1,)     1.0        0.5         0.75
        """
        table, contexts = self._table, self._kernel.contexts
        free = self._fit is not None and self._fit.eigenvalue is not None
        if free:
            log_a = contexts.normalised(
                contexts.log_weights(table.weights, self._weights is not None)
            )
        else:
            log_a = contexts.log_reference(table.weights, self._weights is not None)
        return frame(
            {
                "key": list(table.keys),
                "tail": list(table.tails.lists(table.nodes)),
                "head": list(table.heads.lists(table.nodes)),
                "weight": table.weights.copy(),
                "reference": np.array(self._by_key(np.exp(log_a))),
                "probability": np.array(self._probabilities),
            }
        )
