"""Small random lists of hyperedges."""

from hypothesis import strategies as st

sides = st.lists(st.integers(0, 6), max_size=3)


edge_lists = st.lists(st.tuples(sides, sides, st.sampled_from([0, 1, 2, 5])), max_size=14)
