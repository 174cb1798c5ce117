"""A typical size for each state, from the equations alone: where to begin a search.

The sizes are those at which the terms of each sum are most alike, by least squares in logarithms,
as Curtis and Reid scale a matrix (J. Inst. Maths Applics 10, 1972). So they follow the units.
"""

import math
from functools import lru_cache

import numpy as np

from predprey_tui.dynamics.system.conservation import conserved_totals
from predprey_tui.dynamics.system.flow import Array, Flow
from predprey_tui.expressions import Apply, Name, Node, NoValue, Values, names_in
from predprey_tui.expressions.evaluator import evaluate_number
from predprey_tui.expressions.tree import COMPARISONS
from predprey_tui.models.model import TIME

_COMPARED = ("+", "-", "min", "max", *COMPARISONS)
_FREE_OF_UNITS = ("heav", "sign", "and", "or", "not")
_LARGEST_LOG = 230.0  # Sizes stay within 1e±100, which leaves a search room on both sides.


@lru_cache(maxsize=16)
def typical_sizes(flow: Flow) -> Array:
    balance = _Balance(flow)
    for rate in flow.own_equations:
        balance.size(rate)
    for total in conserved_totals(flow):
        for name, weight in zip(flow.names, total.weights, strict=True):
            if weight and total.level:
                balance.alike([balance.size(Name(name)), balance.constant(total.level / weight)])
    rows = np.array(balance.rows)
    logs = np.linalg.lstsq(rows[:, 1:], -rows[:, 0])[0]
    return np.asarray(np.exp(logs.clip(-_LARGEST_LOG, _LARGEST_LOG)))


class _Balance:
    """The logarithm of a size is a row (c, *e), which stands for c + e · log(states)."""

    def __init__(self, flow: Flow) -> None:
        self.flow, self.scope = flow, Values(flow.settings.values)
        self.units = np.eye(len(flow.names) + 1)
        self.one: Array = 0 * self.units[0]
        self.rows = [self.one]
        """Each should be zero."""

    def size(self, node: Node) -> Array | None:
        """None for zero, and for what has no size of its own, as t has not."""
        if _is_constant(node, self.flow.model.varying):
            return self.constant(self._value(node))
        if not isinstance(node, Apply):
            return None if node == Name(TIME) else self.units[1 + self._index(node)]
        if node.op in _COMPARED:
            size = self.alike([self.size(arg) for arg in node.args])
            return self.one if node.op in COMPARISONS else size
        sizes = [self.size(arg) for arg in node.args]
        first, others = sizes[0], sizes[1:]
        if node.op == "if":
            return self.alike(others)
        if node.op in ("neg", "abs"):
            return first
        if node.op in ("*", "/"):
            if first is None or (second := others[0]) is None:
                return None
            return first + second if node.op == "*" else first - second
        if node.op in ("^", "sqrt"):
            power = 0.5 if node.op == "sqrt" else self._value(node.args[1])
            return None if first is None else first * power
        if node.op not in _FREE_OF_UNITS:
            self.alike([first, self.one])
        return self.one

    def constant(self, value: float) -> Array | None:
        return math.log(abs(value)) * self.units[0] if 0 < abs(value) < math.inf else None

    def alike(self, sizes: list[Array | None]) -> Array | None:
        known = [size for size in sizes if size is not None]
        self.rows += [size - known[0] for size in known[1:]]
        return sum(known, self.one) / len(known) if known else None

    def _index(self, node: Node) -> int:
        return self.flow.names.index(names_in(node)[0])

    def _value(self, node: Node) -> float:
        try:
            is_known = _is_constant(node, self.flow.model.varying)
            return evaluate_number(node, self.scope) if is_known else 0.0
        except NoValue:
            return 0.0


@lru_cache(maxsize=4096)
def _is_constant(node: Node, varying: frozenset[str]) -> bool:
    return varying.isdisjoint(names_in(node))
