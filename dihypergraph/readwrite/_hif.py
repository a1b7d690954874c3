"""The Hypergraph Interchange Format."""

from __future__ import annotations

import json
from itertools import compress, repeat
from typing import Any

from dihypergraph._arguments import check_type
from dihypergraph._errors import DiHypergraphError, show, show_some
from dihypergraph._types import Attrs, FilePath, Source, Undirected
from dihypergraph.convert._draft import SIDES
from dihypergraph.convert._records import node_records, records
from dihypergraph.convert._xgi import with_noted_members
from dihypergraph.core._edge_store import DIRECTIONS
from dihypergraph.hypergraph import DiHypergraph
from dihypergraph.readwrite._files import read_text, reading, write_text
from dihypergraph.readwrite._json import (
    Encoder,
    parse_large,
    read_id,
    refuse_other_formats,
    write_id,
)
from dihypergraph.tables._columns import unused_name
from dihypergraph.tables._incidences import Incidences
from dihypergraph.tables._labels import warn_of_lookalikes

_IDS = {"nodes": ("node",), "edges": ("edge",), "incidences": ("edge", "node")}
_TYPES: dict[str, set[type]] = {
    "node": {str, int},
    "edge": {str, int},
    "weight": {int, float},
    "attrs": {dict},
    "direction": {str},
}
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
    path: Source,
    undirected: Undirected | None = None,
    *,
    encoding: str | None = None,
    progress: bool = False,
) -> DiHypergraph:
    """Read a file in the Hypergraph Interchange Format, refusing one that breaks its schema.

    Parameters
    ----------
    path : path or open file
        It may be compressed: gzip, bzip2, xz, or a zip of one file.
    undirected : {"both", "broadcast", "merge"}, optional
        What to make of hyperedges without a direction, as in `from_groups`.
    encoding : str, optional
        The default is to detect it.
    progress : bool
        Show a progress bar.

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
    with reading(progress, 3) as advance:
        document = parse_large(read_text(path, encoding))
        advance(2)
        refuse_other_formats(document)
        _validate(document, "the file", ("incidences",), ("network-type", "metadata", *_IDS))
        nodes, edges, members = (_Section(document, name) for name in _IDS)
        directions = members.column("direction")
        for row, attrs in members.attrs.items():
            if directions[row] is None and str(attrs.get("direction")) in SIDES:
                directions[row] = attrs.pop("direction")  # where HyperNetX puts it
        labels = nodes.column("node")
        incidences = Incidences(
            members.column("edge"),
            members.column("node"),
            directions,
            "incidences[{}]".format,
            known_keys=edges.column("edge"),
            known_nodes=labels,
        )
        columns = incidences.columns(
            {row: attrs for row, attrs in members.attrs.items() if attrs},
            edges.merged(incidences.known_edges.tolist()),
            graph=document.get("metadata", {}),
            node_attrs=nodes.merged(labels),
        )
        warn_of_lookalikes(columns.nodes)
        return with_noted_members(columns.build(DiHypergraph, undirected))


class _Section:
    """The records of one array, checked field by field."""

    def __init__(self, document: Attrs, name: str) -> None:
        self._name, self._items = name, document.get(name, [])
        direction = ["direction"] if name == "incidences" else []
        self._allowed = (*_IDS[name], "weight", "attrs", *direction)
        if not set(map(type, self._items)) <= {dict}:
            self._find_fault()
        self._unread = sum(map(len, self._items))  # fields
        self._columns: dict[str, list[Any]] = {}
        for field in (*_IDS[name], *self._allowed[: len(_IDS[name]) - 1 : -1]):
            self._read(field)
        if self._unread:
            self._find_fault()
        self.attrs = self._attrs()

    def _read(self, field: str) -> None:
        required = field in _IDS[self._name]
        if required or self._unread:
            cells = list(map(dict.get, self._items, repeat(field)))
            kinds = set(map(type, cells))
            self._unread -= len(cells) - (cells.count(None) if type(None) in kinds else 0)
            valid = kinds <= _TYPES[field] | (set() if required else {type(None)})
            if not valid or (field == "direction" and not set(cells) <= {*DIRECTIONS, None}):
                self._find_fault()
                cells = list(map(read_id, cells))  # whole numbers that were written as floats
            self._columns[field] = cells

    def _find_fault(self) -> None:
        for at, item in enumerate(self._items):
            _validate(item, f"{self._name}[{at}]", _IDS[self._name], self._allowed)

    def column(self, field: str) -> list[Any]:
        """A field of every record, with ``None`` where it is left out."""
        return self._columns.get(field) or [None] * len(self._items)

    def _attrs(self) -> dict[int, Attrs]:
        """The attributes and the weight in one dict, for each record that has either."""
        given = self._columns.get("attrs", [])
        attrs = dict(compress(enumerate(given), given))
        for row, weight in enumerate(self._columns.get("weight", ())):
            if weight is not None:
                row_attrs = attrs.setdefault(row, {})
                inner = row_attrs.get("weight", weight)
                if inner != weight and repr(inner) != repr(weight):  # NaN is not equal to itself
                    row_attrs[unused_name("attrs_weight", row_attrs)] = inner
                row_attrs["weight"] = weight
        return attrs

    def merged(self, ids: list[Any]) -> dict[Any, Attrs]:
        """The attributes by id. Later records of one id add to the earlier."""
        result = dict(zip(map(ids.__getitem__, self.attrs), self.attrs.values(), strict=True))
        if len(result) < len(self.attrs):
            result = {}
            for row, row_attrs in sorted(self.attrs.items()):
                result.setdefault(ids[row], {}).update(row_attrs)
        return result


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
        A name that ends in .gz, .bz2, .xz or .zip is compressed.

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
        edges.append(item({"weight": edge.weight, **edge.attrs}, edge=key))
        for side, node, attrs in edge.incidences():
            incidences.append(item(attrs, edge=key, node=ids[node], direction=DIRECTIONS[side]))
    parts = ['"network-type": "directed"', f'"metadata": {json.dumps(encoder.attrs(H.graph))}']
    for section, lines in zip(_IDS, (nodes, edges, incidences), strict=True):
        parts.append(f'"{section}": [' + ",".join(f"\n  {line}" for line in lines) + "\n]")
    encoder.report()
    write_text(path, "{\n" + ",\n".join(parts) + "\n}\n")
