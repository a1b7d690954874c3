"""Flows on hyperedges, inferred from counts of them. Private.

`_forms` and `_readings` turn each argument into `_entries`, and `_counts` makes A and b of those.
`_solve` cuts the periods into stacks
(`_stack`), and gives each to Newton's method as one `_dual`. That holds many periods side by side,
so it brings a `_line_search` that treats each apart. `_peeling` finds a start for a large period.
`_learning` repeats it all under new weights. `_contradictions` explains counts that cannot be met,
and `_result` is `Flows`.
"""
