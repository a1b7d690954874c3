"""From COBRApy's metabolic models."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from dihypergraph._arguments import check_type
from dihypergraph._optional import require
from dihypergraph._types import Attrs
from dihypergraph.convert._draft import Draft
from dihypergraph.core._edge_store import HEAD, TAIL
from dihypergraph.core._interface import Graph
from dihypergraph.tables._columns import unused_name

if TYPE_CHECKING:
    import cobra


def from_cobra(cls: type[Graph], model: cobra.Model) -> Graph:
    """Build a reaction network: what a reaction consumes is its tail, and what it makes its head.

    Nodes are the ids of the metabolites, and keys those of the reactions. Each coefficient is its
    member's ``"weight"``, for ``member_weight="weight"``, and its ``"coefficient"``.

    Parameters
    ----------
    model : cobra.Model
        A reaction's bounds give its direction. One that can only run backwards is turned round,
        and has the attribute ``"reversed"``. One that can run both ways adds a hyperedge with the
        key ``f"{id}_reverse"`` and the attribute ``"reverse_of"``. One that is blocked has weight
        0.

    Returns
    -------
    DiHypergraph
        With names, compartments, formulas, subsystems and bounds as attributes.

    Examples
    --------
    >>> import dihypergraph as dh
    >>> import cobra
    >>> H = dh.from_cobra(cobra.io.load_model("textbook"))
    >>> H.tail("PGI"), H.head("PGI"), H.tail("PGI_reverse")
    (('g6p_c',), ('f6p_c',), ('f6p_c',))
    """
    check_type(model, require("cobra", "cobra").Model, "a cobra Model")
    draft = Draft({"name": model.id} if model.id else {})
    draft.nodes = {m.id: _fields(m, "name", "compartment", "formula") for m in model.metabolites}
    taken = {reaction.id for reaction in model.reactions}
    for reaction in model.reactions:
        low, high = reaction.bounds
        attrs = _fields(reaction, "name", "subsystem") | {"lower_bound": low, "upper_bound": high}
        if high > 0 or low == 0:
            _add(draft, reaction, reaction.id, 1, attrs | {"weight": float(high > 0)})
        if low < 0 < high:
            key = unused_name(f"{reaction.id}_reverse", taken)
            _add(draft, reaction, key, -1, attrs | {"reverse_of": reaction.id})
        elif low < 0:
            _add(draft, reaction, reaction.id, -1, attrs | {"reversed": True})
    return draft.build(cls)


def _fields(item: Any, *names: str) -> Attrs:
    return {name: value for name in names if (value := getattr(item, name))}


def _add(draft: Draft, reaction: Any, key: str, sign: int, attrs: Attrs) -> None:
    edge = draft.append(key, (), (), attrs)
    for metabolite, number in reaction.metabolites.items():
        size = abs(float(number))
        edge.add(
            HEAD if sign * number > 0 else TAIL,
            metabolite.id,
            {"weight": size, "coefficient": size},
        )
