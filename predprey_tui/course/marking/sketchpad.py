"""A sketch while it is being drawn: a cursor, the points placed, and the arrows set.

It needs no NumPy. `sketches` compares it with the model.
"""

import math
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import pairwise

from predprey_tui.course.format.lesson import Sketch, Subject
from predprey_tui.expressions import Values, symbol
from predprey_tui.expressions.evaluator import evaluate_number
from predprey_tui.models.settings import Settings
from predprey_tui.plots.views.spec import View
from predprey_tui.support.errors import InputError

Position = tuple[float, ...]
"""One number on a phase line, and two in a phase plane."""

MOST_PINS = 12
_FEWEST_CURSOR_STEPS = 16
_TRUTH = {
    Subject.NULLCLINE: "nullclines",
    Subject.EQUILIBRIA: "equilibria",
    Subject.ARROWS: "arrows",
}
_LETTERS = "ABCDEFGHIJKL"
_ARROWS: dict[tuple[int, ...], str] = {
    **{(1,): "→", (-1,): "←", (0,): "?", (0, 0): "?"},
    **{(1, 1): "↗", (-1, 1): "↖", (-1, -1): "↙", (1, -1): "↘"},
    **{(1, 0): "→", (-1, 0): "←", (0, 1): "↑", (0, -1): "↓"},
}


@dataclass(frozen=True)
class Pin:
    """A placed point, or an arrow with the sign of each rate: 0 for one that is not yet set."""

    at: Position
    signs: tuple[int, ...] = ()
    name: str = ""
    right: bool | None = None
    """None until it has been checked."""

    @property
    def arrow(self) -> str:
        return _ARROWS[self.signs]

    @property
    def coordinates(self) -> str:
        text = ", ".join(f"{value:g}" for value in self.at)
        return f"({text})" if len(self.at) > 1 else text


@dataclass(frozen=True)
class Overlay:
    """What to lay over the plot. `line` joins the points of a nullcline."""

    pins: tuple[Pin, ...]
    line: tuple[Position, ...] = ()
    cursor: Position | None = None
    withheld: str = ""
    """The state whose nullcline is left out, as the next step may ask for it."""


class Sketchpad:
    """Raises InputError if the view cannot be sketched on."""

    def __init__(self, task: Sketch, views: Sequence[View], settings: Settings) -> None:
        if not views or views[0].kind != "phase" or len(settings.model.states) > 2:
            raise InputError("A sketch's first view must be a phase view of one or two states.")
        view = self.view = views[0].changed(settings.model, {_TRUTH[task.subject]: True})
        """With the layer that is laid over the finished sketch."""
        sides = "xy" if view["y"] else "x"
        self.task = task
        self.states: tuple[str, ...] = tuple(view[side] for side in sides)
        self.limits = tuple(_limits(view, side, settings) for side in sides)
        if any(len(at) != len(sides) for at in task.at) or len(task.at) > MOST_PINS:
            raise InputError(f"Give up to {MOST_PINS} points of {len(sides)} numbers each in at.")
        self.pins = [Pin(at, (0,) * len(at), _LETTERS[i]) for i, at in enumerate(task.at)]
        self.selected = 0
        """The arrow that the keys turn."""
        self.steps = tuple(_round_step(high - low) for low, high in self.limits)
        self.cursor = self._snapped(tuple((low + high) / 2 for low, high in self.limits))

    @property
    def has_arrows(self) -> bool:
        return self.task.subject is Subject.ARROWS

    def overlay(self, *, drawing: bool) -> Overlay:
        points = [pin.at for pin in self.pins if self.task.subject is Subject.NULLCLINE]
        cursor = self.pins[self.selected].at if self.has_arrows else self.cursor
        others = (name for name in self.states if name != self.task.state)
        withheld = next(others, "") if self.task.subject is Subject.NULLCLINE else ""
        line = tuple(self.joined(points))
        return Overlay(tuple(self.pins), line, cursor if drawing else None, withheld)

    def push(self, axis: int, by: int) -> None:
        """An arrow key: moves the cursor so many steps, or points the arrow that way."""
        if axis >= len(self.states):
            return
        if self.has_arrows:
            signs = list(self.pins[self.selected].signs)
            signs[axis] = 1 if by > 0 else -1
            self._point(tuple(signs))
        else:
            at = list(self.cursor)
            at[axis] += by * self.steps[axis]
            self.cursor = self._snapped(tuple(at))

    def select(self, by: int) -> None:
        self.selected = (self.selected + by) % max(len(self.task.at), 1)

    def toggle(self) -> None:
        """Places a point at the cursor, or takes away the one that is there."""
        others = [pin for pin in self.pins if pin.at != self.cursor]
        is_new = len(others) == len(self.pins)
        self.pins = [*others, *[Pin(self.cursor)] * is_new][-MOST_PINS:]

    def erase(self) -> None:
        """The newest point that was found wrong, or else the newest."""
        if self.has_arrows:
            self._point((0,) * len(self.states))
        elif self.pins:
            self.pins.remove(max(reversed(self.pins), key=lambda pin: pin.right is False))

    def click(self, x: float, y: float) -> None:
        """Places or removes a point, or turns the nearest arrow to its next direction."""
        at = (x, y)[: len(self.states)]
        apart = [math.dist(self.shares(pin.at), self.shares(at)) for pin in self.pins]
        nearest = apart.index(min(apart)) if apart else None
        if self.has_arrows and nearest is not None:
            self.selected = nearest
            ways = [signs for signs in _ARROWS if len(signs) == len(at) and all(signs)]
            now = self.pins[nearest].signs
            self._point(ways[(ways.index(now) + 1) % len(ways) if now in ways else 0])
            return
        is_on_a_pin = nearest is not None and apart[nearest] < 1 / _FEWEST_CURSOR_STEPS
        self.cursor = self.pins[nearest or 0].at if is_on_a_pin else self._snapped(at)
        self.toggle()

    def place(self, typed: str) -> None:
        """In place of all the points: "(0, 4) (8, 0)", or "0; 4" on a line."""
        size = len(self.states)
        words = re.findall(r"[^\s(),;]+", re.sub(r"\s*/\s*", "/", typed.replace("−", "-")))
        try:
            numbers = iter([float(Fraction(word)) for word in words if word != "and"])
            points = list(dict.fromkeys(zip(*[numbers] * size, strict=True)))
        except (ValueError, ZeroDivisionError, OverflowError):
            each = "two numbers, as in (1, 2.5)" if size > 1 else "one number"
            raise InputError(f"Give each point as {each}.") from None
        if len(points) > MOST_PINS:
            raise InputError(f"Give at most {MOST_PINS} points.")
        for at in points:
            if not all(0 <= share <= 1 for share in self.shares(at)):
                raise InputError(f"{Pin(at).coordinates} is outside the plot.")
        self.pins = list(map(Pin, points))

    def in_words(self, signs: Sequence[int]) -> str:
        ways = (("?", "rises", "falls")[sign] for sign in signs)
        return ", ".join(f"{symbol(x)} {way}" for x, way in zip(self.states, ways, strict=True))

    @property
    def text(self) -> str:
        """The sketch as the record keeps it."""
        return " ".join(pin.arrow if self.has_arrows else pin.coordinates for pin in self.pins)

    def restore(self, text: str) -> None:
        """From `text`. Nothing comes back if the step has changed since."""
        size = len(self.states)
        with suppress(ValueError, KeyError):
            if self.has_arrows:
                signs = {arrow: each for each, arrow in _ARROWS.items() if len(each) == size}
                pairs = zip(self.pins, text.split(), strict=True)
                self.pins = [replace(pin, signs=signs[arrow]) for pin, arrow in pairs]
            else:
                numbers = map(float, re.findall(r"[^\s(),]+", text))
                self.pins = [Pin(at) for at in zip(*[numbers] * size, strict=True)]

    def shares(self, at: Position) -> Position:
        """How far across the plot, and how far up, from 0 to 1."""
        return tuple(
            (x - low) / (high - low) for x, (low, high) in zip(at, self.limits, strict=True)
        )

    def joined(self, points: list[Position]) -> list[Position]:
        """From left to right or from the bottom up, whichever makes the shorter line."""
        orders = (sorted(points), sorted(points, key=lambda at: at[::-1]))
        return min(
            orders, key=lambda x: sum(math.dist(*two) for two in pairwise(map(self.shares, x)))
        )

    def _point(self, signs: tuple[int, ...]) -> None:
        self.pins[self.selected] = replace(self.pins[self.selected], signs=signs, right=None)

    def _snapped(self, at: Position) -> Position:
        return tuple(
            float(f"{min(max(round(x / step) * step, low), high):.6g}")
            for x, step, (low, high) in zip(at, self.steps, self.limits, strict=True)
        )


def _limits(view: View, side: str, settings: Settings) -> tuple[float, float]:
    ends = [end for end in view[f"{side}_range"] or () if end is not None]
    if len(ends) == 2 and not view[f"{side}_log"]:
        low, high = (evaluate_number(end, Values(settings.values)) for end in ends)
        if low < high:
            return low, high
    raise InputError(f"A sketch needs a linear axis with both ends given: {side}_range = [0, 50].")


def _round_step(width: float) -> float:
    """1, 2 or 5 times a power of ten, so that the cursor lands on round numbers."""
    most = width / _FEWEST_CURSOR_STEPS
    power = 10.0 ** math.floor(math.log10(most))
    return max(size * power for size in (1, 2, 5) if size * power <= most * (1 + 1e-9))
