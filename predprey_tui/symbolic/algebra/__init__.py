"""The calls to SymPy. Nothing here words a result.

`letters` turns our trees into SymPy's, and `trees` turns them back in a readable form. A `system`
is the equations made ready: by `averaging` over a drive, in smooth `pieces`, and less its conserved
`totals`. `equilibria` solves it face by face, with `limits` on the axes and `elimination` off them.
`linearisation` gives the tests of stability, and `signs` says when each passes.

SymPy's solve and simplify are not used: they are slow, and show no steps.
"""
