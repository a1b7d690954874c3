"""The warning for NetworkX functions that would misread the sum of parallel links.

The projection has one link where several hyperedges join two nodes, and adds up their numbers. That
is right for strengths and capacities, and wrong for lengths and costs. So every function that reads
those numbers warns, unless it is known to add them up itself.
"""

from __future__ import annotations

import re
import sys
from typing import Any

from dihypergraph._errors import warn
from dihypergraph._types import Node
from dihypergraph.convert._projection import is_number
from dihypergraph.core._interface import cache_of, table_of
from dihypergraph.core._queries import Readable
from dihypergraph.numerics._sparse import canonical

# The functions, by module or by name, that read numbers as strengths or only pass them on.
_ADDITIVE = re.compile(
    r"\.(link_analysis|linalg|convert|convert_matrix|relabel|readwrite|drawing|operators|community"
    r"|cluster|cuts|structuralholes|eigenvector|katz|laplacian|trophic|stochastic|algorithms\.connectivity"
    r"|maxflow|preflowpush|edmondskarp|shortestaugmentingpath|dinitz_alg|boykovkolmogorov)\."
    r"|\.flow\.utils\.|\.classes\.(?!function\.(path_weight|is_negatively_weighted))"
)
_EXCEPTIONS = {"incidence_matrix", "forceatlas2_layout", "local_constraint"}  # in those modules
_OPTIONS = "weight", "distance", "attr", "cost"  # of functions that declare no attribute


def parallel_links(H: Readable) -> set[tuple[Node, Node]]:
    """The links that two or more hyperedges make."""
    cache = cache_of(H)
    if "parallel links" not in cache:
        table = table_of(H)
        tails, heads = (canonical(s.matrix(table.n)).sign() for s in (table.tails, table.heads))
        ends = (table.labels(positions) for positions in (tails.T @ heads > 1).nonzero())
        cache["parallel links"] = set(zip(*ends, strict=True))
    return cache["parallel links"]


def reads_numbers(function: Any, arguments: dict[str, Any]) -> bool:
    """Whether a call of a dispatched function reads any attribute of the links."""
    declared = function.edge_attrs or ()
    options = (*_OPTIONS, *([declared] if isinstance(declared, str) else declared))
    is_fixed = isinstance(function.preserve_edge_attrs, dict)  # it names the attributes itself
    return is_fixed or any(arguments.get(option) is not None for option in options)


def warn_unless_additive(module: str, name: str) -> None:
    """Warn that this function gets the sums of parallel links."""
    if name in _EXCEPTIONS or not _ADDITIVE.search(f"{module}.{name}"):
        warn(
            f"The weights of parallel links add up, but networkx.{name} may read them as lengths "
            "or costs. For the least of them, call it on H.projection(weight, combine='min'); to "
            "accept the sums, on H.projection(weight)."
        )


class Summed(dict[Any, Any]):
    """The attributes of a parallel link, for functions that are not dispatched. Reading warns."""

    __slots__ = ()

    def __getitem__(self, name: Any) -> Any:
        return _checked(super().__getitem__(name))

    def get(self, name: Any, default: Any = None) -> Any:
        """The attribute, or the default."""
        return _checked(super().__getitem__(name)) if name in self else default


def _checked(value: Any) -> Any:
    """Pass a value on to the NetworkX function that the user called, with any warning."""
    frame: Any = sys._getframe(2)
    called = None
    while frame and (module := frame.f_globals.get("__name__", "")).startswith("networkx."):
        if not module.startswith("networkx.utils") and ".tests." not in module:
            called = module, frame.f_code.co_qualname.partition(".")[0]
        frame = frame.f_back
    if called and is_number(value):
        warn_unless_additive(*called)
    return value
