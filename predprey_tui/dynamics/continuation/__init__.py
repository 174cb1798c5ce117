"""Bifurcation diagrams. `bifurcations.Diagram` is the way in.

`continuation` steps along a `parameter_path`, for any defining system: here `equilibrium_branches`
or `orbit_branches`. Each reports its `stability`. A `branch` keeps the steps and its `branch_ends`.
`branch_starts` and `orbit_starts` find where to begin.

`special_points` locates the zeros of the test functions, and `criticality` judges a Hopf point.
`connections` between saddles are the zeros of the gap between two `separatrices`. `findings` lists
each of these once, and `branch_segments` cuts the branches up for drawing.
"""
