"""Reading counts: from any table, mapping or sequence to the arrays A and b. Private."""
