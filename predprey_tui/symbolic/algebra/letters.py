"""A model's names as SymPy symbols, and its trees as SymPy expressions. No text is parsed."""

import math
import operator
from collections.abc import Callable, Mapping
from typing import Any, TypeAlias

import sympy as sp

from predprey_tui.expressions import Apply, Name, Node, Number, Values, names_in
from predprey_tui.expressions.evaluator import evaluate_number
from predprey_tui.models.populations import signed_states
from predprey_tui.models.settings import Settings

Expr: TypeAlias = Any
"""A SymPy expression. SymPy has no type annotations."""

SMOOTH = ("exp", "log", "sin", "cos", "tan", "asin", "acos", "atan", "sinh", "cosh", "tanh")
_OPERATIONS: dict[str, Callable[..., Expr]] = {
    **{name: getattr(sp, name) for name in (*SMOOTH, "sqrt", "cbrt")},
    **{"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv},
    "neg": operator.neg,
    "^": lambda base, power: sp.expand_power_base(base**power, deep=False),
    "ln": sp.log,
    "log10": lambda x: sp.log(x, 10),
    "log2": lambda x: sp.log(x, 2),
    "log1p": lambda x: sp.log(1 + x),
    "expm1": lambda x: sp.exp(x) - 1,
}
_CONSTANTS = {"pi": sp.pi, "e": sp.E}
_LARGEST_DENOMINATOR = 1000
_ROUNDING = 1e-14


class NoClosedForm(Exception):
    """The message says why, for the reader."""


def exact(value: float) -> Expr:
    """0.1 is 1/10, and 0.333… is 1/3."""
    near = sp.Rational(value).limit_denominator(_LARGEST_DENOMINATOR)
    return near if math.isclose(near, value, rel_tol=_ROUNDING) else sp.Rational(repr(value))


class Letters:
    """Each constant is taken to keep the sign that it has now. Those in `fixed` are numbers."""

    def __init__(self, settings: Settings, fixed: Mapping[str, float]) -> None:
        self.settings, self.fixed = settings, fixed
        model = settings.model
        self.states = tuple(
            sp.Symbol(name, real=True) if signed else sp.Symbol(name, positive=True)
            for name, signed in zip(model.state_names, signed_states(settings), strict=True)
        )
        self.now: dict[Expr, float] = {}
        """The value of each constant."""
        self.stand_ins: dict[Expr, Node] = {}
        """What each symbol that is no name of the model stands for."""
        self.named = dict(zip(model.state_names, self.states, strict=True))
        for name, value in settings.values.items():
            self.named[name] = exact(value) if name in fixed else self._constant(name, value)

    def expression(self, node: Node) -> Expr:
        """Of a tree in the states and the constants."""
        if isinstance(node, Number):
            return exact(node.value)
        if isinstance(node, Name):
            return self.named[node.name] if node.name in self.named else _CONSTANTS[node.name]
        if isinstance(node, Apply) and node.op in _OPERATIONS:
            return _OPERATIONS[node.op](*map(self.expression, node.args))
        if isinstance(node, Apply) and not self.settings.model.varying.isdisjoint(names_in(node)):
            raise NoClosedForm(f"{node.op}(…) of a state has no algebra")
        return self._stand_in(node)

    def number(self, expression: Expr, state: Mapping[Expr, float] | None = None) -> float:
        """With the present settings. NaN if that is not a real number."""
        values = {**self.now, **(state or {})}
        result = expression.xreplace({x: sp.Float(values[x]) for x in expression.free_symbols})
        result = result if result.is_Number else result.evalf()
        return float(result) if result.is_Number else math.nan

    def _constant(self, name: str, value: float) -> Expr:
        sign = "positive" if value > 0 else "negative" if value < 0 else "nonnegative"
        letter = sp.Symbol(name, **{sign: True})
        self.now[letter] = value
        return letter

    def _stand_in(self, node: Node) -> Expr:
        """For a constant such as max(a, b), which is carried along whole."""
        for letter, known in self.stand_ins.items():
            if known == node:
                return letter
        value = evaluate_number(node, Values(self.settings.values))
        letter = self._constant(f"#{len(self.stand_ins)}", value)
        self.stand_ins[letter] = node
        return letter
