"""Judging a sketch against the model's own nullclines, equilibria and flow."""

from dataclasses import replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from predprey_tui.course.format.lesson import Subject
from predprey_tui.course.marking.answers import Judgement
from predprey_tui.course.marking.sketchpad import Pin, Position, Sketchpad
from predprey_tui.dynamics.equilibria.contours import zero_curves
from predprey_tui.dynamics.study import Study
from predprey_tui.dynamics.system.flow import Array
from predprey_tui.expressions import symbol
from predprey_tui.support.errors import InputError

# How far off a point may be, as a share of the width and of the height. At 80×24 a click is
# within half a cell of its aim, and the plot is about 38 cells by 10.
_REACH = (0.05, 0.07)
# Straight strokes between right points may stray this many reaches from a curve,
_STROKE_REACH = 1.5
# and must follow this much of it, which one side of a hump does not.
_SHARE_TO_FOLLOW = 0.7
_GRID = 80
# The grid stops this share of the plot short of its edges, to leave out a nullcline on an axis.
_INSET = 1e-6


class SketchMarker:
    """A sketch that is right so far but not finished raises InputError, and is no wrong try."""

    def __init__(self, pad: Sketchpad, study: Study) -> None:
        self.pad, self.study = pad, study
        self._columns = [study.model.state_names.index(name) for name in pad.states]
        self._low, self._high = np.array(pad.limits).T
        self._reach = (self._high - self._low) * _REACH[: len(pad.states)]

    def judge(self) -> Judgement:
        """Also marks each pin as right or wrong."""
        match self.pad.task.subject:
            case Subject.NULLCLINE:
                return self._nullcline()
            case Subject.EQUILIBRIA:
                return self._equilibria()
            case Subject.ARROWS:
                return self._arrows()

    def solution(self) -> list[Pin]:
        """A right sketch."""
        if self.pad.has_arrows:
            return [replace(pin, signs=self._signs(pin.at)) for pin in self.pad.pins]
        if self.pad.task.subject is Subject.EQUILIBRIA:
            return [Pin(tuple(at)) for at in self._rests.tolist()]
        curve = self.pad.joined([tuple(at) for at in self._curve.tolist()])
        return [Pin(curve[round(i)]) for i in np.linspace(0, len(curve) - 1, 7)] if curve else []

    def _rates(self, points: Array) -> Array:
        states = np.empty_like(points)
        states[..., self._columns] = points
        return self.study.averaged.rates(0, states)[..., self._columns]

    def _signs(self, at: Position) -> tuple[int, ...]:
        return tuple(int(x > 0) - int(x < 0) for x in self._rates(np.array([at]))[0])

    def _distances(self, at: Position, points: Array) -> Array:
        """In reaches."""
        return np.asarray(np.linalg.norm((points - at) / self._reach, axis=-1))

    def _mark(self, rights: list[bool]) -> list[Pin]:
        """Gives those that are wrong."""
        pairs = zip(self.pad.pins, rights, strict=True)
        self.pad.pins = [replace(pin, right=right) for pin, right in pairs]
        return [pin for pin in self.pad.pins if not pin.right]

    def _going(self, at: Position, side: int) -> str:
        way = ("stands still", "rises", "falls")[self._signs(at)[side]]
        return f"{symbol(self.pad.states[side])} {way}"

    @cached_property
    def _side(self) -> int:
        if len(self.pad.states) != 2 or self.pad.task.state not in self.pad.states:
            raise InputError("A nullcline must be that of one of a phase plane's two states.")
        return self.pad.states.index(self.pad.task.state)

    @cached_property
    def _curve(self) -> Array:
        return self._curve_of(self._side)

    def _curve_of(self, side: int) -> Array:
        shares = np.linspace(_INSET, 1 - _INSET, _GRID)
        grid = self._low + np.stack(np.meshgrid(shares, shares), axis=-1) * (self._high - self._low)
        points = zero_curves(
            lambda x: self._rates(x)[..., side], grid, self._rates(grid)[..., side]
        )
        return np.asarray(points[np.isfinite(points).all(axis=1)])

    def _nullcline(self) -> Judgement:
        pins, side = self.pad.pins, self._side
        if not pins:
            raise InputError("Place some points on the nullcline first.")
        on_curve = [pin.at for pin in pins if (self._distances(pin.at, self._curve) <= 1).any()]
        wrong = self._mark([pin.at in on_curve or not self._signs(pin.at)[side] for pin in pins])
        if wrong:
            going = self._going(wrong[0].at, side)
            remark, other = (
                f"At {wrong[0].coordinates}, {going}. {_others(wrong)}",
                self._curve_of(1 - side),
            )
            if pins[1:] and all((self._distances(pin.at, other) <= 1).any() for pin in pins):
                theirs = symbol(self.pad.states[1 - side])
                remark += f" That is where {theirs} holds still: the nullclines are swapped."
            return Judgement(False, remark)
        if not on_curve:
            raise InputError("True, but that is on the axis. Find the rest of the nullcline.")
        strokes = [np.linspace(*ends, _GRID) for ends in pairwise(self.pad.joined(on_curve))]
        line = np.vstack([np.array(on_curve), *strokes])
        followed = [self._distances(at, line).min() <= _STROKE_REACH for at in self._curve]
        if np.mean(followed) < _SHARE_TO_FOLLOW:
            if stray := [pin for pin in pins if pin.at not in on_curve]:
                raise InputError(
                    f"{stray[0].coordinates} is on the axis, where {self._going(stray[0].at, side)}"
                    " anyway. The rest of the nullcline does not pass through it."
                )
            raise InputError("Right so far. Add points until your line follows it from end to end.")
        return Judgement(True)

    @cached_property
    def _rests(self) -> Array:
        states = np.array([each.state for each in self.study.equilibria])
        points = states.reshape(-1, len(self._columns))[:, self._columns]
        return np.asarray(points[((self._low <= points) & (points <= self._high)).all(axis=1)])

    def _equilibria(self) -> Judgement:
        if not self.pad.pins:
            raise InputError("Mark the equilibria first.")
        found, rights = set(), []
        for pin in self.pad.pins:
            distances = self._distances(pin.at, self._rests)
            rights.append(bool((distances <= 1).any()))
            found |= {int(distances.argmin())} if rights[-1] else set()
        if wrong := self._mark(rights):
            at = wrong[0].at
            moving = [self._going(at, side) for side, sign in enumerate(self._signs(at)) if sign]
            where = f"At {wrong[0].coordinates}, {' and '.join(moving)}."
            return Judgement(False, f"{where} At an equilibrium nothing changes. {_others(wrong)}")
        if missed := [at for index, at in enumerate(self._rests) if index not in found]:
            more = "is one more" if len(missed) == 1 else f"are {len(missed)} more"
            on_an_axis = not all(at.all() for at in missed)
            zero = " Could a population be zero?" * on_an_axis
            return Judgement(False, f"Those are right, but there {more}.{zero}")
        return Judgement(True)

    def _arrows(self) -> Judgement:
        pins = self.pad.pins
        if unset := [index for index, pin in enumerate(pins) if not all(pin.signs)]:
            self.pad.selected = unset[0]
            ways = "left or right" + ", and also up or down" * (len(self.pad.states) > 1)
            raise InputError(f"Arrow {pins[unset[0]].name} is not finished. Point it {ways}.")
        if not (wrong := self._mark([pin.signs == self._signs(pin.at) for pin in pins])):
            return Judgement(True)
        pin = wrong[0]
        self.pad.selected = self.pad.pins.index(pin)
        states = [symbol(name) for name in self.pad.states]
        values = " and ".join(f"{name} = {x:g}" for name, x in zip(states, pin.at, strict=True))
        side = 0 if pin.signs[0] != self._signs(pin.at)[0] else 1
        advice = f"put {values} into d{states[side]}/dt, and find its sign."
        return Judgement(False, f"At {pin.name}, {advice} {_others(wrong)}")


def _others(wrong: list[Pin]) -> str:
    return f"{len(wrong)} are marked ✗." * (len(wrong) > 1)
