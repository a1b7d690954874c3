"""A hypergraph that is being read: what every converter and reader builds from."""

import pytest

import dihypergraph as dh


@pytest.mark.parametrize("name", ["networkx", "bipartite", "xgi", "hypernetx", "pandas"])
def test_the_wrong_kind_of_object(name):
    if name == "hypernetx":
        pytest.importorskip(name)
    with pytest.raises(dh.DiHypergraphError, match="not a list"):
        getattr(dh, f"from_{name}")([(0, 1)])
