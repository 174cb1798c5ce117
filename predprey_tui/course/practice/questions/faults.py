"""Finding the fault in a drawn orbit. A true spiral is spoilt in one way, or left alone."""

import cmath
import math
from collections.abc import Callable
from enum import StrEnum
from fractions import Fraction
from itertools import accumulate, combinations, pairwise

from predprey_tui.course.format.lesson import Choice, Layer, Predict
from predprey_tui.course.format.step_setup import study_of
from predprey_tui.course.practice.composer import Composer, Question, Unsuitable
from predprey_tui.course.practice.exact.rational import Point
from predprey_tui.course.practice.exact.writing import coordinates, shown
from predprey_tui.course.practice.specimen import kind_of, trace_and_det
from predprey_tui.dynamics.vocabulary import Kind
from predprey_tui.models.settings import Settings

Track = list[complex]
"""A path, with x + iy for the shares x of the window's width and y of its height."""


class Fault(StrEnum):
    """The values name the phrases that tell of them."""

    TURN = "turn"
    CROSSING = "crossing"
    NEGATIVE = "negative"
    REST = "rest"
    NONE = "none"


# A view's list holds at most 60 points.
_POINTS, _LOOP_POINTS = 50, 12
# A swing shrinks by at least the first of these factors in a turn, so that the turns can be told
# apart, and by at most the second, so that it can be seen to turn.
_SHRINKING = (2.5, 100)
# Sizes, as shares of the window, that show in a plot of 38 by 10 cells.
_ARRIVED, _LOOP, _ELSEWHERE, _BELOW, _SWING = 0.03, 0.09, 0.2, 0.15, 0.22
# As multiples of the equilibrium: the ends of the axes, and the prey at the start.
_FRAME, _START = Fraction(5, 2), Fraction(2)


def fault(composer: Composer) -> Question:
    specimen = composer.specimen
    trace, det = trace_and_det(specimen.jacobian(specimen.focus))
    if kind_of(trace, det) is not Kind.STABLE_SPIRAL or specimen.factored != specimen.states:
        raise Unsuitable
    shrinking = -float(trace) / 2 * math.tau / math.sqrt(det - trace * trace / 4)
    if not math.log(_SHRINKING[0]) <= shrinking <= math.log(_SHRINKING[1]):
        raise Unsuitable
    # The plot is framed on the spiral, which a distant equilibrium would leave too small to read.
    window = {state: _FRAME * x for state, x in specimen.focus.items()}
    (x, width), (y, height) = window.items()
    rest = complex(1, 1) / float(_FRAME)
    start = {x: _START * specimen.focus[x], y: specimen.focus[y]}
    true = _orbit(
        Settings(specimen.numeric_model, {f"{k}0": float(v) for k, v in start.items()}),
        window,
        rest,
    )
    if max(z.imag for z in true) - min(z.imag for z in true) < _SWING:
        raise Unsuitable
    wanted = composer.constant_choice(list(Fault))
    drawn = _SPOILERS[wanted](true, rest)
    if faults_of(true, true) or faults_of(drawn, true) != {wanted} - {Fault.NONE}:
        raise Unsuitable
    if not all(0.02 < z.real < 1 and z.imag < 1 for z in drawn):
        raise Unsuitable
    path = [[round(z.real * float(width), 2), round(z.imag * float(height), 2)] for z in drawn]
    view = composer.phase(
        arrows=False,
        nullclines=False,
        x_range=[0, float(width)],
        y_range=[-float(height) / 5, float(height)],
        paths={composer.say("drawn"): path},
        marks={"A": path[0], "B": path[-1]},
    )
    rates = {state: specimen.rate(state).at(start) for state in start}
    composer.slots |= {
        "start": coordinates(start),
        "rest": coordinates(specimen.focus),
        "rate": shown(rates[y]),
        "turn": composer.say("anticlockwise" if _turning(true) > 0 else "clockwise"),
    }
    if (rates[y] > 0) != (_turning(true) > 0):
        raise Unsuitable
    choices = tuple(
        Choice(composer.say(x), x is wanted, composer.say(f"not-{x}") * (x is not wanted))
        for x in Fault
    )
    layers = frozenset({Layer.MARKS, Layer.EQUILIBRIA})
    return composer.question(
        Predict(choices, uncovered=layers),
        composer.setup(view, start=start),
        {
            "answer": composer.say(wanted),
            "choices": [x.text for x in choices],
            "path": path,
            "fault": wanted.value,
        },
        why=composer.say(f"why-{wanted}"),
    )


def faults_of(drawn: Track, true: Track) -> set[Fault]:
    has = {
        Fault.TURN: _turning(drawn) * _turning(true) <= 0,
        Fault.CROSSING: any(_cross(*x, *y) for x, y in combinations(pairwise(drawn), 2)),
        Fault.NEGATIVE: min(z.imag for z in drawn) < 0,
        Fault.REST: abs(drawn[-1] - true[-1]) > _ARRIVED,
    }
    return {each for each in has if has[each]}


def _orbit(settings: Settings, window: Point, rest: complex) -> Track:
    """The engine's run, in even strides, as far as the equilibrium."""
    run, sizes = study_of(settings).run, [*map(float, window.values())]
    times = [float(run.times[-1]) * step / 600 for step in range(601)]
    track = [complex(*shares) for shares in (run.at(times) / sizes).tolist()]
    if not abs(track[-1] - rest) < _ARRIVED:
        raise Unsuitable
    track = track[: next(i for i, z in enumerate(track) if abs(z - rest) < _ARRIVED)]
    lengths = [0.0, *accumulate(abs(b - a) for a, b in pairwise(track))]
    strides = {int(x / lengths[-1] * (_POINTS - 2)): z for x, z in zip(lengths, track, strict=True)}
    return [track[0], *list(strides.values())[1:], rest]


def _turning(track: Track) -> float:
    """The angle swept about its end. Positive is anticlockwise."""
    return sum(cmath.phase((b - track[-1]) / (a - track[-1])) for a, b in pairwise(track[:-1]))


def _cross(a: complex, b: complex, c: complex, d: complex) -> bool:
    def side(p: complex, q: complex, r: complex) -> float:
        return ((q - p).conjugate() * (r - p)).imag

    return side(a, b, c) * side(a, b, d) < 0 and side(c, d, a) * side(c, d, b) < 0


def _mirrored(track: Track, rest: complex) -> Track:
    """Upside down about the equilibrium, in logarithms, so that it stays above the axis."""
    return [complex(z.real, rest.imag**2 / z.imag) for z in track]


def _looped(track: Track, rest: complex) -> Track:
    """With a loop on the outside of its first bend."""
    first, last = len(track) // 8, len(track) // 8 + 4
    a, b = track[first], track[last]
    outward = ((a + b) / 2 - rest) / abs((a + b) / 2 - rest)
    sense = -1 if _turning(track) > 0 else 1
    shares = (step / _LOOP_POINTS for step in range(_LOOP_POINTS))
    loop = [
        a + (b - a) * s + _LOOP * outward * (1 - cmath.exp(1j * sense * math.tau * s))
        for s in shares
    ]
    return [*track[:first], *loop, *track[last:]]


def _sunk(track: Track, rest: complex) -> Track:
    """Stretched downwards, until its lowest bend is under the axis."""
    stretch = (rest.imag + _BELOW) / max(rest.imag - min(z.imag for z in track), _ARRIVED)
    return [complex(z.real, min(z.imag, rest.imag + (z.imag - rest.imag) * stretch)) for z in track]


def _displaced(track: Track, rest: complex) -> Track:
    return [z + _ELSEWHERE * (0.5 + 1j) for z in track]


_SPOILERS: dict[Fault, Callable[[Track, complex], Track]] = {
    Fault.TURN: _mirrored,
    Fault.CROSSING: _looped,
    Fault.NEGATIVE: _sunk,
    Fault.REST: _displaced,
    Fault.NONE: lambda track, rest: track,
}
