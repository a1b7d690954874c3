"""The kinds of fit, and the way from options, or from a stored name, to one of them. Private."""

from __future__ import annotations

from dihypergraph.walks._options import FitOptions, refuse_together
from dihypergraph.walks.fits._exact import ExactFit
from dihypergraph.walks.fits._free import FreeFit
from dihypergraph.walks.fits._groups import GroupFit
from dihypergraph.walks.fits._kind import FitKind
from dihypergraph.walks.fits._relaxed import RelaxedFit

_ALL: tuple[type[FitKind], ...] = GroupFit, RelaxedFit, FreeFit, ExactFit
KINDS = {kind.name: kind for kind in _ALL}


def kind_of_fit(options: FitOptions) -> FitKind:
    """The one kind that the options ask for."""
    first, *others = [kind for kind in _ALL if kind.is_asked(options)] or [ExactFit]
    for other in others:
        refuse_together(first.option, other.option, True)
    return first(options)
