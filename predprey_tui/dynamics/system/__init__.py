"""The equations, ready to compute with. A `flow` has them in the model's own states, and a
`vector_field` in the solvers' coordinates, rewritten by `logarithms`. `switches` finds their jumps
in time, and `drive` their period and their average over it. `conservation` finds the totals that
never change, and `sizes` a typical size for each state.
"""
