"""Flows on hyperedges, inferred from counts of them. Private.

`_infer` is the public call. It goes through three folders in turn.

**counts.** `_forms` and `_readings` turn each argument into a list of `_entries`. From those,
`_counts` makes the constraints A f = b, where f is the flow on each hyperedge.

**solving.** `_solve` puts several periods side by side in a `_stack`, and `_minimising` gives its
`_dual` to Newton's method. The `_line_search` gives each period a step length of its own. A large
period gets its start from `_peeling`, or from the same dual as a matrix (`_pairs`). Where Newton's
method is slow, `_interior` takes over. `_learning` repeats it all under new weights, and
`_contradictions` explains counts that cannot be met.

**result.** `_result` is `Flows`, over a `_state`. `_questions` finds bounds and whole numbers, by
the linear programmes in `solving/_programmes`.
"""
