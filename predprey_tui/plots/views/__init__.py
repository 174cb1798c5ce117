"""Views: what a lesson or a command asks to see, and the figures that answer.

`spec` checks a view against the options that `kinds/` declares, without NumPy, and `choosing` picks
one to suit an expression. `draw` takes a view and a `scene` to the module that makes its figures:
in `states/` for one choice of settings, in `sweeps/` where a setting varies. Both use `shared/`.
"""
