"""The equilibria and the Jacobian as text in the lab's own language, for JSON.

These formulas keep every letter that they can, and stand by themselves: none uses a starred state,
or a name that the model does not have.
"""

from collections.abc import Iterator, Sequence
from functools import reduce
from typing import Any

from predprey_tui.dynamics.system.flow import jacobian_of
from predprey_tui.expressions import Apply, Name, Node, Number, source
from predprey_tui.expressions.algebra import ONE, ZERO
from predprey_tui.expressions.tree import replace
from predprey_tui.models.settings import Settings
from predprey_tui.models.structure import written_out
from predprey_tui.symbolic.algebra.system import System
from predprey_tui.symbolic.derivation.derivation import Derivation
from predprey_tui.symbolic.derivation.points import Point
from predprey_tui.symbolic.derivation.setbacks import Setback
from predprey_tui.symbolic.sections.jacobian import jacobian_in
from predprey_tui.symbolic.working import STAR, Matrix

_ALWAYS = Apply(">", (ONE, ZERO))


def summaries(settings: Settings, seconds: float) -> Iterator[dict[str, Any]]:
    work = Derivation(settings, seconds, general=True)
    algebra = work.algebra
    setbacks = [algebra] if isinstance(algebra, Setback) else [x.setback for x in algebra.faces]
    yield {
        "equilibria": [_equilibrium(work, x) for x in work.all_points if not x.is_line],
        "jacobian": [[source(x) for x in row] for row in _jacobian(work)],
        "states": list(work.model.state_names),
        "families": [_equilibrium(work, x) for x in work.points if x.is_line],
        "assumes": {} if isinstance(algebra, Setback) else dict(algebra.system.letters.fixed),
        "averaged": work.analysis.flow.is_driven and not work.obstacle,
        "notes": list(dict.fromkeys(x.reason for x in setbacks if x)),
    }


def _equilibrium(work: Derivation, point: Point) -> dict[str, Any]:
    names, now = work.model.state_names, point.now and point.now.whole
    if point.is_closed:
        state, exists_if = _in_letters(work, point)
    else:
        assert now
        state, exists_if = dict(zip(names, map(Number, now.state), strict=True)), _ALWAYS
    return {
        "state": {name: source(state[name]) for name in names},
        "exists_if": source(exists_if),
        "closed_form": point.is_closed,
        "value": now and dict(zip(names, now.state, strict=True)),
        "kind": now and now.kind.value,
    }


def _in_letters(work: Derivation, point: Point) -> tuple[dict[str, Node], Node]:
    formulas = work.reduced.model.formulas
    known: dict[Node, Node] = {Name(x.name): formulas[x.name].value for x in work.totals}
    known |= {Name(name + STAR): Name(name) for name in work.names}
    state: dict[str, Node] = {name: Name(name) for name in work.names}
    for name, tree in (*point.formulas, *point.dependents):
        state[name] = known[Name(name)] = known[Name(name + STAR)] = replace(tree, known)
    conditions = [replace(x, known) for x in point.conditions] or [_ALWAYS]
    return state, reduce(lambda x, y: Apply("and", (x, y)), conditions)


def _jacobian(work: Derivation) -> Sequence[Sequence[Node]]:
    """Of all the states. Where algebra gives no one neat matrix, it is the engine's own."""

    def neat() -> Matrix | None:
        system = System(work.settings, {}, {})
        return jacobian_in(system, system.pieces[0]) if len(system.pieces) == 1 else None

    if not work.obstacle and isinstance(matrix := work.attempt(neat), Matrix):
        return matrix.rows
    rates = tuple(written_out(work.model, state.equation) for state in work.model.states)
    entries, count = jacobian_of(rates, work.model.state_names), len(rates)
    return [entries[row * count : (row + 1) * count] for row in range(count)]
