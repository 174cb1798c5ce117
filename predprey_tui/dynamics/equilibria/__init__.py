"""States of rest. `equilibria` lists them, by the search in `roots`, and `stability` gives each its
kind. Near one lie its `manifolds`, the paths of its `linearisation` and its `response` to a drive.
`contours` traces nullclines.
"""
