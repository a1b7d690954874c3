"""Algorithms on the structure of a hypergraph. Private."""
