"""Results in the words and digits that people read."""

import math
from typing import TYPE_CHECKING, Self

from predprey_tui.expressions import NoValue, Undecided, Value, symbol
from predprey_tui.models.model import Model
from predprey_tui.support.text import number

if TYPE_CHECKING:
    from predprey_tui.dynamics.equilibria.stability import Equilibrium

_MOST_PLACES = 6


class Uncertain(float):
    """A number with an error bar. Arithmetic on it gives plain floats."""

    error: float

    def __new__(cls, value: float, error: float = 0.0) -> Self:
        made = super().__new__(cls, value)
        made.error = error
        return made


def with_error(value: float, error: float) -> str:
    """Both to the error's first digit, or to its second if the first is 1 or 2."""
    places = -math.floor(math.log10(error / 3))
    if 0 < places <= _MOST_PLACES:
        return " ± ".join(f"{round(x, places) + 0.0:.{places}f}" for x in (value, error))
    return " ± ".join(number(round(x, places), 15) for x in (value, error))


def main_quantities(model: Model) -> list[str]:
    """What to show of a model when nothing in particular is asked for."""
    subjects = [*model.state_names, *_measures(model)]
    names = [*(f"{x}_eq" for x in subjects), "kind", "trace", "det"]
    names += ["tau"] if len(model.states) == 1 and not model.is_driven else ["period_lin", "period"]
    if model.is_driven:
        names += [f"{x}_{suffix}" for x in model.state_names for suffix in ("amp", "lag")]
    names += [f"{x}_{suffix}" for x in subjects for suffix in ("peak", "low", "end")]
    return [*names, "t_extinct"]


def value_text(value: Value | NoValue, digits: int = 4) -> str:
    if isinstance(value, NoValue):
        return "undecided" if isinstance(value, Undecided) else "none"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, str):
        return value
    if isinstance(value, Uncertain):
        return with_error(value, value.error)
    return "<1e-308" if 0 < value < 1e-308 else number(value, digits)


def state_text(model: Model, equilibrium: "Equilibrium", digits: int = 4) -> str:
    values = zip(model.state_names, equilibrium.state, strict=True)
    return ", ".join(f"{symbol(name)} = {number(value, digits)}" for name, value in values)


def eigenvalue_text(equilibrium: "Equilibrium", digits: int = 3) -> str:
    parts = []
    for value in equilibrium.eigenvalues:
        if value.imag > 0:
            real = f"{number(value.real, digits)} ± " if value.real else "±"
            parts.append(f"{real}{number(value.imag, digits)}i")
        elif value.imag == 0:
            parts.append(number(value.real, digits))
    return ", ".join(parts) or "no Jacobian"


def live_quantities(model: Model) -> list[str]:
    """What the free lab shows beside the equilibria."""
    names = [f"{name}_peak" for name in _measures(model)]
    return [*names, "period"] if len(model.states) > 1 or model.is_driven else [*names, "tau"]


def _measures(model: Model) -> list[str]:
    inputs = {*model.names_in_equations, model.drive.signal}
    return [x for x in model.formulas if x in model.varying and x not in inputs]
