"""Importing the extras, only when they are used."""

import sys

import pytest

import dihypergraph as dh


def test_a_missing_extra_says_how_to_install_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "xgi", None)
    with pytest.raises(ImportError, match="pip install xgi"):
        dh.DiHypergraph().to_xgi()
