"""How far a computed value is trusted, as a share of the size of its terms."""

from predprey_tui.support.text import number

ARITHMETIC = 1e-13
"""For plain formulas: a few hundred roundings of a double."""
ALGEBRAIC = 1e-9
"""For what is found by solving equations: equilibria, eigenvalues and the linear response. It
leaves room for a badly conditioned Jacobian."""
INTEGRATED = 1e-6
"""For what is found by following the flow, where the errors of many steps add up."""
ESTIMATED = 1e-5
"""For slopes and lags, which come from differences of other values and so lose digits."""


def in_words() -> str:
    return (
        f"Two sides count as equal within {number(ALGEBRAIC)} of their size;"
        f" within {number(INTEGRATED)} along a path, and {number(ESTIMATED)} for slopes and lags."
    )
