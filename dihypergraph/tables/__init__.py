"""From a table of any origin to hyperedges: its columns, cells and labels. Private."""
