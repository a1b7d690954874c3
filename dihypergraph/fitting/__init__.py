"""The fitting problem and its solvers: arrays in, arrays out, no labels. Private."""
