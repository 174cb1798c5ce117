"""Least-squares fits of any model to observations. `fit` is the way in, and `remarks` its words.

`space` says what may change. `descent` goes from one guess to a local minimum, with slopes from
`sensitivities`. `search` tries many guesses: `guesses` (with `units`) takes them from the data,
`periods` and `shooting` improve them, and `limits` finds the simpler models to try first.
`optimum` refines the best, and `uncertainty` says how well the observations determine it.
"""
