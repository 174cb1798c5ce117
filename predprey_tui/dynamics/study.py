"""A model with its settings, and every quantity of it: computed when asked for, once."""

import math
from collections.abc import Callable, Hashable, Mapping
from typing import TYPE_CHECKING, TypeVar, cast

import numpy as np

from predprey_tui.dynamics.equilibria.equilibria import boundary_equilibria, coexistence_equilibria
from predprey_tui.dynamics.equilibria.response import Response, linear_response
from predprey_tui.dynamics.equilibria.stability import Equilibrium
from predprey_tui.dynamics.integration.integrate import integrate
from predprey_tui.dynamics.integration.lsoda import TOLERANCE
from predprey_tui.dynamics.integration.run import Run
from predprey_tui.dynamics.orbits.orbit import Orbit
from predprey_tui.dynamics.orbits.settling import settled_orbit
from predprey_tui.dynamics.quantities import MEASURES, NAMED
from predprey_tui.dynamics.slope import slope
from predprey_tui.dynamics.system.drive import averaged, drive_period
from predprey_tui.dynamics.system.flow import Flow, StateFormula
from predprey_tui.dynamics.vocabulary import DIVERGENCE, Kind, assignments, checked, measured_names
from predprey_tui.expressions import Apply, Name, Node, NoValue, Value, evaluate, pretty
from predprey_tui.expressions.evaluator import evaluate_number
from predprey_tui.expressions.functions import CONSTANTS
from predprey_tui.models.model import HORIZON, Model
from predprey_tui.models.settings import Change, Settings
from predprey_tui.support.errors import InputError
from predprey_tui.support.work import checkpoint

if TYPE_CHECKING:
    from predprey_tui.observations.series import Observations

T = TypeVar("T")


class Study:
    """Whatever does not exist raises NoValue, with the reason."""

    def __init__(self, settings: Settings, observations: "Observations | None" = None) -> None:
        self.settings: Settings = settings
        self.model: Model = settings.model
        self.observations = observations
        self.flow: Flow = Flow(settings)
        self._known: dict[Hashable, object] = {}

    def changed(self, changes: Mapping[str, Change]) -> "Study":
        return Study(self.settings.changed(changes), self.observations)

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

    @property
    def run(self) -> Run:
        """From the start to t_end. It always exists; its outcome says how far it got."""
        return self.run_at(TOLERANCE)

    def run_at(self, tolerance: float) -> Run:
        """The start moves by a rounding error for each decade of tolerance, so that comparing two
        runs also shows where that alone matters."""
        rounding = 1 + 4e-16 * round(math.log10(tolerance / TOLERANCE))
        start, duration = [x * rounding for x in self.settings.start], self.settings.value(HORIZON)
        return self._once(
            ("run", tolerance), lambda: integrate(self.flow, start, duration, tolerance=tolerance)
        )

    @property
    def averaged(self) -> Flow:
        """The flow that has the equilibria: the flow itself, unless it is driven."""
        return self._once("averaged", lambda: averaged(self.flow))

    @property
    def drive_period(self) -> float:
        return drive_period(self.flow)

    @property
    def coexistence(self) -> list[Equilibrium]:
        return self._once("coexistence", lambda: coexistence_equilibria(self.averaged))

    @property
    def equilibria(self) -> list[Equilibrium]:
        """Those on the axes first. Empty if the model depends on t without a period."""
        try:
            on_axes = self._once("on axes", lambda: boundary_equilibria(self.averaged))
            return on_axes + self.coexistence
        except NoValue:
            return []

    @property
    def equilibrium(self) -> Equilibrium:
        """The one where all coexist. Of several: stable before not, saddles last, then nearest."""
        if not self.coexistence:
            raise NoValue("there is no equilibrium at which all coexist")
        start = self.settings.start
        return min(
            self.coexistence,
            key=lambda each: (
                not each.stable,
                each.kind is Kind.SADDLE,
                math.dist(each.state, start),
            ),
        )

    @property
    def orbit(self) -> Orbit:
        """The periodic orbit that the start settles on, whatever t_end is."""
        return self._once(
            "orbit", lambda: settled_orbit(self.flow, self.settings.start, lambda: self.equilibria)
        )

    @property
    def response(self) -> Response:
        return self._once("response", lambda: linear_response(self.flow, self.equilibrium))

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

    def _once(self, key: Hashable, compute: Callable[[], T]) -> T:
        if key not in self._known:
            try:
                # Whatever overflows is caught as a value that is not finite.
                with np.errstate(all="ignore"):
                    self._known[key] = compute()
            except NoValue as missing:
                self._known[key] = type(missing)(missing.reason)
        known = self._known[key]
        if isinstance(known, NoValue):
            raise type(known)(known.reason)
        return cast(T, known)
