"""Edge lists: a hyperedge on each line."""

from __future__ import annotations

import json
import re
from collections.abc import Callable, Iterator
from typing import Any, Literal, get_args

from dihypergraph._errors import DiHypergraphError, check_choice, show
from dihypergraph._types import Delimiter, FilePath, Separator, Source
from dihypergraph.convert._draft import Draft, check_type
from dihypergraph.convert._records import Record, records, warn_of_losses
from dihypergraph.core._parse import as_weight
from dihypergraph.hypergraph import DiHypergraph
from dihypergraph.readwrite._cells import SEPARATORS
from dihypergraph.readwrite._delimited import Line, field_name, read_delimited, write_delimited
from dihypergraph.readwrite._files import as_path, read_text, write_text
from dihypergraph.readwrite._json import Encoder, parse, read_id, write_id

_DELIMITERS = (None, *get_args(Delimiter))
_OPENS_AS_JSON = re.compile(r'\s*+(?:(?:#|//).*+\s*+)*+(?:\[\s*)?\{\s*["}]')
_OWN = ("tail", "head", "key", "weight")


def read_edgelist(
    path: Source,
    *,
    nodetype: Callable[[Any], Any] | None = None,
    keytype: Callable[[Any], Any] | None = None,
    separator: str | None = None,
    delimiter: Delimiter | None = None,
    decimal: Literal[".", ","] | None = None,
    encoding: str | None = None,
) -> DiHypergraph:
    r"""Read a CSV, TSV or JSON Lines file with a hyperedge on each line.

    The fields are tail, head and optionally key and weight; others become attributes. Whatever is
    not given below is detected, and what is ambiguous is an error that names the line.

    Parameters
    ----------
    path : path or open file
        It may be gzipped.
    nodetype, keytype : callable, optional
        Converts each node or key, as ``int`` does. By default ids in a table stay text.
    separator : str, optional
        What separates the members in a cell: usually "|", ";" or ",". With "", nothing does.
    delimiter : {",", "\t", ";", "|"}, optional
        What separates the cells.
    decimal : {".", ","}, optional
        The decimal mark of the weights.
    encoding : str, optional
        The name of the text's encoding.

    Returns
    -------
    DiHypergraph
        With the hyperedges in the order of the lines.

    Examples
    --------
    >>> import dihypergraph as dh
    >>> import io
    >>> H = dh.read_edgelist(io.StringIO("Tail;Head;Weight\n007;NA|bob;2,5"))
    >>> H.tail(0), H.head(0), H.edges[0]
    (('007',), ('NA', 'bob'), {'weight': 2.5})
    """
    check_choice("delimiter", delimiter, _DELIMITERS)
    check_choice("decimal", decimal, (None, ".", ","))
    if not isinstance(separator, str | None):
        raise DiHypergraphError(f"separator must be text, such as '|', not {show(separator)}.")
    text = read_text(path, encoding)
    if _OPENS_AS_JSON.match(text) or _is_json_lines(path):
        lines = _read_json_lines(text)
    else:
        lines = read_delimited(text, delimiter, separator, decimal)
    draft = Draft()
    key_lines: dict[Any, int] = {}
    for number, tail, head, key, attrs in lines:
        as_weight(attrs.get("weight", 1), lambda: f"line {number}")  # noqa: B023
        if nodetype:
            tail, head = (_convert("nodetype", nodetype, side, number) for side in (tail, head))
        if key is not None:
            key = _convert("keytype", keytype, [key], number)[0] if keytype else key
            if key in key_lines:
                raise DiHypergraphError(
                    f"Line {number} repeats the key {show(key)} of line {key_lines[key]}. Change "
                    "one."
                )
            key_lines[key] = number
        draft.append(key, tail, head, attrs)
    return draft.build(DiHypergraph)


def _convert(option: str, function: Callable[[Any], Any], ids: list[Any], line: int) -> list[Any]:
    try:
        return list(map(function, ids))
    except (TypeError, ValueError, KeyError) as error:
        raise DiHypergraphError(
            f"Line {line} has {show(ids)}, which {option} cannot convert ({error}). Correct it, or "
            f"leave {option} out."
        ) from None


def _suffix(path: Any) -> str:
    return as_path(path).name.lower().removesuffix(".gz").rpartition(".")[2]


def _is_json_lines(path: Any) -> bool:
    return not hasattr(path, "read") and _suffix(path) in ("jsonl", "ndjson", "json")


def _json_items(text: str) -> Iterator[tuple[int, Any]]:
    """The value on each line. The items of one JSON array count as lines too."""
    if text.lstrip().startswith("["):
        yield from enumerate(parse(text), 1)
        return
    for number, line in enumerate(re.split(r"\r\n|\r|\n", text), 1):
        if (line := line.lstrip("\ufeff").strip()) and not line.startswith(("#", "//")):
            yield number, parse(line, number)


def _read_json_lines(text: str) -> Iterator[Line]:
    for number, item in _json_items(text):
        attrs = {field_name(name): v for name, v in item.items()} if type(item) is dict else {}
        if "tail" not in attrs or "head" not in attrs or len(attrs) < len(item):
            raise DiHypergraphError(
                f"Line {number} must be an object with one tail and one head, not {show(item)}. "
                "For a HIF file, use read_hif."
            )
        sides = [
            side if type(side) is list else [side] for side in map(attrs.pop, ("tail", "head"))
        ]
        key = attrs.pop("key", None)
        tail, head, keys = ([*map(read_id, ids)] for ids in (*sides, [] if key is None else [key]))
        if None in tail or None in head or None in keys:
            raise DiHypergraphError(
                f"Line {number} has an id that is neither a string nor an integer: {show(item)}. "
                "Quote it, or give [] for an empty side."
            )
        if attrs.get("weight", 1) is None:
            del attrs["weight"]
        yield Line(number, tail, head, keys[0] if keys else None, attrs)


def write_edgelist(
    H: DiHypergraph,
    path: FilePath,
    *,
    separator: Separator = "|",
    delimiter: Delimiter | None = None,
) -> None:
    r"""Write a hyperedge on each line, as CSV, TSV or JSON Lines.

    It warns of what the file has no room for, such as isolated nodes. A cell whose labels hold a
    separator or look like a formula is written as a JSON list, which stays text in a spreadsheet
    and reads back unchanged. If writing fails, an existing file stays as it was.

    Parameters
    ----------
    H : DiHypergraph
        Its nodes and keys must be strings or integers.
    path : path
        .tsv gives TSV, .jsonl gives JSON Lines, and anything else CSV. A further .gz is gzipped.
    separator : {"|", ";", ","}
        What separates the members in a cell.
    delimiter : {",", "\t", ";", "|"}, optional
        What separates the cells, if not what the name says.

    Examples
    --------
    >>> import dihypergraph as dh
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "mail.csv")
    ...     dh.write_edgelist(dh.DiHypergraph([("a", ["b", "c"])]), path)
    ...     print(path.read_text())
    tail,head
    a,b|c
    """
    check_type(H, DiHypergraph, "a DiHypergraph", "Give it first, and then the path")
    check_choice("separator", separator, tuple(SEPARATORS))
    check_choice("delimiter", delimiter, _DELIMITERS)
    edges = [
        edge._replace(
            key=write_id("key", edge.key),
            tail=tuple(write_id("node", node) for node in edge.tail),
            head=tuple(write_id("node", node) for node in edge.head),
        )
        for edge in records(H)
    ]
    for name in {name for edge in edges for name in edge.attrs}:
        if field_name(str(name)) in (*_OWN, ""):
            raise DiHypergraphError(
                f"The attribute {show(name)} clashes with an edge list's own fields. Rename it."
            )
    keyed = any(edge.key != at for at, edge in enumerate(edges))
    if _is_json_lines(as_path(path)):
        text = _write_json_lines(edges, keyed)
    else:
        delimiter = delimiter or ("\t" if _suffix(path) in ("tsv", "tab") else ",")
        text = write_delimited(edges, keyed, delimiter, separator)
    warn_of_losses(H, "An edge list")
    write_text(path, text)


def _write_json_lines(edges: list[Record], keyed: bool) -> str:
    encoder, lines = Encoder(), []
    for edge in edges:
        item: dict[str, Any] = {"tail": edge.tail, "head": edge.head}
        item |= {"key": edge.key} if keyed else {}
        item |= {"weight": edge.weight} if edge.weight != 1 else {}
        lines.append(json.dumps(item | encoder.attrs(edge.attrs)) + "\n")
    encoder.report()
    return "".join(lines)
