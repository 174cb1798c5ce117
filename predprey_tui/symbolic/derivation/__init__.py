"""Algebra and the numerical engine side by side. What comes out of here has been checked.

A `derivation` holds one model's work so far. `points` pairs each equilibrium in letters with the
engine's, `criteria` gives the tests of its stability, and `thresholds` the value of each parameter
at which a test changes its answer. A step that gives no formula ends in one of the `setbacks`.
"""
