"""The value of an expression, with a bound on how far rounding and the solvers may have moved it.

Every bound is relative to the size of the terms that make up the value, never absolute. So 1e-20
is told from 0 on a slow time scale, and 1e-10 is not when it is what is left of 1e6 − 1e6.
This is running error analysis: Higham (2002), Accuracy and Stability of Numerical Algorithms, §3.3.
"""

import math
from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np

from predprey_tui.claims.tolerances import ALGEBRAIC, ARITHMETIC, ESTIMATED, INTEGRATED
from predprey_tui.dynamics.study import Study
from predprey_tui.dynamics.system.flow import StateFormula
from predprey_tui.dynamics.vocabulary import DIVERGENCE, assignments, is_statement, measured_names
from predprey_tui.expressions import Apply, Name, Node, NoValue, Number, Values, evaluate
from predprey_tui.expressions.evaluator import Scope, compute, evaluate_number
from predprey_tui.expressions.functions import COMPUTE, CONSTANTS, FORMS, OPERATORS
from predprey_tui.expressions.tree import COMPARISONS, CONNECTIVES, RoundedNumber
from predprey_tui.models.model import TIME

_LINEAR = ("trace", "det", "growth_rate")
_FROM_EIGENVALUES = ("period_lin", "omega_1", "omega_a", "omega_b", "eps_c")


class Estimate(NamedTuple):
    value: float
    error: float
    size: float
    """Of its largest terms: what a difference from it is measured against."""


Estimator = Callable[[Node], Estimate]


def estimate(node: Node, study: Study) -> Estimate:
    if isinstance(node, Name):
        return _named(node, study)
    if not isinstance(node, Apply):
        return _literal(node, study)
    if node.op == "at":
        return estimate(node.args[0], moved(node, study))
    if node.op in FORMS:
        return _measured(node, study)
    return _computed(node, study, partial(estimate, study=study))


def moved(node: Apply, study: Study) -> Study:
    """The study in which at(…) looks."""
    changes = assignments(study.model, node)
    return study.at({name: evaluate_number(value, study) for name, value in changes.items()})


def _within(value: float, tolerance: float, size: float = 0.0) -> Estimate:
    size = max(abs(value), size if math.isfinite(size) else 0.0)
    return Estimate(value, tolerance * size, size)


def _literal(node: Node, scope: Scope) -> Estimate:
    return _within(evaluate_number(node, scope), ARITHMETIC * isinstance(node, RoundedNumber))


def _named(node: Name, study: Study) -> Estimate:
    name, model, value = node.name, study.model, evaluate_number(node, study)
    if name in model.settings and isinstance(typed := study.settings.formula(name), Number):
        return _literal(typed, study)
    if name in model.constants or name in CONSTANTS:
        return _within(value, ARITHMETIC)
    if name in model.varying or name == DIVERGENCE:
        return _measured(Apply("start", (node,)), study)
    if name in measured_names(model):
        return _measured(measured_names(model)[name], study)
    if name in _LINEAR:
        # These are exactly zero where the engine has found them to be within noise of it.
        sizes = [abs(each) for each in study.equilibrium.eigenvalues]
        size = math.prod(sizes) if name == "det" else max(sizes)
        error = ALGEBRAIC * abs(value) + ARITHMETIC * size * bool(value)
        error += abs(value) * _crowding(name, study)
        return Estimate(value, error, max(size, abs(value)))
    if name == "lyapunov":
        return Estimate(value, study.exponent.error + INTEGRATED * abs(value), abs(value))
    if name == "n_equilibria":
        return _within(value, 0)
    if name in _FROM_EIGENVALUES:
        return _within(value, ALGEBRAIC + _crowding(name, study))
    return _within(value, INTEGRATED)


def _crowding(name: str, study: Study) -> float:
    """The share of error from two eigenvalues that nearly meet: their gap is the root of a
    difference that has all but cancelled."""
    if name not in ("growth_rate", "omega_1", "period_lin"):
        return 0.0
    first, *others = study.equilibrium.eigenvalues
    if name != "growth_rate":
        return ARITHMETIC * (abs(first) / first.imag) ** 2 if first.imag else 0.0
    # The real part of a pair is their mean, which takes no root.
    gap = abs(first - others[0]) if others and not first.imag else 0.0
    return min(ARITHMETIC * abs(first) / gap, math.sqrt(ARITHMETIC)) if gap else 0.0


def _measured(node: Apply, study: Study) -> Estimate:
    value, subject = evaluate_number(node, study), node.args[0]
    if node.op == "slope":
        inner = estimate(subject, study)
        step = abs(evaluate_number(node.args[1], study)) or 1.0
        # Differences round even where the subject itself is exact, as a setting is.
        error = ESTIMATED * abs(value) + max(inner.error, ALGEBRAIC * inner.size) / step
        return Estimate(value, error, max(abs(value), inner.size / step))
    if node.op in ("lag", "lag_lin"):
        return _within(value, ESTIMATED if node.op == "lag" else ALGEBRAIC, study.drive_period)
    if node.op == "amp_lin":
        return _within(value, ALGEBRAIC)
    formula = study.formula(node if node.op in ("rate", "diff") else subject)
    if is_statement(node):
        found, at_rest = _within(value, 0), node.op == "eq"
        return found if node.op == "end" else _magnified(found, formula, study, at_rest=at_rest)
    terms = StateFormula(_terms(formula.tree), formula.extras)
    if node.op in ("start", "rate", "diff"):
        size = study.flow.values(terms, 0, study.settings.start)
        is_setting = isinstance(formula.tree, Name) and not formula.extras
        found = _within(value, 0 if is_setting else ALGEBRAIC, float(size))
        return _magnified(found, formula, study, at_rest=False)
    if node.op == "eq":
        size = study.flow.values(terms, 0, study.equilibrium.state)
        found = _within(value, ALGEBRAIC, float(size))
        return _magnified(found, formula, study, at_rest=True)
    signed = any(study.flow.signed)
    if node.op in ("end", "peak", "low") and isinstance(formula.tree, Name) and not signed:
        # Populations are followed in logarithms, so they are as exact near zero as elsewhere.
        return _within(value, INTEGRATED)
    sizes = (study.orbit.run if node.op in ("mean", "amp") else study.run).values(terms)
    if node.op == "end" and not signed:
        sizes = sizes[-1:]
    return _within(value, INTEGRATED, float(np.max(sizes, where=np.isfinite(sizes), initial=0)))


def _magnified(found: Estimate, formula: StateFormula, study: Study, *, at_rest: bool) -> Estimate:
    """A root or a step magnifies a rounded zero beyond any share of its terms: √1e-16 is 1e-8."""
    if not _is_steep(formula.tree):
        return found
    state = study.equilibrium.state if at_rest else study.settings.start
    states = dict(zip(study.model.state_names, state, strict=True))
    scope = Values({**study.settings.values, **states, TIME: 0.0, **formula.extras})

    def part(node: Node) -> Estimate:
        if isinstance(node, Apply):
            return _computed(node, scope, part)
        if not isinstance(node, Name):
            return _literal(node, scope)
        is_given = node.name in states and not at_rest
        if is_given or node.name in study.model.constants:
            return _named(Name(f"{node.name}0") if is_given else node, study)
        return _within(evaluate_number(node, scope), ARITHMETIC)

    with suppress(NoValue):
        return found._replace(error=max(found.error, part(formula.tree).error))
    return found


@lru_cache(maxsize=1024)
def _is_steep(node: Node) -> bool:
    match node:
        case Apply("^", (base, Number(power))) if power >= 1:
            return _is_steep(base)
        case Apply("+" | "-" | "*" | "/" | "neg" | "abs" | "exp" | "ln" | "sin" | "cos", args):
            return any(map(_is_steep, args))
    return isinstance(node, Apply)


@lru_cache(maxsize=1024)
def _terms(node: Node) -> Node:
    """The formula with nothing cancelling: every term counts as positive."""
    match node:
        case Apply("neg", (inner,)):
            return _terms(inner)
        case Apply("+" | "-" | "*" as op, (left, right)):
            return Apply("*" if op == "*" else "+", (_terms(left), _terms(right)))
        case Apply("/", (left, right)):
            return Apply("/", (_terms(left), Apply("abs", (right,))))
        case Apply("^", (base, Number(power))) if power > 0:
            return Apply("^", (_terms(base), Number(power)))
        case Apply("abs", (inner,)):
            return _terms(inner)
        case Apply("ln" | "log" | "sin" | "cos", _):
            return Apply("max", (Apply("abs", (node,)), Number(1)))
    return Apply("abs", (node,))


def _computed(node: Apply, scope: Scope, part_of: Estimator) -> Estimate:
    if node.op == "if":
        return _chosen(node, scope, part_of)
    if is_statement(node):
        value = evaluate_number(node, scope)
        return Estimate(value, float(_is_by_rounding(node, scope, part_of)), value)
    parts = [part_of(arg) for arg in node.args]
    value = float(compute(node, [part.value for part in parts]))
    error = 0.0 if node.op in ("neg", "abs", "min", "max") else ARITHMETIC * abs(value)
    for index, part in enumerate(parts):
        shifts = [0.0]
        for shifted in (part.value - part.error, part.value + part.error) if part.error else ():
            args = [shifted if place == index else x.value for place, x in enumerate(parts)]
            with suppress(ArithmeticError, ValueError):
                shifts.append(abs(COMPUTE[node.op](*args) - value))
        error += max(shifts)
    if node.op == "/" and parts[1].error >= abs(parts[1].value):
        error = math.inf
    size = max(part.size for part in parts) if node.op in ("+", "-", "neg", "abs") else 0.0
    return Estimate(value, error, max(size, abs(value)))


def _chosen(node: Apply, scope: Scope, part_of: Estimator) -> Estimate:
    test, *branches = node.args
    taken, other = branches if evaluate(test, scope) else reversed(branches)
    found = part_of(taken)
    if _is_by_rounding(test, scope, part_of):
        with suppress(NoValue):
            second = part_of(other)
            error = abs(second.value - found.value) + second.error
            return found._replace(error=max(found.error, error))
    return found


def _is_by_rounding(test: Node, scope: Scope, part_of: Estimator) -> bool:
    """Whether it would come out otherwise if sides that agree to rounding counted as equal."""
    match test:
        case Apply(op, args) if op in CONNECTIVES:
            return any(_is_by_rounding(arg, scope, part_of) for arg in args)
        case Apply(op, args) if op in COMPARISONS:
            with suppress(NoValue):
                if not any(isinstance(evaluate(arg, scope), str) for arg in args):
                    left, right = map(part_of, args)
                    error = left.error + right.error
                    agree = error > 0 and abs(left.value - right.value) <= error
                    return agree and OPERATORS[op](0.0, 0.0) != evaluate(test, scope)
    return False
