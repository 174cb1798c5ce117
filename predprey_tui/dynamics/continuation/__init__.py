"""Bifurcation diagrams. `bifurcations.Diagram` is the way in.

`continuation` steps along a `parameter_path`, for either defining system: `equilibrium_branches` or
`orbit_branches`. Each reports its `stability`. A `branch` keeps the steps and locates its special
points, `branch_starts` finds where to begin, and `branch_segments` cuts branches up for drawing.
"""
