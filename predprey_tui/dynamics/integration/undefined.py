"""Which part of the equations has no value where a run stops, or a moment later."""

import numpy as np

from predprey_tui.dynamics.system.flow import Array, Flow
from predprey_tui.expressions import Apply, Node, NoValue, Values, pretty
from predprey_tui.expressions.evaluator import evaluate_number
from predprey_tui.models.model import TIME

# The solver halts just short of the trouble. Steps ahead are tried as these shares of the time so
# far, shortest first, since a longer one may overshoot into some other trouble.
_AHEAD = (0.0, *np.geomspace(1e-30, 1e-6, 49).tolist())


def cause_of_no_value(flow: Flow, time: float, state: Array) -> str | None:
    """None if no part can be blamed."""

    def scope(step: float) -> Values:
        ahead = state + step * np.nan_to_num(rates)
        states = dict(zip(flow.names, ahead.tolist(), strict=True))
        return Values({**flow.settings.values, **states, TIME: time + step})

    rates = flow.rates(time, state)
    now, steps = scope(0), (share * (time or 1) for share in _AHEAD)
    causes = (_cause(rate, now, later) for later in map(scope, steps) for rate in flow.equations)
    return next(filter(None, causes), None)


def _cause(node: Node, now: Values, later: Values) -> str | None:
    """The innermost part is blamed, and only on the branch of an `if` that is taken."""
    if not isinstance(node, Apply):
        return None
    try:
        parts = node.args
        if node.op == "if" and not _cause(parts[0], now, later):
            parts = (parts[1 if evaluate_number(parts[0], later) else 2],)
        if inner := next(filter(None, (_cause(part, now, later) for part in parts)), None):
            return inner
        if node.op in ("+", "-", "*", "neg", "if"):
            return None
        return _own_cause(node, now, later)
    except NoValue as missing:
        return missing.reason


def _own_cause(node: Apply, now: Values, later: Values) -> str | None:
    first, *others = (evaluate_number(part, later) for part in node.args)
    is_root = node.op == "sqrt" or (node.op == "^" and not others[0].is_integer())
    if is_root and first < 0:
        return f"{pretty(node)} is the root of a negative number"
    if node.op in ("ln", "log", "log10", "log2") and first <= 0:
        return f"{pretty(node)} is the logarithm of zero or of a negative number"
    if node.op == "/" or (node.op == "^" and others[0] < 0):
        divisor = node.args[node.op == "/"]
        if np.sign(evaluate_number(divisor, now)) * np.sign(evaluate_number(divisor, later)) <= 0:
            return f"{pretty(node)} is a division by zero"
    evaluate_number(node, later)
    return None
