"""Periodic orbits. `settling.settled_orbit` is the one way in, and says which solver serves when.

It gives an `orbit`, whose multiplier `floquet` measures. `dulac` rules cycles out beforehand. Its
solvers are `planar_cycles`, and `shooting` as `returns` directs it. `collocation` is the form in
which continuation holds an orbit.
"""
