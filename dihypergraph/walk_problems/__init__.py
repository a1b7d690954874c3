"""The fitting problems and their solver: arrays in, arrays out, no labels. Private.

**The problem.** A fit chooses a probability x_e for each hyperedge, as near to the reference as
the constraints allow. The solution is the reference times an exponential of *potentials* θ, of
which there is one for each constraint. So the solver works on θ, and minimises a smooth convex
function of it, the *dual*. The dual's gradient is what each constraint receives less what it
wants. The manual's page on the model has the formulas, under the names that are used here.

**The method** is `_newton`. It knows a problem only through `_dual`, and has these phases:

1. *Sweeps* of iterative scaling add log(wanted / received) to θ. Each costs one pass over the
   hyperedges, and they put every constraint on the right scale. They go on while they gain fast.
2. *Newton steps* follow. Each solves its linear system by conjugate gradients, only as accurately
   as the *forcing term* asks, with the cheapest preconditioner that works (`_preconditioner`).
3. *Damping* adds a ridge to the Hessian, as in Levenberg's method. The Hessian is singular, since
   some shifts of θ change nothing, and nearly so wherever a probability tends to 0. The ridge
   fades with the error, and grows when a step is cut short.
4. The *line search* (`_line_search`) shortens a step that overshoots. A very short step shows that
   probabilities near 0 are coming back, which the Hessian cannot foresee. From then on the
   curvature comes from *secants* (`_secant`), as in primal-dual methods.
5. Slow progress may mean that there is no solution. θ and the step are then offered as a *proof*
   of that (`_certificate`). `_monitor` counts the iterations, and ends a fit that has stalled.

**The duals of a walk** are in `_walk_duals` (p is met, or missing it is penalised) and
`_stationary_dual` (the stationary distribution is chosen too). `_stages` minimises several in a
row. They sum over hyperedges through `_blocks`, which `_problem` builds from a reference.

**The dual of flows** is `_flow_dual`. It holds many periods side by side, so it brings a linear
solver (`_cholesky`) and a line search (`_flow_search`) that treat each apart, and a start
(`_peeling`).

**Beside Newton's method** stand the paper's scaling (`_scaling`), a faster form of the sweeps for
single heads (`_matrix_scaling`), the eigenvalue problem of a free p (`_perron`), and a quicker
first try at group shares (`_group_iteration`).
"""
