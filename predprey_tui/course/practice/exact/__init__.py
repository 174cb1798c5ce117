"""The sums that a student would do by hand, in exact fractions, with no SymPy.

`polynomial` and `rational` hold formulas, `solving` finds their positive roots and keeps its
moves for the working, and `writing` turns all of these into text.
"""
