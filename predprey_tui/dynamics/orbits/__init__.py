"""Periodic orbits. `settling.settled_orbit` is the one way in, and says which solver serves when.

It gives an `orbit`, whose multiplier `floquet` measures. `dulac` rules cycles out beforehand. Its
solvers are `planar_cycles`; `shooting`, which `returns` directs; and `collocation`, which
`driven_orbits` directs and which continuation uses too. For continuation, `corners` finds an
orbit's kinks, and `cycle_scan` brackets every cycle round an equilibrium, whatever the start.

`lyapunov` tells orbits from chaos. It follows its path as `settling` does, with `stretches`.
"""
