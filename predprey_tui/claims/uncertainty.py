"""The value of an expression, with a bound on how far rounding and the solvers may have moved it.

Every bound is relative to the size of the terms that make up the value, never absolute. So 1e-20
is told from 0 on a slow time scale, and 1e-10 is not when it is what is left of 1e6 − 1e6.
This is running error analysis: Higham (2002), Accuracy and Stability of Numerical Algorithms, §3.3.
"""

import math
from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from predprey_tui.claims.tolerances import ALGEBRAIC, ARITHMETIC, ESTIMATED, INTEGRATED
from predprey_tui.dynamics.study import Study
from predprey_tui.dynamics.system.flow import StateFormula
from predprey_tui.dynamics.vocabulary import DIVERGENCE, assignments, is_statement, measured_names
from predprey_tui.expressions import Apply, Name, Node, Number, evaluate
from predprey_tui.expressions.evaluator import evaluate_number
from predprey_tui.expressions.functions import COMPUTE, CONSTANTS, FORMS

_LINEAR = ("trace", "det", "growth_rate")
_FROM_EIGENVALUES = ("period_lin", "omega_1", "omega_a", "omega_b", "eps_c")


class Estimate(NamedTuple):
    value: float
    error: float
    size: float
    """Of its largest terms: what a difference from it is measured against."""


def estimate(node: Node, study: Study) -> Estimate:
    if isinstance(node, Name):
        return _named(node, study)
    if not isinstance(node, Apply) or (is_statement(node) and node.op not in ("at", "if")):
        return _within(evaluate_number(node, study), 0)
    if node.op == "if":
        return estimate(node.args[1 if evaluate(node.args[0], study) else 2], study)
    if node.op == "at":
        return estimate(node.args[0], moved(node, study))
    if node.op in FORMS:
        return _measured(node, study)
    return _computed(node, study)


def moved(node: Apply, study: Study) -> Study:
    """The study in which at(…) looks."""
    changes = assignments(study.model, node)
    return study.at({name: evaluate_number(value, study) for name, value in changes.items()})


def _within(value: float, tolerance: float, size: float = 0.0) -> Estimate:
    size = max(abs(value), size if math.isfinite(size) else 0.0)
    return Estimate(value, tolerance * size, size)


def _named(node: Name, study: Study) -> Estimate:
    name, model, value = node.name, study.model, evaluate_number(node, study)
    if name in model.settings and isinstance(study.settings.formula(name), Number):
        return _within(value, 0)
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
        return Estimate(value, error, max(size, abs(value)))
    if name == "lyapunov":
        return Estimate(value, study.exponent.error + INTEGRATED * abs(value), abs(value))
    if name == "n_equilibria":
        return _within(value, 0)
    return _within(value, ALGEBRAIC if name in _FROM_EIGENVALUES else INTEGRATED)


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
    terms = StateFormula(_terms(formula.tree), formula.extras)
    if node.op in ("start", "rate", "diff"):
        size = study.flow.values(terms, 0, study.settings.start)
        is_setting = isinstance(formula.tree, Name) and not formula.extras
        return _within(value, 0 if is_setting else ALGEBRAIC, float(size))
    if node.op == "eq":
        size = study.flow.values(terms, 0, study.equilibrium.state)
        return _within(value, ALGEBRAIC, float(size))
    signed = any(study.flow.signed)
    if node.op in ("end", "peak", "low") and isinstance(formula.tree, Name) and not signed:
        # Populations are followed in logarithms, so they are as exact near zero as elsewhere.
        return _within(value, INTEGRATED)
    sizes = (study.orbit.run if node.op in ("mean", "amp") else study.run).values(terms)
    if node.op == "end" and not signed:
        sizes = sizes[-1:]
    return _within(value, INTEGRATED, float(np.max(sizes, where=np.isfinite(sizes), initial=0)))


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


def _computed(node: Apply, study: Study) -> Estimate:
    parts = [estimate(arg, study) for arg in node.args]
    value = evaluate_number(node, study)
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
