"""A model with a conserved total, as a smaller model in which one state follows from the others.

The engine says whether there is a total. Its weights are found again here in letters, as the null
space of the table of coefficients.
"""

from dataclasses import dataclass, replace
from itertools import count

import sympy as sp

from predprey_tui.dynamics.system.conservation import pools_first, solved_for
from predprey_tui.dynamics.system.flow import Flow
from predprey_tui.expressions import Name, Node
from predprey_tui.expressions.algebra import substitute
from predprey_tui.models.model import Formula, Model
from predprey_tui.models.settings import Settings
from predprey_tui.models.structure import with_zeros, written_out
from predprey_tui.models.terms import Product, terms
from predprey_tui.symbolic.algebra.letters import Expr, Letters
from predprey_tui.symbolic.algebra.trees import Trees


@dataclass(frozen=True)
class Total:
    name: str
    formula: Node
    """In the states."""
    dependent: str


def without_totals(settings: Settings) -> tuple[Settings, tuple[Total, ...]]:
    flow, model = Flow(settings), settings.model
    dependent = list(solved_for(flow, pools_first(flow, range(len(flow.names)))))
    if not dependent:
        return settings, ()
    letters = Letters(settings, {})
    trees, order = (
        Trees(letters),
        [*(x for x in range(len(flow.names)) if x not in dependent), *dependent],
    )
    vectors = _coefficients(letters, order).nullspace()
    if [list(x[-len(dependent) :]) for x in vectors] != sp.eye(len(dependent)).tolist():
        # Only the present numbers make it a total.
        return settings, ()
    taken = {*model.constants, *model.varying}
    names = (x for x in (f"{stem}{n or ''}" for n in count() for stem in "NTM") if x not in taken)
    starts: dict[str, Node] = {state.name: Name(state.start) for state in model.states}
    totals, formulas = [], {}
    for index, weights, name in zip(dependent, vectors, names, strict=False):
        whole = sum(weight * letters.states[x] for weight, x in zip(weights, order, strict=True))
        others = sp.Symbol(name) - whole + letters.states[index]
        totals.append(Total(name, trees.plain(whole), flow.names[index]))
        formulas[name] = Formula(name, substitute(totals[-1].formula, starts), "the total")
        formulas[flow.names[index]] = Formula(flow.names[index], trees.plain(others))
    return Settings(_smaller(model, flow.signed, formulas), settings.changes), tuple(totals)


def _coefficients(letters: Letters, order: list[int]) -> Expr:
    """A row for each product of states, and a column for each rate."""
    model = letters.settings.model
    zeros = {name for name, value in letters.settings.values.items() if value == 0}
    table: dict[Product, list[Expr]] = {}
    for column, index in enumerate(order):
        rate = with_zeros(written_out(model, model.states[index].equation), zeros)
        for coefficient, product in terms(rate, model.varying):
            row = table.setdefault(product, [sp.S.Zero] * len(order))
            row[column] += letters.expression(coefficient)
    return sp.Matrix(list(table.values())).applyfunc(sp.cancel)


def _smaller(model: Model, signed: tuple[bool, ...], added: dict[str, Formula]) -> Model:
    states = tuple(
        replace(state, signed=is_signed, inferred=False)
        for state, is_signed in zip(model.states, signed, strict=True)
        if state.name not in added
    )
    constants = {name: x for name, x in model.formulas.items() if name not in model.varying}
    return replace(model, states=states, formulas={**constants, **added, **model.formulas})
