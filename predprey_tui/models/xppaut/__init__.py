"""XPPAUT's .ode files, read so that they give XPPAUT's answer. See docs/xppaut.md.

`lines` sorts a file into definitions, with `options` for its @ lines. `formulas` parses each in
XPPAUT's grammar, and `translation` turns them into the data of one of our model files.
"""
