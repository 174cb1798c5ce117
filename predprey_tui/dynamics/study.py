"""An analysis that gives the value of any expression."""

import math
from typing import cast

import numpy as np

from predprey_tui.dynamics.analysis import Analysis
from predprey_tui.dynamics.quantities import MEASURES, NAMED
from predprey_tui.dynamics.slope import slope
from predprey_tui.dynamics.system.flow import StateFormula
from predprey_tui.dynamics.vocabulary import DIVERGENCE, assignments, checked, measured_names
from predprey_tui.expressions import Apply, Name, Node, NoValue, Value, evaluate, pretty
from predprey_tui.expressions.evaluator import evaluate_number
from predprey_tui.expressions.functions import CONSTANTS
from predprey_tui.support.errors import InputError
from predprey_tui.support.work import checkpoint


class Study(Analysis):
    def value(self, expression: str | Node) -> Value:
        return evaluate(checked(self.model, expression), self)

    def number(self, expression: str | Node) -> float:
        return evaluate_number(checked(self.model, expression), self)

    def result(self, expression: str | Node) -> Value | NoValue:
        """As `value`, but gives the NoValue rather than raising it."""
        try:
            return self.value(expression)
        except NoValue as missing:
            return missing

    def formula(self, expression: str | Node) -> StateFormula:
        """A formula of the states, for `flow.values` and `run.values`."""
        node = checked(self.model, expression)
        return self.flow.formula(node, lambda part: evaluate_number(part, self))

    def lookup(self, name: str) -> Value:
        if name in self.settings.values:
            return self.settings.values[name]
        if name in self.model.varying or name == DIVERGENCE:
            return self.form(Apply("start", (Name(name),)))
        if name in CONSTANTS:
            return CONSTANTS[name]
        if name in NAMED:
            return self._once(Name(name), lambda: self._named(name))
        return self.form(measured_names(self.model)[name])

    def form(self, node: Apply) -> Value:
        return self._once(node, lambda: self._form(node))

    def _named(self, name: str) -> Value:
        value = NAMED[name](self)
        if isinstance(value, float) and not math.isfinite(value):
            raise NoValue(f"{name} is too large to compute")
        return value

    def _form(self, node: Apply) -> Value:
        subject = node.args[0]
        if node.op in ("rate", "diff"):
            return self.form(Apply("start", (node,)))
        if node.op == "at":
            changes = assignments(self.model, node).items()
            return evaluate(subject, self.at({x: evaluate_number(y, self) for x, y in changes}))
        if node.op == "slope":
            name = cast(Name, node.args[1]).name
            here = self.settings.value(name)
            return slope(lambda x: evaluate_number(subject, self.at({name: x})), here)
        value = MEASURES[node.op](self, self.formula(subject))
        if not np.isfinite(value):
            raise NoValue(f"{pretty(subject)} is not a finite number there")
        return float(value) + 0.0

    def at(self, changes: dict[str, float]) -> "Study":
        """As `changed`, but remembered, and a change that is not allowed raises NoValue."""
        checkpoint()
        if all(self.settings.value(name) == value for name, value in changes.items()):
            return self
        try:
            return self._once(tuple(changes.items()), lambda: self.changed(changes))
        except InputError as error:
            raise NoValue(str(error).rstrip(".")) from None
