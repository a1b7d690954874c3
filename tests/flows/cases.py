"""Small problems that several test files of this subject share."""

import ast
import re

import pandas as pd

import dihypergraph as dh

H = dh.DiHypergraph((u, v) for u in "ab" for v in "xy")


SENT = {"mon": {"a": 6, "b": 2}, "tue": {"a": 0, "b": 5}}


RECEIVED = {"tue": {"x": 1, "y": 4}, "mon": {"y": 6, "x": 2}}


EXPECTED = {"mon": [1.5, 4.5, 0.5, 1.5], "tue": [0, 0, 1, 4]}  # the product of the shares


def wide(counts):
    return pd.DataFrame(counts).T


def long(counts):
    return wide(counts).stack().rename_axis(["day", "node"]).rename("n")


def advised(error):
    """Each option that an error advises, as keyword arguments."""
    found = re.findall(r"\b(relax|tol|max_iter|prior)=(\{.*?\}|[\d.e+-]*\d)", str(error))
    return [{name: ast.literal_eval(value)} for name, value in found]
