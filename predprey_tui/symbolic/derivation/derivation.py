"""One model's work so far: its system in letters, and its equilibria. Each part is made once."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cache, cached_property, partial
from typing import TypeVar

import numpy as np

from predprey_tui.dynamics.analysis import Analysis
from predprey_tui.dynamics.equilibria.stability import classify
from predprey_tui.dynamics.system.drive import averaged
from predprey_tui.dynamics.system.flow import Flow
from predprey_tui.expressions import NoValue
from predprey_tui.models.settings import Settings
from predprey_tui.symbolic.algebra.elimination import Step
from predprey_tui.symbolic.algebra.equilibria import Face, Solution, faces, solved
from predprey_tui.symbolic.algebra.system import System, exponents
from predprey_tui.symbolic.algebra.totals import Total, without_totals
from predprey_tui.symbolic.budget import Budget
from predprey_tui.symbolic.checks import Probe, is_at_rest
from predprey_tui.symbolic.derivation.criteria import Criteria
from predprey_tui.symbolic.derivation.points import Point, Present, fits, points_of
from predprey_tui.symbolic.derivation.setbacks import NO_FORMULA, Setback, attempt
from predprey_tui.symbolic.derivation.thresholds import Search, searched

T = TypeVar("T")

MOST_IN_NUMBERS = 8
"""A pendulum has equilibria without end. So many of those nearest to the start are worked."""

_HIGHEST_EXPONENT = 4  # A whole exponent up to this is written as a number.


@dataclass(frozen=True)
class FaceWork:
    face: Face
    steps: tuple[Step | Solution, ...] = ()
    points: tuple[Point, ...] = ()
    setback: Setback | None = None


@dataclass(frozen=True)
class Algebra:
    system: System
    faces: tuple[FaceWork, ...]

    @property
    def points(self) -> list[Point]:
        return [point for face in self.faces for point in face.points]


class Derivation:
    def __init__(self, settings: Settings, seconds: float, *, general: bool = False) -> None:
        """Unless it is `general`, an exponent that is now a small whole number is put in."""
        self.settings, self.model = settings, settings.model
        self.analysis = Analysis(settings)
        self._budget, self._general = Budget(seconds), general
        reduced = self.attempt(partial(without_totals, settings))
        self.totals: tuple[Total, ...]
        self.reduced, self.totals = (settings, ()) if isinstance(reduced, Setback) else reduced
        self.names = self.reduced.model.state_names
        """Of the states that are worked with."""
        self.criteria = cache(self._criteria)

    def attempt(self, step: Callable[[], T]) -> T | Setback:
        return attempt(self._budget, step)

    @cached_property
    def obstacle(self) -> str:
        """Why there is no flow to have equilibria, if there is none."""
        try:
            _ = self.analysis.averaged
        except NoValue as missing:
            return missing.reason
        return ""

    @cached_property
    def present(self) -> list[Present]:
        if self.obstacle:
            return []
        flow = averaged(Flow(self.reduced))
        kept = [self.model.state_names.index(name) for name in self.names]
        return [
            Present(each, Probe(flow, (each.state[index] for index in kept)))
            for each in self.analysis.equilibria
        ]

    @cached_property
    def algebra(self) -> Algebra | Setback:
        """With as many letters as still give each of the engine's equilibria a formula."""
        if self.obstacle:
            return Setback(self.obstacle)
        tried: list[Algebra | Setback] = []
        for fixed in self._choices_of_numbers():
            tried.append(self._algebra(fixed))
            if self._shortfall(tried[-1]) == (0, 0, 0):
                break
        return min(tried, key=self._shortfall)

    @cached_property
    def all_points(self) -> list[Point]:
        """Those with a formula, then any others that the engine finds."""
        found = [] if isinstance(self.algebra, Setback) else self.algebra.points
        return found + [Point(now=x) for x in self._unexplained(self.algebra)]

    @cached_property
    def points(self) -> list[Point]:
        """Those that are worked through."""
        start = self.settings.start
        away = {x: math.dist(x.now.whole.state, start) for x in self.all_points if x.now}
        numeric = sorted((x for x in away if not x.is_closed), key=away.__getitem__)
        return [x for x in self.all_points if x not in numeric[MOST_IN_NUMBERS:]]

    @cached_property
    def search(self) -> Search:
        """For thresholds that have no formula."""
        return searched(self.analysis, self._budget)

    def _criteria(self, point: Point) -> Criteria | Setback:
        if isinstance(self.algebra, Setback):
            return self.algebra
        if point.solution is None:
            return NO_FORMULA
        return self.attempt(partial(Criteria, self.algebra.system, point))

    def _choices_of_numbers(self) -> Iterator[dict[str, float]]:
        values, used = self.settings.values, self.model.names_in_equations
        powers = {name: values[name] for name in exponents(self.settings)}
        whole = {name: x for name, x in powers.items() if x in range(_HIGHEST_EXPONENT + 1)}
        zeros = {name: x for name, x in values.items() if x == 0 and name in used}
        choices = [whole, whole | zeros, powers | zeros]
        if self._general:
            choices.insert(0, {})
        return (x for index, x in enumerate(choices) if x not in choices[:index])

    def _algebra(self, fixed: Mapping[str, float]) -> Algebra | Setback:
        def prepare() -> tuple[System, list[Face]]:
            system = System(self.reduced, fixed, dependents)
            return system, list(faces(system))

        def solve(face: Face) -> FaceWork:
            steps = tuple(solved(system, face))
            solutions = (x for x in steps if isinstance(x, Solution))
            points = (point for x in solutions for point in points_of(system, x, present))
            return FaceWork(face, steps, tuple(self._classified(system, x) for x in points))

        signed = dict(zip(self.model.state_names, self.analysis.flow.signed, strict=True))
        dependents, present = {x.dependent: signed[x.dependent] for x in self.totals}, self.present
        if isinstance(prepared := self.attempt(prepare), Setback):
            return prepared
        system, all_faces = prepared
        results = ((face, self.attempt(partial(solve, face))) for face in all_faces)
        works = (FaceWork(face, setback=x) if isinstance(x, Setback) else x for face, x in results)
        return Algebra(system, tuple(works))

    def _classified(self, system: System, point: Point) -> Point:
        """The engine's search may have missed one that is at rest now."""
        here = point.placed(next(iter(system.probes)))
        if point.now or point.is_line or here is None or not is_at_rest(here):
            return point
        values = here.values | {name: here.value(tree) for name, tree in point.dependents}
        state = np.array([values[name] for name in self.model.state_names])
        return replace(point, now=Present(classify(self.analysis.averaged, state), here))

    def _shortfall(self, algebra: Algebra | Setback) -> tuple[int, int, int]:
        if isinstance(algebra, Setback):
            return len(self.present) + 1, 0, 0
        unsolved = sum(not point.is_closed for point in algebra.points)
        setbacks = sum(face.setback is not None for face in algebra.faces)
        return len(self._unexplained(algebra)), setbacks, unsolved

    def _unexplained(self, algebra: Algebra | Setback) -> list[Present]:
        if isinstance(algebra, Setback):
            return self.present
        lines = [point for point in algebra.points if point.is_line]
        return [
            each
            for each in self.present
            if not any(point.now is each for point in algebra.points)
            and not any(fits(algebra.system, line, each.probe) for line in lines)
        ]
