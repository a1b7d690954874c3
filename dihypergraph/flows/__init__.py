"""Flows on hyperedges, inferred from counts of them. Private.

**In.** `_forms` and `_readings` turn each argument into `_entries`, and `_counts` makes A and b.

**The fit.** `_solve` cuts the periods into stacks (`_stack`), and `_minimising` gives each to
Newton's method as one `_dual`. That holds many periods side by side, so it brings a `_line_search`
that treats each apart. A large period gets its start from `_peeling`, or from the same dual as a
matrix (`_pairs`). Where Newton's method crawls, `_interior` takes over. `_learning` repeats it all
under new weights, and `_contradictions` explains counts that cannot be met.

**Out.** `_result` is `Flows`, over a `_state`. `_questions` asks `_programmes` for bounds and for
whole numbers.
"""
