"""The value of a tree: a finite float, a truth value or a word, and never NaN."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Protocol

from predprey_tui.expressions.functions import COMPUTE, CONSTANTS, FORMS
from predprey_tui.expressions.printer import pretty
from predprey_tui.expressions.tree import Apply, Name, Node, Number, Text
from predprey_tui.support.errors import InputError, unknown

Value = float | bool | str


class NoValue(Exception):
    """The quantity does not exist with these settings."""

    @property
    def reason(self) -> str:
        return str(self)


class Undecided(NoValue):
    """The quantity may exist, but the solver could not find it within its limits."""


class Scope(Protocol):
    def lookup(self, name: str) -> Value: ...

    def form(self, node: Apply) -> Value:
        """The value of peak(…), at(…) and their like, whose arguments are not yet evaluated."""
        ...


@dataclass(frozen=True)
class Values:
    """A scope of plain numbers."""

    values: Mapping[str, float]

    def lookup(self, name: str) -> Value:
        if name in self.values:
            return self.values[name]
        if name in CONSTANTS:
            return CONSTANTS[name]
        raise unknown("name", name, self.values)

    def form(self, node: Apply) -> Value:
        raise InputError(f"{node.op}(…) cannot be used here. For a product, write {node.op}*(…).")


def evaluate(node: Node, scope: Scope) -> Value:
    if isinstance(node, Name):
        return scope.lookup(node.name)
    if isinstance(node, Number | Text):
        return node.value
    if node.op in FORMS:
        return scope.form(node)
    if node.op in ("and", "or"):
        return _connect(node, scope)
    if node.op == "if":
        return evaluate(node.args[1 if evaluate_number(node.args[0], scope) else 2], scope)
    if node.op == "exists":
        return _exists(node.args[0], scope)
    if node.op in ("==", "!="):
        return compute(node, [evaluate(arg, scope) for arg in node.args])
    return compute(node, [evaluate_number(arg, scope) for arg in node.args])


def evaluate_number(node: Node, scope: Scope) -> float:
    value = evaluate(node, scope)
    if isinstance(value, str):
        raise InputError(f"{pretty(node)} is a word, not a number. Compare it with == or !=.")
    return float(value)


def compute(node: Apply, args: list[Value]) -> Value:
    """One operation, on the values of its arguments."""
    try:
        value: float | bool = COMPUTE[node.op](*args)
    except ZeroDivisionError:
        raise NoValue(f"{pretty(node)} divides by zero") from None
    except ValueError:
        raise NoValue(f"{pretty(node)} is not a real number") from None
    except OverflowError:
        value = math.inf
    if not math.isfinite(value):
        raise NoValue(f"{pretty(node)} is too large to compute")
    return value


def _connect(node: Apply, scope: Scope) -> bool:
    """One side can settle `and` or `or` even when the other has no value."""
    decisive = node.op == "or"
    missing: NoValue | None = None
    for arg in node.args:
        try:
            if bool(evaluate_number(arg, scope)) == decisive:
                return decisive
        except NoValue as error:
            missing = missing if isinstance(missing, Undecided) else error
    if missing:
        raise missing
    return not decisive


def _exists(node: Node, scope: Scope) -> bool:
    try:
        evaluate(node, scope)
    except Undecided:
        raise
    except NoValue:
        return False
    return True
