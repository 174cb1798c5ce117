"""A model with its numbers, and all that can be worked out about it by hand."""

import math
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from itertools import combinations

from predprey_tui.course.practice.casting import Cast
from predprey_tui.course.practice.exact.rational import Point, Rational, rational
from predprey_tui.course.practice.exact.solving import Move, isolated, solve
from predprey_tui.course.practice.exact.writing import with_numbers
from predprey_tui.dynamics.vocabulary import Kind
from predprey_tui.expressions import Node, Number, parse
from predprey_tui.models.model import HORIZON, Model, Setting, State
from predprey_tui.models.validation import validated

Matrix = list[list[Fraction]]

_ROUND_SIZES = (2, 3, 4, 5, 6, 8, 10, 12, 15, 20, 25, 30, 40, 50, 60, 80, 100)
# An axis reaches this many times as far as the farthest equilibrium, and as the chosen one.
_PAST_ALL, _PAST_FOCUS = Fraction(6, 5), Fraction(9, 5)
# A run lasts for this many times the slowest fading, but only so many swings.
_FADINGS, _SWINGS = 6, 6


@dataclass(frozen=True)
class Face:
    """The equilibria at which just these species are absent, and how they were found."""

    absent: tuple[str, ...]
    points: list[Point]
    moves: list[Move]
    is_defined: bool = True


@dataclass(frozen=True, eq=False)
class Specimen:
    """`focus` is the equilibrium, with every species present, that it was built from."""

    cast: Cast
    values: Point
    focus: Point

    @property
    def states(self) -> tuple[str, ...]:
        return self.cast.states

    def changed(self, name: str, value: Fraction) -> "Specimen":
        """Its focus is then no equilibrium."""
        return replace(self, values={**self.values, name: value})

    def numbers_but(self, letters: Collection[str]) -> Point:
        return {name: x for name, x in self.values.items() if name not in letters}

    def written(self, state: str, letters: Collection[str] = ()) -> Node:
        """The rate as the student sees it, with numbers for all parameters but these."""
        return with_numbers(self.cast.rates[state], self.numbers_but(letters))

    def rate(self, state: str, letters: Collection[str] = ()) -> Rational:
        if not letters:
            return self._rates[state]
        return rational(self.cast.rates[state], self.numbers_but(letters))

    @cached_property
    def _rates(self) -> dict[str, Rational]:
        return {state: rational(rate, self.values) for state, rate in self.cast.rates.items()}

    @cached_property
    def factored(self) -> tuple[str, ...]:
        """The species whose rate has themselves as a factor, so that none stay none."""

        def has_factor(state: str) -> bool:
            return all(min(x.powers(state)) > 0 for x in self.rate(state).fractions.values())

        return tuple(filter(has_factor, self.states))

    def bracket(self, state: str, letters: Collection[str] = ()) -> Rational:
        """What must be zero for a species that is present to hold still."""
        if not letters:
            return self._brackets[state]
        return self._without_factor(state, self.rate(state, letters))

    @cached_property
    def _brackets(self) -> dict[str, Rational]:
        return {state: self._without_factor(state, rate) for state, rate in self._rates.items()}

    def _without_factor(self, state: str, rate: Rational) -> Rational:
        return rate / Rational.of(state) if state in self.factored else rate

    @cached_property
    def faces(self) -> list[Face]:
        """Raises NotByHand."""
        sizes = range(len(self.states), 0, -1)
        absences = (x[::-1] for n in sizes for x in combinations(self.states[::-1], n))
        return [*map(self._face, absences), self.interior]

    @cached_property
    def interior(self) -> Face:
        return self._face(())

    def _face(self, absent: tuple[str, ...]) -> Face:
        zeros = dict.fromkeys(absent, Fraction(0))
        present = [state for state in self.states if state not in absent]
        moves: list[Move] = []
        try:
            stay = {x: rational(self.cast.rates[x], {**self.values, **zeros}) for x in absent}
            equations = stay | {state: self.bracket(state).given(zeros) for state in present}
        except ZeroDivisionError:
            return Face(absent, [], [], is_defined=False)
        found = [{**zeros, **point} for point in solve(equations, present, moves)]
        return Face(absent, [{x: point[x] for x in self.states} for point in found], moves)

    @property
    def equilibria(self) -> list[Point]:
        return [point for face in self.faces for point in face.points]

    @property
    def coexistence(self) -> list[Point]:
        """By the size of the first species."""
        return sorted(self.interior.points, key=lambda point: point[self.states[0]])

    @cached_property
    def slopes(self) -> list[list[Rational]]:
        return [[self.rate(state).slope(by) for by in self.states] for state in self.states]

    def jacobian(self, point: Point) -> Matrix:
        return [[slope.at(point) for slope in row] for row in self.slopes]

    def is_stable(self, point: Point, among: Collection[str] = ()) -> bool:
        """To nudges of these species, or of all. By the Routh-Hurwitz criterion."""
        kept = [i for i, state in enumerate(self.states) if state in (among or self.states)]
        whole = self.jacobian(point)
        a = characteristic([[whole[i][j] for j in kept] for i in kept])
        return all(x > 0 for x in a) and (len(a) < 3 or a[0] * a[1] > a[2])

    def nullcline(self, state: str) -> tuple[str, Rational] | None:
        """Of two species, off the axes: the second in terms of the first, if that can be done."""
        bracket = self.bracket(state)
        return next(((x, y) for x in self.states[::-1] if (y := isolated(bracket, x))), None)

    @cached_property
    def window(self) -> dict[str, int]:
        """How far each axis reaches."""
        return {state: _round_up(max(self._reaches(state))) for state in self.states}

    def _reaches(self, state: str) -> Iterator[Fraction]:
        yield _PAST_FOCUS * self.focus[state]
        yield from (_PAST_ALL * point[state] for point in self.equilibria)
        if self.states[1:] != (state,):
            return
        first = self.states[0]
        name, curve = self.nullcline(first) or ("", Rational())
        if name == state and curve.is_polynomial:
            top = max(point[first] for point in self.equilibria)
            hump = max(curve.at({first: top * Fraction(i, 8)}) for i in range(9))
            yield min(hump * Fraction(11, 10), 5 * self.focus[state])

    @cached_property
    def model(self) -> Model:
        return self.model_in(self.values)

    @cached_property
    def numeric_model(self) -> Model:
        return self.model_in(())

    def model_in(self, letters: Collection[str]) -> Model:
        """With numbers written in for all parameters but these."""
        cast = self.cast
        settings = {
            name: _setting(name, self.values[name], each.meaning)
            for name, each in cast.parameters.items()
            if name in letters
        }
        states = tuple(State(x, self.written(x, letters), cast.nouns[x]) for x in self.states)
        for index, state in enumerate(states):
            start = self.focus[state.name] * (Fraction(3, 2) if index % 2 else Fraction(5, 4))
            setting = _setting(state.start, start, f"{state.label} at the start")
            settings[state.start] = replace(setting, range=(0, self.window[state.name]))
        settings[HORIZON] = _setting(HORIZON, Fraction(self._horizon()), "length of the run")
        title = cast.structure.title
        return validated(
            Model(cast.structure.id, title, states, settings, {}, cast.structure.story)
        )

    def _horizon(self) -> int:
        a = [float(x) for x in characteristic(self.jacobian(self.focus))]
        if len(a) != 2:
            return _round_up(_FADINGS / abs(a[0]) if len(a) == 1 else 40)
        half, square = -a[0] / 2, a[0] ** 2 / 4 - a[1]
        if square >= 0:
            return _round_up(_FADINGS / abs(half + math.sqrt(square)))
        swings = _SWINGS * math.tau / math.sqrt(-square)
        return _round_up(min(swings, _FADINGS / -half) if half < 0 else swings)


def characteristic(rows: Matrix) -> list[Fraction]:
    """The coefficients after the first of det(λ − J), by the Faddeev-LeVerrier recurrence."""
    indices = range(len(rows))
    found, product = [], rows
    for step in indices:
        found.append(-sum((product[i][i] for i in indices), Fraction(0)) / (step + 1))
        shifted = [[product[i][j] + found[-1] * (i == j) for j in indices] for i in indices]
        product = [
            [sum((rows[i][k] * shifted[k][j] for k in indices), Fraction(0)) for j in indices]
            for i in indices
        ]
    return found


def trace_and_det(rows: Matrix) -> tuple[Fraction, Fraction]:
    (a, b), (c, d) = rows
    return a + d, a * d - b * c


def kind_of(trace: Fraction, det: Fraction) -> Kind:
    """Strogatz, Nonlinear Dynamics and Chaos, section 5.2."""
    if det <= 0:
        return Kind.SADDLE if det else Kind.DEGENERATE
    if not trace:
        return Kind.CENTER
    if trace * trace < 4 * det:
        return Kind.STABLE_SPIRAL if trace < 0 else Kind.UNSTABLE_SPIRAL
    return Kind.STABLE_NODE if trace < 0 else Kind.UNSTABLE_NODE


def _setting(name: str, value: Fraction, meaning: str) -> Setting:
    usual = (float(value / 4), float(value * 4))
    allowed = parse(f"{name} {'>' if name == HORIZON else '>='} 0")
    return Setting(name, Number(float(value)), meaning, range=usual, allowed=allowed)


def _round_up(size: Fraction | float) -> int:
    return next((each for each in _ROUND_SIZES if each >= size), _ROUND_SIZES[-1])
