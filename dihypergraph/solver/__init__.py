"""The solver that walks and flows share: arrays in, arrays out, no labels. Private.

**The problem.** A fit chooses a probability, or a flow, for each hyperedge, as near to a reference
as the constraints allow. The solution is the reference times an exponential of *potentials* θ, of
which there is one for each constraint. So the solver works on θ, and minimises a smooth convex
function of it, the *dual*. The dual's gradient is what each constraint receives less what it
wants. The manual's page on the model has the formulas, under the names that are used here.

**The method** is `_newton`. It knows a problem only through `_dual`, and has these phases:

1. *Sweeps* of iterative scaling add log(wanted / received) to θ. Each costs one pass over the
   hyperedges, and they put every constraint on the right scale. They go on while they gain fast.
2. *Newton steps* follow. Each solves its linear system only as accurately as the *forcing term*
   asks, with the cheapest preconditioner that works (`_linear_solvers`).
3. *Damping* adds a ridge to the Hessian, as in Levenberg's method. The Hessian is singular, since
   some shifts of θ change nothing, and nearly so wherever a probability tends to 0. The ridge
   fades with the error, and grows when a step is cut short.
4. The *line search* shortens a step that overshoots. A very short step shows that probabilities
   near 0 are coming back, which the Hessian cannot foresee. From then on the curvature comes from
   *secants* if the dual offers them, as in primal-dual methods. A long step is then *repaired* by
   lowering the few constraints that it floods, before it is cut short for all.
5. Slow progress may mean that there is no solution. θ and the step are then offered to the caller
   as a *proof* of that. The `Monitor` in `_fit` counts the iterations, and ends a fit at its limit.
"""
