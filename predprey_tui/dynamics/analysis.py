"""A model with its settings, and what quantities are taken from: each computed once, when asked."""

import math
from collections.abc import Callable, Hashable, Mapping
from typing import Self, TypeVar, cast

import numpy as np

from predprey_tui.dynamics.equilibria.continua import Continuum
from predprey_tui.dynamics.equilibria.equilibria import (
    RestStates,
    boundary_equilibria,
    coexistence_equilibria,
    without_edges,
)
from predprey_tui.dynamics.equilibria.response import Response, linear_response
from predprey_tui.dynamics.equilibria.stability import Equilibrium
from predprey_tui.dynamics.integration.integrate import integrate
from predprey_tui.dynamics.integration.lsoda import TOLERANCE
from predprey_tui.dynamics.integration.run import Run
from predprey_tui.dynamics.integration.sensitivity import trusted_until
from predprey_tui.dynamics.orbits.lyapunov import Exponent, largest_exponent
from predprey_tui.dynamics.orbits.orbit import Orbit
from predprey_tui.dynamics.orbits.settling import settled_orbit
from predprey_tui.dynamics.system.conservation import Total, conserved_totals
from predprey_tui.dynamics.system.drive import averaged, drive_period
from predprey_tui.dynamics.system.flow import Flow
from predprey_tui.dynamics.vocabulary import Kind
from predprey_tui.expressions import NoValue
from predprey_tui.models.model import HORIZON, Model
from predprey_tui.models.settings import Change, Settings
from predprey_tui.observations.series import Observations
from predprey_tui.support.text import number

T = TypeVar("T")
_NUDGE = 4e-16  # Two roundings: the least that is sure to change a float.


class Analysis:
    """Whatever does not exist raises NoValue, with the reason."""

    def __init__(self, settings: Settings, observations: Observations | None = None) -> None:
        self.settings: Settings = settings
        self.model: Model = settings.model
        self.observations = observations
        self.flow: Flow = Flow(settings)
        self._known: dict[Hashable, object] = {}

    def changed(self, changes: Mapping[str, Change]) -> Self:
        return type(self)(self.settings.changed(changes), self.observations)

    @property
    def run(self) -> Run:
        """From the start to t_end. It always exists; its outcome says how far it got."""
        return self.run_at(TOLERANCE)

    def run_at(self, tolerance: float) -> Run:
        """The start moves by a rounding error for each decade of tolerance, so that comparing two
        runs also shows where that alone matters."""
        rounding = 1 + _NUDGE * round(math.log10(tolerance / TOLERANCE))
        start, duration = [x * rounding for x in self.settings.start], self.settings.value(HORIZON)
        return self._once(
            ("run", tolerance), lambda: integrate(self.flow, start, duration, tolerance=tolerance)
        )

    @property
    def trusted_until(self) -> float:
        """The time after which the run may be far from the true path; infinite if there is none."""
        return self._once("trusted", lambda: trusted_until(self.run, self.run_at))

    @property
    def doubt(self) -> str:
        """`trusted_until` in a student's words, or nothing."""
        if math.isinf(self.trusted_until):
            return ""
        time = number(self.trusted_until, 3)
        return f"not to be trusted after t = {time}: rounding errors grow, as in chaos"

    @property
    def averaged(self) -> Flow:
        """The flow that has the equilibria: the flow itself, unless it is driven."""
        return self._once("averaged", lambda: averaged(self.flow))

    @property
    def drive_period(self) -> float:
        return drive_period(self.flow)

    @property
    def totals(self) -> tuple[Total, ...]:
        """Those that are conserved. The equilibria are the ones on their levels."""
        return conserved_totals(self.flow)

    @property
    def coexistence(self) -> list[Equilibrium]:
        return self._inside.points

    @property
    def equilibria(self) -> list[Equilibrium]:
        """Those on the axes first. Empty if the model depends on t without a period."""
        try:
            return self._on_axes.points + self.coexistence
        except NoValue:
            return []

    @property
    def continua(self) -> list[Continuum]:
        """The lines and surfaces of equilibria."""
        try:
            return without_edges(self._inside.continua + self._on_axes.continua)
        except NoValue:
            return []

    @property
    def _inside(self) -> RestStates:
        return self._once("coexistence", lambda: coexistence_equilibria(self.averaged))

    @property
    def _on_axes(self) -> RestStates:
        return self._once("on axes", lambda: boundary_equilibria(self.averaged))

    @property
    def equilibrium(self) -> Equilibrium:
        """The one where all coexist. Of several: stable before not, saddles last, then nearest."""
        if not self.coexistence and self._inside.continua:
            raise NoValue("all coexist along a whole line of equilibria, not at one point")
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
    def exponent(self) -> Exponent:
        """The largest Lyapunov exponent of the path from the start, whatever t_end is."""
        return self._exponent(sign_only=False)

    @property
    def rough_exponent(self) -> Exponent:
        """Only good enough to tell its sign, which is far quicker."""
        return self._exponent(sign_only=True)

    def _exponent(self, *, sign_only: bool) -> Exponent:
        return self._once(
            ("exponent", sign_only),
            lambda: largest_exponent(
                self.flow, self.settings.start, lambda: self.equilibria, sign_only=sign_only
            ),
        )

    @property
    def response(self) -> Response:
        return self._once("response", lambda: linear_response(self.flow, self.equilibrium))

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
