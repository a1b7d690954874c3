"""Flows on hyperedges, inferred from counts of them. Private.

`_entries` and `_counts` turn the user's tables into A and b. `_batches` cuts the periods into
stacks (`_stack`), and `_solve` gives each to Newton's method as one `FlowDual`. `_learning` repeats
that under new weights. `_contradictions` explains counts that cannot be met, and `_result` is
`Flows`.
"""
