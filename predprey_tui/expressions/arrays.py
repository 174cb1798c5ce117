"""The whitelist again, for NumPy arrays. Truth values are 0.0 and 1.0."""

from collections.abc import Callable
from functools import reduce
from typing import Any

import numpy as np

from predprey_tui.expressions.functions import FUNCTIONS, OPERATORS


def _as_floats(test: Callable[..., Any]) -> Callable[..., Any]:
    return lambda *args: test(*args) * 1.0


_TESTS: dict[str, Callable[..., Any]] = {
    "<": np.less,
    "<=": np.less_equal,
    ">": np.greater,
    ">=": np.greater_equal,
    "==": np.vectorize(OPERATORS["=="], otypes=[bool]),
    "!=": np.vectorize(OPERATORS["!="], otypes=[bool]),
    "close": np.vectorize(FUNCTIONS["close"].compute, otypes=[bool]),
    "and": np.logical_and,
    "or": np.logical_or,
    "not": np.logical_not,
    "heav": lambda x: np.greater_equal(x, 0),
}

ARRAY_FUNCTIONS: dict[str, Callable[..., Any]] = {
    **{name: getattr(np, name) for name in FUNCTIONS if hasattr(np, name)},
    **{name: _as_floats(test) for name, test in _TESTS.items()},
    "/": np.divide,
    "^": np.power,
    "ln": np.log,
    "min": lambda *args: reduce(np.minimum, args),
    "max": lambda *args: reduce(np.maximum, args),
    "if": np.where,
}
