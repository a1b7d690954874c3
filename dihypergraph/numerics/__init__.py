"""Ragged arrays, sparse matrices, linear solves and sampling: no hypergraph in sight. Private."""
