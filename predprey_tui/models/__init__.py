"""A model is one file, and this package turns it into a `model` with `settings`.

`library` finds the file, `reader` reads it (an .ode file through the three `xppaut` modules), and
`validation` checks it. `structure` tells what the equations' form implies. `knobs` steps a setting,
`editing` changes the equations, and `writer` saves the result.
"""
