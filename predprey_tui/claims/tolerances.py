"""How far a computed value is trusted, as a share of the size of its terms."""

ARITHMETIC = 1e-13
ALGEBRAIC = 1e-9
"""For what is found by solving equations: equilibria, eigenvalues and the linear response."""
INTEGRATED = 1e-6
"""For what is found by following the flow."""
ESTIMATED = 1e-5
"""For slopes and lags."""


def in_words() -> str:
    algebraic, integrated, estimated = (
        f"{share:.0e}".replace("e-0", "e-") for share in (ALGEBRAIC, INTEGRATED, ESTIMATED)
    )
    return (
        f"Two sides count as equal within {algebraic} of their size;"
        f" within {integrated} along a path, and {estimated} for slopes and lags."
    )
