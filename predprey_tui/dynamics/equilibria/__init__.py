"""States of rest. `equilibria` lists them, on each of the `faces` in turn: points by the search in
`roots`, and lines by `continua`. `stability` gives each point its kind. Near one lie its
`manifolds`, the paths of its `linearisation` and its `response` to a drive. `contours` traces
nullclines.
"""
