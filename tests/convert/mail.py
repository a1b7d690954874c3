"""A small hypergraph for the converters."""

MAIL = [("a", ["b", "c"], "m", {"weight": 2}), (["b", "c"], "d", "n", {})]
