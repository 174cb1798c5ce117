"""The whitelist: everything that an expression can do."""

import math
import operator
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

CONSTANTS = {"pi": math.pi, "e": math.e}

# close(…) allows for the error of a solver, and == only for the rounding of a formula.
CLOSE_TOLERANCE = 1e-6
_ROUNDING = 1e-12


@dataclass(frozen=True)
class Function:
    compute: Callable[..., Any]
    least: int = 1
    most: int = 1


def close(x: float, y: float, relative: float = CLOSE_TOLERANCE, absolute: float = 0.0) -> bool:
    """Nothing is relatively close to 0, so against an exact 0 the tolerance is absolute."""
    scale = max(abs(x), abs(y)) if x and y else 1.0
    return abs(x - y) <= max(relative * scale, absolute)


def _equal(x: float | str, y: float | str) -> bool:
    if isinstance(x, str) or isinstance(y, str):
        return x == y
    return math.isclose(x, y, rel_tol=_ROUNDING)


OPERATORS: dict[str, Callable[..., Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "^": math.pow,
    "neg": operator.neg,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "==": _equal,
    "!=": lambda x, y: not _equal(x, y),
    "not": operator.not_,
}

_FROM_MATH = ("sqrt", "cbrt", "exp", "expm1", "log", "log10", "log2", "log1p")
_TRIGONOMETRIC = ("sin", "cos", "tan", "asin", "acos", "atan", "sinh", "cosh", "tanh")

FUNCTIONS = {name: Function(getattr(math, name)) for name in _FROM_MATH + _TRIGONOMETRIC} | {
    "ln": Function(math.log),
    "abs": Function(abs),
    "sign": Function(lambda x: float(x > 0) - float(x < 0)),
    "heav": Function(lambda x: float(x >= 0)),
    "floor": Function(lambda x: float(math.floor(x))),
    "ceil": Function(lambda x: float(math.ceil(x))),
    "round": Function(lambda x: float(round(x))),
    "atan2": Function(math.atan2, 2, 2),
    "mod": Function(operator.mod, 2, 2),
    "min": Function(min, 2, 20),
    "max": Function(max, 2, 20),
    "close": Function(close, 2, 4),
}
COMPUTE = OPERATORS | {name: function.compute for name, function in FUNCTIONS.items()}

ALIASES = {"arcsin": "asin", "arccos": "acos", "arctan": "atan", "pow": "^"}

# These choose when, or where, their arguments are evaluated: (least, most) arguments.
LAZY = {"if": (3, 3), "exists": (1, 1)}

# A model gives these their meaning. Their names stay free for use as parameters.
MEASURES = ("eq", "start", "end", "peak", "low", "mean", "amp", "lag", "amp_lin", "lag_lin")
FORMS = dict.fromkeys(MEASURES, (1, 1)) | {
    "rate": (1, 1),
    "diff": (2, 2),
    "slope": (2, 2),
    "at": (2, 20),
}

ARITIES = (
    {name: (function.least, function.most) for name, function in FUNCTIONS.items()}
    | LAZY
    | FORMS
    | {"^": (2, 2)}
)
