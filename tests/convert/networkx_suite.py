"""A pytest plugin that runs NetworkX's own tests with their directed graphs as hypergraphs.

python -m tests.convert.networkx_suite
"""

import os
import subprocess
import sys
import warnings

import networkx as nx
import pytest

import dihypergraph as dh
from dihypergraph.convert._backend import Backend

PACKAGES = "shortest_paths", "link_analysis", "components", "centrality", "flow"
# The tests set up their graphs with these, and would lose an edit to a converted copy.
EDITORS = "set_node_attributes", "set_edge_attributes"
CONVERTED = []


def as_hypergraph(G, *args, name=None, **kwargs):
    """An undirected graph or a multigraph has other answers than any directed projection."""
    if type(G) is not nx.DiGraph or name in EDITORS:
        return G
    CONVERTED.append(len(G))
    with warnings.catch_warnings(action="ignore", category=dh.DiHypergraphWarning):
        return dh.from_networkx(G)


def pytest_configure(config):
    Backend.convert_from_nx = staticmethod(as_hypergraph)


def pytest_sessionfinish(session):
    print(f"\n{len(CONVERTED):,} graphs were converted to hypergraphs.")
    if not CONVERTED:
        session.exitstatus = pytest.ExitCode.TESTS_FAILED


if __name__ == "__main__":
    command = [sys.executable, "-m", "pytest", "-q", "-c", os.devnull, "-p", "no:cacheprovider"]
    command += ["-p", "tests.convert.networkx_suite", "--pyargs", *sys.argv[1:]]
    command += ["-k", "not gomory_hu"]  # undirected graphs only, and half of the time
    command += [f"networkx.algorithms.{package}" for package in PACKAGES]
    sys.exit(subprocess.call(command, env=os.environ | {"NETWORKX_TEST_BACKEND": "dihypergraph"}))
