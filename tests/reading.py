"""Shortcuts for reading a table, and for looking at what was read."""

import io

import pandas as pd
import pyarrow.parquet as pq

import dihypergraph as dh


def sides(H):
    return [(H.tail(key), H.head(key)) for key in H.edges]


def weights(H):
    return [weight for _, weight in H.edges(data="weight")]


def read(text, **options):
    return dh.read_edgelist(io.StringIO(text), **options)


def spelled_sides(H):
    return [("".join(H.tail(key)), "".join(H.head(key))) for key in H.edges]


def heads(H):
    return [H.head(key) for key in H.edges]


def with_head(*cells):
    return pd.DataFrame({"tail": "a", "head": list(cells)}).to_csv(index=False)


def parquet(table, **options):
    pq.write_table(table, file := io.BytesIO(), **options)
    return dh.read_edgelist(io.BytesIO(file.getvalue()))
