"""The `Walk` class, its results, and the way from options to a walk. Private."""
