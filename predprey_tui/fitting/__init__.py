"""Least-squares fits of any model to observations. `fit` is the way in.

`space` makes the free settings a point, `guesses` (with `units`) says where to begin, `search`
finds the optimum from there, and `uncertainty` says how well the observations determine it.
"""
