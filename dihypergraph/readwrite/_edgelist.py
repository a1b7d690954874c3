"""Edge lists: a hyperedge on each line."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, Literal, get_args

from dihypergraph._arguments import check_choice, check_type
from dihypergraph._errors import DiHypergraphError, warn
from dihypergraph._types import Delimiter, FilePath, Separator, Source, Undirected
from dihypergraph.convert._records import warn_of_losses
from dihypergraph.core._parse import as_list
from dihypergraph.hypergraph import DiHypergraph
from dihypergraph.readwrite._delimited import Dialect, TextSheet
from dihypergraph.readwrite._edge_rows import EdgeRows, write_delimited
from dihypergraph.readwrite._files import (
    BY_ARROW,
    as_path,
    decoded,
    format_suffix,
    read_data,
    reading,
    write_text,
)
from dihypergraph.readwrite._json_lines import (
    JsonSheet,
    opens_as_json,
    warn_of_padding,
    write_json_lines,
)
from dihypergraph.readwrite._other_formats import refuse_known_formats
from dihypergraph.readwrite._parquet import is_parquet, read_parquet, write_parquet
from dihypergraph.tables._arrow import ArrowSheet
from dihypergraph.tables._labels import in_bulk
from dihypergraph.tables._reading import Reading
from dihypergraph.tables._sheet import Layout, Sheet
from dihypergraph.tables._splitting import SEPARATORS, check_separator

_STAGES = 2  # of about equal length: cutting the text into cells, and numbering the members
_DELIMITERS = (None, *get_args(Delimiter))


def read_edgelist(
    path: Source,
    *,
    nodetype: Callable[[Any], Any] | None = None,
    keytype: Callable[[Any], Any] | None = None,
    separator: str | None = None,
    delimiter: Delimiter | Literal[" "] | None = None,
    decimal: Literal[".", ","] | None = None,
    encoding: str | None = None,
    columns: Sequence[str | None] | None = None,
    tail: str | list[str] = "tail",
    head: str | list[str] = "head",
    key: str | None = "key",
    weight: str | None = "weight",
    edge: str = "edge",
    node: str = "node",
    direction: str | None = "direction",
    undirected: Undirected | None = None,
    progress: bool = False,
) -> DiHypergraph:
    r"""Read a table of hyperedges or of incidences: CSV, TSV, JSON Lines or Parquet.

    The columns are tail, head and optionally key and weight; or edge, node and optionally
    direction. Others become attributes. The format, and whatever is not given below, is detected.
    What is ambiguous is an error that names the line.

    Parameters
    ----------
    path : path or open file
        It may be compressed by gzip, bzip2 or xz, be a zip of one file, or be a folder of Parquet
        parts.
    nodetype, keytype : callable, optional
        Converts each node or key, as ``int`` does. By default ids in a table stay text.
    separator : str, optional
        What separates the members in a cell: usually "|", ";" or ",". With "", nothing does.
    delimiter : {",", "\t", ";", "|", " "}, optional
        What separates the cells. Several spaces count as one.
    columns : sequence of str, optional
        The names of the columns, for a file with no header. ``None`` skips one.
    tail, head, key, weight, edge, node, direction : str
        What those columns are called, as in `from_pandas`. A side may have a list of columns.
    undirected : {"both", "broadcast", "merge"}, optional
        What to make of hyperedges whose incidences have no direction, as in `from_groups`.

    Returns
    -------
    DiHypergraph
        With the hyperedges in the order of the lines.

    Other Parameters
    ----------------
    decimal : {".", ","}, optional
        The decimal mark of the weights.
    encoding : str, optional
        The name of the text's encoding.
    progress : bool
        Show a progress bar.

    Examples
    --------
    >>> import dihypergraph as dh
    >>> import io
    >>> H = dh.read_edgelist(io.StringIO("Tail;Head;Weight\n007;NA|bob;2,5"))
    >>> H.tail(0), H.head(0), H.edges[0]
    (('007',), ('NA', 'bob'), {'weight': 2.5})
    """
    check_choice("delimiter", delimiter, (*_DELIMITERS, " "))
    check_choice("decimal", decimal, (None, ".", ","))
    check_separator(separator)
    names = None if columns is None else as_list("columns", columns)
    dialect = Dialect(delimiter=delimiter, separator=separator, decimal=decimal, columns=names)
    layout = Layout(
        tail=tail, head=head, key=key, weight=weight, edge=edge, node=node, direction=direction
    )
    with reading(progress, _STAGES) as advance:
        sheet = _open(path, encoding, dialect, layout, advance)
        found = Reading(
            sheet=sheet, layout=layout, nodetype=nodetype, keytype=keytype, undirected=undirected
        ).columns()
        if isinstance(sheet, JsonSheet) and nodetype is None:
            warn_of_padding(found.nodes)
        del sheet
        advance(1)
        return found.build(DiHypergraph, undirected)


def _open(
    path: Any,
    encoding: str | None,
    dialect: Dialect,
    layout: Layout,
    advance: Callable[[float], object],
) -> Sheet:
    """The table in a file, by what the file holds."""
    is_folder = not hasattr(path, "read") and as_path(path).is_dir()
    data: Any = as_path(path) if is_folder else read_data(path, BY_ARROW)
    if is_folder or is_parquet(data):
        sheet: Sheet = ArrowSheet(read_parquet(data), dialect.separator, forgiving=True)
        if encoding:
            warn("encoding is not used, as Parquet's text is always UTF-8.")
    else:
        refuse_known_formats(data := decoded(data, encoding))
        if not (opens_as_json(data) or (_is_json_lines(path) and data.lstrip()[:1] in "[{#/")):
            return TextSheet(data, dialect, layout, advance)
        sheet = JsonSheet(data, layout, dialect.separator)
    if dialect.columns is not None:
        raise DiHypergraphError(
            "This file names its own columns. Leave columns= out, and give tail= and head=."
        )
    if dialect.delimiter or dialect.decimal:
        warn("delimiter and decimal are not used, as they are for tables of text.")
    advance(1)
    return sheet


def _is_json_lines(path: Any) -> bool:
    return not hasattr(path, "read") and format_suffix(path) in (".jsonl", ".ndjson", ".json")


def write_edgelist(
    H: DiHypergraph,
    path: FilePath,
    *,
    separator: Separator = "|",
    delimiter: Delimiter | None = None,
) -> None:
    r"""Write a hyperedge on each line, as CSV, TSV, JSON Lines or Parquet.

    It warns of what the file has no room for, such as isolated nodes. A cell whose labels hold a
    separator or look like a formula is written as a JSON list, which stays text in a spreadsheet
    and reads back unchanged. If writing fails, an existing file stays as it was.

    Parameters
    ----------
    H : DiHypergraph
        Its nodes and keys must be strings or integers.
    path : path
        .tsv gives TSV, .jsonl JSON Lines, .parquet Parquet, and .csv or an unknown ending CSV. A
        further .gz, .bz2, .xz or .zip compresses it. Other formats' endings, such as .xlsx, are
        refused.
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
    with in_bulk():
        rows, suffix = EdgeRows.of(H), format_suffix(path)
        as_parquet = suffix in (".parquet", ".pq")
        if (as_parquet or _is_json_lines(path)) and (delimiter or separator != "|"):
            warn("separator and delimiter are not used, as this format has lists of its own.")
        if as_parquet:
            write = partial(write_parquet, rows, path)
        elif _is_json_lines(path):
            write = partial(write_text, path, write_json_lines(rows))
        else:
            mark = delimiter or ("\t" if suffix in (".tsv", ".tab") else ",")
            write = partial(write_text, path, write_delimited(rows, mark, separator))
    warn_of_losses(H, "An edge list")
    write()
