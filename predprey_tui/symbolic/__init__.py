"""The working: a model's analysis in symbols, line by line. The only calls to SymPy.

`request` is the way in. It runs `sections` (or `summary`, for JSON) in a `child` process, and gives
back the plain data of `working`, which `typeset` lays out. None of that loads SymPy or NumPy here.
In the child, `algebra` finds the formulas, `derivation` has `checks` compare each with the
numerical engine, and `sections` words them. `budget` says how long a step may take.

`proving` decides statements with Z3, in a child too. In a class, `sharing` gives children turns.
"""
