"""Dimensional analysis (Buckingham 1914): how settings change with the units of states and time."""

from collections.abc import Mapping, Sequence

import numpy as np

from predprey_tui.dynamics.system.flow import Array
from predprey_tui.expressions import Apply, Name, Node, NoValue, Number, Values, names_in
from predprey_tui.expressions.evaluator import evaluate_number
from predprey_tui.expressions.tree import COMPARISONS
from predprey_tui.models.model import TIME
from predprey_tui.models.settings import Settings

_KEEP_THE_UNIT = ("+", "-", "neg", "abs", "min", "max", "mod")
_ROOTS = {"sqrt": 1 / 2, "cbrt": 1 / 3}


def rescaled(
    settings: Settings, free: Sequence[str], state_factors: Sequence[float], time_factor: float
) -> dict[str, float]:
    """The factor for each free setting that makes the states and the times so many times larger.

    Where fixed numbers in the equations forbid that, it is the compromise of least squares.
    """
    model = settings.model
    logs = dict(zip(model.state_names, np.log(state_factors), strict=True))
    analysis = _Analysis(settings, free, logs | {TIME: np.log(time_factor)})
    for state in model.states:
        analysis.same(state.equation, Apply("/", (Name(state.name), Name(TIME))))
        if state.start in free:
            analysis.same(Name(state.start), Name(state.name))
    rows = np.array([analysis.pure, *analysis.rows])
    solution = np.linalg.lstsq(rows[:, :-1], -rows[:, -1])[0]
    return dict(zip(free, np.exp(np.clip(solution, -600, 600)).tolist(), strict=True))


class _Analysis:
    """A branch's unit is the logarithm of the factor that it changes by. That is linear in the
    unknown logarithms of the free settings: their coefficients, then a constant. Zero has any unit,
    which is None."""

    def __init__(self, settings: Settings, free: Sequence[str], known: Mapping[str, float]) -> None:
        self.settings = settings
        basis = np.eye(len(free) + 1)
        self.pure = np.zeros(len(free) + 1)
        self.units: dict[Node, Array | None] = {Name(x): basis[i] for i, x in enumerate(free)}
        self.units |= {Name(name): log * basis[-1] for name, log in known.items()}
        self.rows: list[Array] = []

    def same(self, *nodes: Node) -> Array | None:
        units = [unit for node in nodes if (unit := self.unit(node)) is not None]
        self.rows += [unit - units[0] for unit in units[1:]]
        return units[0] if units else None

    def unit(self, node: Node) -> Array | None:
        if node not in self.units:
            self.units[node] = self._unit(node)
        return self.units[node]

    def _unit(self, node: Node) -> Array | None:
        model = self.settings.model
        match node:
            case Number(0):
                return None
            case Name(name) if name in model.settings:
                return self.unit(self.settings.formula(name))
            case Name(name) if name in model.formulas:
                return self.unit(model.formulas[name].value)
            case Apply("*" | "/" as op, (x, y)):
                left, right = self.unit(x), self.unit(y)
                if left is None or right is None:
                    return None
                return left + right if op == "*" else left - right
            case Apply("^", (base, exponent)):
                self.same(exponent, Number(1))
                return self._power(base, self._constant(exponent))
            case Apply(op, (base,)) if op in _ROOTS:
                return self._power(base, _ROOTS[op])
            case Apply("if", (condition, *branches)):
                self.unit(condition)
                return self.same(*branches)
            case Apply(op, args) if op in _KEEP_THE_UNIT:
                return self.same(*args)
            case Apply(op, args) if op in (*COMPARISONS, "heav", "sign", "atan2"):
                self.same(*args)
            case Apply(_, args):
                self.same(Number(1), *args)
        return self.pure

    def _power(self, base: Node, exponent: float | None) -> Array | None:
        if exponent is None:
            return self.same(Number(1), base)
        unit = self.unit(base)
        return None if unit is None else exponent * unit

    def _constant(self, node: Node) -> float | None:
        if self.settings.model.varying.intersection(names_in(node)):
            return None
        try:
            return evaluate_number(node, Values(self.settings.values))
        except NoValue:
            return None
