"""What a model does, in numbers. `study.Study` is the way in: it evaluates any expression.

`vocabulary` lists the names, and `quantities` computes each from an `analysis`, which holds the
run, equilibria and orbit. `slope`, `bell` and `misfit` serve one name each, and `readouts` and
`equilibrium_notes` word results. Each folder uses only those before it: system, integration,
equilibria, orbits, then sweeps and continuation, which vary a setting, and regimes, which varies
two.
"""
