"""The words of the working. `contents` puts the sections in order, and each has a module here.

They share the small pieces in `wording`. Each shows only formulas that the engine has confirmed,
and where it has none it says why, and gives numbers.
"""
