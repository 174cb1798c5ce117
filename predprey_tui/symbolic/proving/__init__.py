"""Deciding a statement for all settings at once. The only calls to Z3.

`request` is the way in. It sends a `problem` to a child process and gets a decision back; those two
load neither Z3 nor SymPy. In the child, `decide` asks the `solver` for settings at which the
statement might be false. A `world` gives each name its meaning: through `formulas` of the states,
the equilibrium at `rest`, its `stability`, `averaging` over a drive, and a `barrier` for a path.
Below that, `operations` on values that may be missing rest on `reals` with roots and `powers`,
which are `rational` functions, and on `conditions` about their signs.

One rule keeps it sound: the true values of any allowed settings satisfy all that the solver is
told. What is not known is left free, which can lose a proof but cannot make one.
"""
