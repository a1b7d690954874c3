"""A small hypergraph, and the formats that it is written in."""

import dihypergraph as dh

H = dh.DiHypergraph([("a", ["b", "c"], {"weight": 2})])
