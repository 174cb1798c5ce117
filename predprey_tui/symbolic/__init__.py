"""The working: a model's analysis in symbols, line by line. The only calls to SymPy.

`request` is the way in. It runs `derivation` (or `summary`, for JSON) in a `child` process, and
gives back the plain data of `working`, which `typeset` lays out. Those four load no SymPy or NumPy.
In the child, `algebra` finds the formulas, `sections` words them, and `checks` compares each with
the numerical engine. `budget` says how long a step may take.
"""
