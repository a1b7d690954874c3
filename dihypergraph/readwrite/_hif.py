"""The Hypergraph Interchange Format."""

from __future__ import annotations

import json
from collections.abc import Iterator
from typing import Any

from dihypergraph._errors import DiHypergraphError, show, show_some
from dihypergraph._types import Attrs, FilePath, Source, Undirected
from dihypergraph.convert._columns import unused_name
from dihypergraph.convert._draft import SIDES, Draft, check_type
from dihypergraph.convert._records import node_records, records
from dihypergraph.core._storage import DIRECTIONS
from dihypergraph.hypergraph import DiHypergraph
from dihypergraph.readwrite._files import read_text, write_text
from dihypergraph.readwrite._json import Encoder, parse, read_id, write_id

_IDS = {"nodes": ("node",), "edges": ("edge",), "incidences": ("edge", "node")}
_RULES = {
    "network-type": (
        "'undirected', 'directed' or 'asc'",
        lambda v: v in ("undirected", "directed", "asc"),
    ),
    "direction": ("'tail' or 'head'", lambda v: v in DIRECTIONS),
    "weight": ("a number", lambda v: type(v) in (int, float)),
    **dict.fromkeys(("node", "edge"), ("a string or an integer", lambda v: read_id(v) is not None)),
    **dict.fromkeys(("attrs", "metadata"), ("an object", lambda v: type(v) is dict)),
    **dict.fromkeys(_IDS, ("an array", lambda v: type(v) is list)),
}


def read_hif(
    path: Source, undirected: Undirected | None = None, *, encoding: str | None = None
) -> DiHypergraph:
    """Read a file in the Hypergraph Interchange Format, refusing one that breaks its schema.

    Parameters
    ----------
    path : path or open file
        It may be gzipped.
    undirected : {"both", "broadcast", "merge"}, optional
        What to make of hyperedges without a direction, as in `from_groups`.
    encoding : str, optional
        The default is to detect it.

    Returns
    -------
    DiHypergraph
        With the metadata as its ``graph``.

    Examples
    --------
    >>> import dihypergraph as dh
    >>> import io
    >>> text = '{"incidences": [{"edge": "e", "node": 1}, {"edge": "e", "node": 2}]}'
    >>> dh.read_hif(io.StringIO(text), undirected="broadcast")
    <DiHypergraph with 2 nodes and 2 hyperedges>
    """
    document = parse(read_text(path, encoding))
    _validate(document, "the file", ("incidences",), ("network-type", "metadata", *_IDS))
    draft = Draft(document.get("metadata", {}))
    for item, attrs in _items(document, "nodes"):
        draft.nodes.setdefault(read_id(item["node"]), {}).update(attrs)
    for item, attrs in _items(document, "edges"):
        draft.edge(read_id(item["edge"])).attrs.update(attrs)
    for item, attrs in _items(document, "incidences"):
        direction = item.get("direction")
        if direction is None and str(attrs.get("direction")) in SIDES:
            direction = attrs.pop("direction")  # where HyperNetX puts it
        for side in SIDES.get(direction, [None]):
            draft.edge(read_id(item["edge"])).add(side, read_id(item["node"]), dict(attrs))
    return draft.build(DiHypergraph, undirected)


def _items(document: Attrs, section: str) -> Iterator[tuple[Attrs, Attrs]]:
    """Each valid record of a section, with its attributes and weight in one dict."""
    required = _IDS[section]
    allowed = (*required, "weight", "attrs", *["direction"] * (section == "incidences"))
    for at, item in enumerate(document.get(section, ())):
        _validate(item, f"{section}[{at}]", required, allowed)
        attrs = item.get("attrs", {})
        if "weight" in item:
            if attrs.get("weight", item["weight"]) != item["weight"]:
                attrs[unused_name("attrs_weight", attrs)] = attrs["weight"]
            attrs["weight"] = item["weight"]
        yield item, attrs


def _validate(item: Any, where: str, required: tuple[str, ...], allowed: tuple[str, ...]) -> None:
    def refuse(fault: str) -> DiHypergraphError:
        return DiHypergraphError(f"Not valid HIF: {where} {fault}.")

    if type(item) is not dict:
        raise refuse(f"must be a JSON object, not {show(item)}")
    for name, value in item.items():
        if name not in allowed:
            raise refuse(
                f"has the unknown field {show(name)}. It may have "
                f"{show_some(dict.fromkeys(allowed))}; anything else belongs in 'attrs' or "
                "'metadata'"
            )
        if not _RULES[name][1](value):
            raise refuse(f"has {show(value)} as its {name!r}, which must be {_RULES[name][0]}")
    for name in required:
        if name not in item:
            raise refuse(f"lacks the required field {name!r}")


def write_hif(H: DiHypergraph, path: FilePath) -> None:
    """Write a hypergraph in the Hypergraph Interchange Format, which keeps all of it.

    It warns of attributes that JSON changes, such as NaN or a tuple. If it fails, an existing
    file stays as it was.

    Parameters
    ----------
    H : DiHypergraph
        Its nodes and keys must be strings or integers.
    path : path
        A name that ends in .gz is gzipped.

    Examples
    --------
    >>> import dihypergraph as dh
    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     dh.write_hif(dh.DiHypergraph([("a", ["b", "c"])]), f"{folder}/mail.hif.json")
    ...     dh.read_hif(f"{folder}/mail.hif.json").head(0)
    ('b', 'c')
    """
    check_type(H, DiHypergraph, "a DiHypergraph", "Give it first, and then the path")
    encoder = Encoder()

    def item(attrs: Attrs, **fields: Any) -> str:
        values = encoder.attrs(attrs)
        if type(values.get("weight")) in (int, float):  # in both places: XGI reads only attrs
            fields["weight"] = values["weight"]
        return json.dumps({**fields, "attrs": values} if values else fields)

    ids = {node: write_id("node", node) for node in H}
    nodes = [item(attrs, node=ids[node]) for node, attrs in node_records(H)]
    edges, incidences = [], []
    for edge in records(H):
        key = write_id("key", edge.key)
        weight = {} if edge.weight == 1 else {"weight": edge.weight}
        edges.append(item({**weight, **edge.attrs}, edge=key, weight=edge.weight))
        for side, node, attrs in edge.incidences():
            incidences.append(item(attrs, edge=key, node=ids[node], direction=DIRECTIONS[side]))
    parts = ['"network-type": "directed"', f'"metadata": {json.dumps(encoder.attrs(H.graph))}']
    for section, lines in zip(_IDS, (nodes, edges, incidences), strict=True):
        parts.append(f'"{section}": [' + ",".join(f"\n  {line}" for line in lines) + "\n]")
    encoder.report()
    write_text(path, "{\n" + ",\n".join(parts) + "\n}\n")
