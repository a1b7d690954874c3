"""To and from tensors and matrices."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple, cast

import numpy as np
import scipy.sparse as sp

from dihypergraph._config import check_size
from dihypergraph._errors import DiHypergraphError, count, show, show_some, warn
from dihypergraph._types import Array, Node, Numbers
from dihypergraph.convert._draft import Draft
from dihypergraph.convert._records import records
from dihypergraph.core._arrays import (
    familiar,
    library_of,
    one_dimensional,
    unmasked,
    without_margins,
)
from dihypergraph.core._bulk import check_keys, node_labels
from dihypergraph.core._edge_store import HEAD, TAIL
from dihypergraph.core._edge_table import Table
from dihypergraph.core._interface import Graph, assemble, table_of
from dihypergraph.core._parse import as_list, as_weights
from dihypergraph.core._queries import Readable
from dihypergraph.model._tensor import TensorView
from dihypergraph.model._tensor_layer import pick_layer
from dihypergraph.numerics._grouping import group_parallel, log_orderings
from dihypergraph.numerics._ragged import Ragged
from dihypergraph.numerics._sparse import canonical
from dihypergraph.tables._arrow import arrow_table, is_arrow_table
from dihypergraph.tables._frames import is_frame


def _entries(name: str, A: Any, signed: bool = False) -> tuple[Array, Array, tuple[int, ...]]:
    """The coordinates and values of the non-zero entries of a dense or sparse array."""
    if sp.issparse(A := familiar(A)):
        A = sp.coo_array(A, copy=True)
        A.sum_duplicates()
        coords, values = np.transpose(A.coords)[A.data != 0], A.data[A.data != 0]
    else:
        try:
            A = np.atleast_1d(np.ma.filled(A, 0))  # what is masked is no hyperedge
        except ValueError:
            raise DiHypergraphError(f"The rows of {name} differ in length. Pad them.") from None
        coords, values = np.argwhere(A), A[A.astype(bool)]
    if values.dtype.kind not in "biuf":
        raise DiHypergraphError(f"{name} must hold real numbers, not {values.dtype}.")
    bad = ~np.isfinite(values) | ((values < 0) & (not signed))
    if bad.any():
        raise DiHypergraphError(
            f"{name}{coords[bad.argmax()].tolist()} is {values[bad.argmax()]}. "
            f"Entries must be finite{'' if signed else ' and at least 0'}."
        )
    return coords, values.astype(float), A.shape


@dataclass(frozen=True)
class _Labelled:
    """A table as a matrix, with the labels of its rows and columns."""

    values: Array
    index: list[Any]
    columns: list[Any]

    @property
    def axes(self) -> tuple[list[Any], list[Any]]:
        return self.index, self.columns


def _unpacked(name: str, A: Any) -> Any:
    """A table of any library as a labelled matrix without its margins. Other arrays stay."""
    if is_frame(A := familiar(A)):
        values, index, names = np.asarray(A.values), A.index.tolist(), A.columns.tolist()
    elif is_arrow_table(A):
        table = arrow_table(A)
        names, columns = table.column_names, [column.to_numpy() for column in table.columns]
        index = list(range(len(table)))
        if columns and columns[0].dtype.kind not in "biuf":
            index, names, columns = table.column(0).to_pylist(), names[1:], columns[1:]
        values = np.array(columns).reshape(len(names), len(table)).T
    else:
        return A
    return _Labelled(*without_margins(name, values, index, names))


def _by_column(name: str, A: Any, signed: bool = False) -> sp.csr_array:
    """A node-by-hyperedge matrix, transposed."""
    coords, values, shape = _entries(name, A.values if isinstance(A, _Labelled) else A, signed)
    if len(shape) != 2:
        raise DiHypergraphError(f"{name} must be a matrix with a row for each node, not {shape}.")
    return canonical(sp.coo_array((values, tuple(coords.T[::-1])), shape=shape[::-1]))


def _labels(A: Any, nodes: Any, keys: Any, number: int) -> tuple[Any, list[Hashable] | None]:
    """The node labels and keys, which a DataFrame supplies by default."""
    if hasattr(A, "columns"):
        nodes, keys = A.index if nodes is None else nodes, A.columns if keys is None else keys
    keys = None if keys is None else as_list("keys", keys)
    if keys is not None and len(keys) != number:
        raise DiHypergraphError(f"keys has {len(keys):,} labels, but {number:,} are needed.")
    return nodes, keys


def _check_members(total: float) -> None:
    check_size(40 * total, f"{total:.3g} repeated members", "Use smaller counts")


def from_adjacency_tensor(
    cls: type[Graph],
    A: Any,
    tail_size: int | None = None,
    *,
    nodes: Iterable[Node] | None = None,
    head_size: int | None = None,
) -> Graph:
    """Build a hypergraph from an adjacency tensor, or from one for each order k.

    A hyperedge's weight is the sum over the orderings of its head, averaged over the orderings
    of its tail. So this undoes ``adjacency_tensor(normalized=False)``, and a tensor need not be
    symmetric.

    Parameters
    ----------
    A : array_like, SciPy sparse array, TensorView, or a mapping to those
        A tensor of order k has k axes, all of one length, and those of the tail come first. A
        mapping goes by k, or by (tail size, head size) as `adjacency_tensors` gives it. A table
        is a matrix whose rows and columns are matched by their labels.
    tail_size : int, optional
        How many of the leading axes are the tail: 1 for broadcasting.
    nodes : iterable, optional
        The label of each position. The default is a table's or a view's own, or 0, 1, 2, ...
    head_size : int, optional
        How many of the last axes are the head: 1 for merging. Give this or ``tail_size``, unless
        ``A`` is a view, which knows its shape.

    Returns
    -------
    DiHypergraph
        A new hypergraph.

    Examples
    --------
    >>> import dihypergraph as dh
    >>> import numpy as np
    >>> A = np.zeros((3, 3, 3))
    >>> A[0, 1, 2] = 1
    >>> H = dh.from_adjacency_tensor(A, tail_size=2)
    >>> H.tail(0), H.head(0), H.edges[0]
    ((0, 1), (2,), {'weight': 0.5})
    >>> dh.from_adjacency_tensor({2: np.eye(3), 3: A}, head_size=1).shapes()
    {(1, 1): 3, (2, 1): 1}
    """
    # SciPy's sparse dictionary of keys is a mapping too.
    tensors = dict(A) if isinstance(A, Mapping) and not sp.issparse(A) else {None: A}
    node_orders = {tuple(T.nodes) for T in tensors.values() if isinstance(T, TensorView)}
    nodes = None if nodes is None else as_list("nodes", nodes)
    for key, T in tensors.items():
        if isinstance(T := _unpacked("A", T), _Labelled):
            tensors[key], named = _by_label(T, nodes or next(iter(node_orders), None))
            node_orders.add(named)
        elif library_of(T) == "xarray":
            tensors[key], named = _by_coordinates(T)
            node_orders.add(named)
    layers = [_tensor_edges(key, T, tail_size, head_size) for key, T in tensors.items()]
    lengths = sorted({layer.n for layer in layers})
    if len(lengths) != 1 or len(node_orders) > 1:
        raise DiHypergraphError(
            "Give at least one tensor, and all over the same nodes in the same order. These have "
            f"axes of length {show_some(lengths) or 'none'}."
        )
    nodes = node_orders.pop() if node_orders and nodes is None else nodes
    labels = node_labels(nodes, lengths[0], exactly=True)
    if not (layers := [layer for layer in layers if len(layer.weights)]):
        return assemble(cls, Table.of(labels))
    _, tails, heads, weights = zip(*layers, strict=True)
    checked = as_weights(np.concatenate(weights), sum(map(len, weights)), str)
    table = Table.of(labels, Ragged.concatenate(tails), Ragged.concatenate(heads), checked)
    return assemble(cls, table)


def _by_label(table: Any, order: Any) -> tuple[sp.coo_array, tuple[Node, ...]]:
    """A table as a square matrix, and its nodes: in ``order``, if that holds the same ones."""
    rows, columns = (node_labels(list(axis), 0) for axis in table.axes)
    if len(rows) == len(columns):
        as_text = dict(zip(map(str, rows), rows, strict=True))
        if as_text.keys() == set(map(str, columns)):  # a file makes text of the header
            columns = [as_text[str(name)] for name in columns]
        elif columns == list(range(len(rows))):  # an axis that is only numbered has no labels
            columns = rows
        elif rows == list(range(len(rows))):
            rows = columns
    labels = dict.fromkeys([*rows, *columns])
    positions = {v: at for at, v in enumerate(order if order and {*order} == {*labels} else labels)}
    coords, values, _ = _entries("A", np.asarray(table.values))
    moved = tuple(
        np.array([positions[v] for v in axis], int)[own]
        for axis, own in zip((rows, columns), coords.T, strict=True)
    )
    return sp.coo_array((values, moved), shape=(len(labels),) * 2), tuple(positions)


def _by_coordinates(A: Any) -> tuple[Array, tuple[Node, ...]]:
    """An xarray of three or more axes, with each in the order of the first that has labels."""
    order = next(iter(A.indexes.values())).tolist()
    if any(len(index) != len(order) or set(index) != set(order) for index in A.indexes.values()):
        raise DiHypergraphError(
            "The axes of A have different labels. Give them all the same nodes."
        )
    return A.sel(dict.fromkeys(A.indexes, order)).to_numpy(), tuple(order)


class _Layer(NamedTuple):
    """The hyperedges of one tensor, whose axes have length n."""

    n: int
    tails: Ragged
    heads: Ragged
    weights: Array


def _tensor_edges(key: Any, A: Any, tail_size: Any, head_size: Any) -> _Layer:
    """Read the tensor that a mapping has under ``key``, which is ``None`` for a lone one."""
    name = "A" if key is None else f"A[{show(key)}]"
    coords, values, shape = _entries(name, A.to_coo() if isinstance(A, TensorView) else A)
    k, n = len(shape), shape[0]
    if len(set(shape)) != 1 or k < 2:
        raise DiHypergraphError(f"{name} has shape {shape}. It needs 2 or more axes of one length.")
    shapes = [(r, k - r) for r in range(1, k)]
    if key not in (None, k, *shapes):
        raise DiHypergraphError(
            f"{name} has {k} axes, so its key must be k={k}, or one of the shapes "
            f"{show_some(shapes, 12)}."
        )
    if key in shapes:
        shapes = [key]
    elif isinstance(A, TensorView) and tail_size is head_size is None:
        shapes = [A._layer().shape]
    r, _ = pick_layer(shapes, tail_size, head_size, k)
    tails, heads = (Ragged.from_rows(np.sort(part)) for part in np.hsplit(coords, [r]))
    if not len(values):
        return _Layer(n, tails, heads, values)
    same = group_parallel(tails, heads, n)
    tails, heads = tails.take(same.firsts), heads.take(same.firsts)
    weights = same.sum(values[same.items]) / np.rint(np.exp(log_orderings(tails)))
    return _Layer(n, tails, heads, weights)


def to_incidence_matrices(H: Readable) -> tuple[sp.csr_array, sp.csr_array]:
    """Return how often each node is in each tail, and in each head.

    Returns
    -------
    tails, heads : scipy.sparse.csr_array
        With rows in the order of `nodes` and columns in the order of `edges`.

    Examples
    --------
    >>> import dihypergraph as dh
    >>> tails, heads = dh.DiHypergraph([("a", ["b", "b"])]).to_incidence_matrices()
    >>> tails.toarray().tolist(), heads.toarray().tolist()
    ([[1], [0]], [[0], [2]])
    """
    table = table_of(H)
    tails, heads = (canonical(s.matrix(table.n).T).astype(int) for s in (table.tails, table.heads))
    return tails, heads


def from_incidence_matrices(
    cls: type[Graph],
    tails: Any,
    heads: Any,
    *,
    edge_weights: Numbers | None = None,
    nodes: Iterable[Node] | None = None,
    keys: Iterable[Hashable] | None = None,
) -> Graph:
    """Build a hypergraph from the two matrices of `to_incidence_matrices`.

    Parameters
    ----------
    tails, heads : array_like, SciPy sparse array or table
        Whole counts, with a row for each node and a column for each hyperedge.
    edge_weights : array_like, optional
        A weight for each hyperedge. The default is 1.
    nodes, keys : iterable, optional
        The labels of the rows and the columns. The default is a table's own, or 0, 1, 2, ...
        A table of Polars, pyarrow or DuckDB may name its rows in a first column of text.

    Returns
    -------
    DiHypergraph
        A new hypergraph.

    Examples
    --------
    >>> import dihypergraph as dh
    >>> dh.from_incidence_matrices([[1], [0]], [[0], [2]], nodes=["a", "b"]).head(0)
    ('b', 'b')
    """
    tails, heads = _unpacked("tails", tails), _unpacked("heads", heads)
    matrices = {"tails": _by_column("tails", tails), "heads": _by_column("heads", heads)}
    (m, n), other = (matrix.shape for matrix in matrices.values())
    labelled = hasattr(tails, "columns") and hasattr(heads, "columns")
    if other != (m, n) or (labelled and tails.axes != heads.axes):
        raise DiHypergraphError(
            "tails and heads must have the same rows and columns, in one order."
        )
    sides = []
    for name, matrix in matrices.items():
        if len(broken := matrix.data[matrix.data % 1 != 0]):
            raise DiHypergraphError(
                f"{name} holds {broken[0]}, but must count members. Give weights in edge_weights=, "
                "or use from_stoichiometric_matrix."
            )
        _check_members(matrix.data.sum())
        members = np.repeat(matrix.indices, matrix.data.astype(int))
        sides.append(Ragged.from_sizes(matrix.sum(axis=1).astype(int), members))
    nodes, keys = _labels(tails, nodes, keys, m)
    labels = node_labels(nodes, n, exactly=True)
    check_keys(keys)
    weights = as_weights(edge_weights, m, "column {}".format)
    return assemble(cls, Table.of(labels, sides[TAIL], sides[HEAD], weights, keys))


def from_stoichiometric_matrix(
    cls: type[Graph],
    S: Any,
    reversible: bool | Iterable[bool] = False,
    *,
    nodes: Iterable[Node] | None = None,
    keys: Iterable[Hashable] | None = None,
) -> Graph:
    """Build a reaction network: what a reaction consumes is its tail, and what it makes its head.

    A whole coefficient repeats the species. With any other, the species counts once, the number
    is kept as the incidence attribute ``"coefficient"``, and there is a warning.

    Parameters
    ----------
    S : array_like, SciPy sparse array or table
        A row for each species and a column for each reaction, negative for what is consumed.
    reversible : bool or array_like of bool
        The reactions that also run backwards. Each adds a hyperedge after all the others, with
        the attribute ``"reverse_of"`` and, if there are keys, the key ``f"{key}_reverse"``.
    nodes, keys : iterable, optional
        The labels of the rows and the columns. The default is a table's own, or 0, 1, 2, ...
        A table of Polars, pyarrow or DuckDB may name its rows in a first column of text.

    Returns
    -------
    DiHypergraph
        A new hypergraph.

    Examples
    --------
    >>> import dihypergraph as dh
    >>> H = dh.from_stoichiometric_matrix([[-2], [-1], [2]], True, nodes=["H2", "O2", "H2O"])
    >>> H.tail(0), H.tail(1)
    (('H2', 'H2', 'O2'), ('H2O', 'H2O'))
    """
    S = _unpacked("S", S)
    matrix = _by_column("S", S, signed=True)
    m, n = matrix.shape
    reversible = unmasked("reversible", one_dimensional("reversible", reversible))
    aligned = hasattr(S, "columns") and hasattr(reversible, "reindex")
    flags = np.asarray(cast(Any, reversible).reindex(S.columns) if aligned else reversible)
    if flags.shape not in ((), (m,)) or not np.isin(flags, (0, 1)).all():
        raise DiHypergraphError(
            f"reversible must be True, False, or one of those for each of the {m:,} reactions."
        )
    nodes, keys = _labels(S, nodes, keys, m)
    labels = node_labels(nodes, n, exactly=True)
    whole = matrix.data % 1 == 0
    _check_members(np.abs(matrix.data[whole]).sum())
    draft = Draft(nodes={label: {} for label in labels})
    backward = np.flatnonzero(np.broadcast_to(flags, m)).tolist()
    for j, sign in [*((j, 1) for j in range(m)), *((j, -1) for j in backward)]:
        key = j if keys is None else keys[j]
        if sign > 0:
            edge = draft.append(key, (), (), {})
        else:
            edge = draft.append(f"{key}_reverse" if keys else None, (), (), {"reverse_of": key})
        span = slice(*matrix.indptr[j : j + 2])
        for i, value in zip(matrix.indices[span].tolist(), matrix.data[span].tolist(), strict=True):
            side = HEAD if sign * value > 0 else TAIL
            if value % 1:
                edge.add(side, labels[i], {"coefficient": abs(value)})
            else:
                edge.sides[side].extend([labels[i]] * int(abs(value)))
    if not whole.all():
        warn(
            f"S has {count(int((~whole).sum()), 'fractional coefficient')}, such as "
            f"{show(matrix.data[~whole][0])}. Each species counts once there, and the number is "
            "kept as the incidence attribute 'coefficient'."
        )
    return draft.build(cls)


def to_stoichiometric_matrix(H: Readable) -> sp.csr_array:
    """Return what each hyperedge makes minus what it consumes, with a row for each node.

    A member counts 1, or its incidence attribute ``"coefficient"``. A node on both sides cancels.

    Returns
    -------
    scipy.sparse.csr_array
        With rows in the order of `nodes` and columns in the order of `edges`.

    Examples
    --------
    >>> import dihypergraph as dh
    >>> dh.DiHypergraph([(["H2", "H2", "O2"], ["H2O"] * 2)]).to_stoichiometric_matrix().toarray().T
    array([[-2., -1.,  2.]])
    """
    table = table_of(H)
    data: tuple[list[float], list[float]] = [], []
    for edge in records(H):
        for side, _, attrs in edge.incidences():
            data[side].append(attrs.get("coefficient", 1))
    tails, heads = (
        side.matrix(table.n, np.array(values, float))
        for side, values in zip((table.tails, table.heads), data, strict=True)
    )
    return canonical((heads - tails).T)
