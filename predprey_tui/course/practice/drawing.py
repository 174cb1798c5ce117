"""Numbers for a model, drawn backwards from an equilibrium, so that the sums come out neat.

The equilibrium and most parameters are drawn, and one parameter of each equation is then set to
balance it. A draw is thrown away if any equilibrium is awkward, or of doubtful kind.
"""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from fractions import Fraction
from random import Random

from predprey_tui.course.practice.casting import Cast
from predprey_tui.course.practice.exact.rational import Point, value
from predprey_tui.course.practice.exact.solving import NotByHand
from predprey_tui.course.practice.specimen import Specimen, characteristic, trace_and_det
from predprey_tui.expressions import Values, evaluate, names_in

MOST_DRAWS = 6000

_LEVELS = tuple(map(Fraction, (1, 2, 2, 3, 3, 4, 4, 5, 6, 8)))
_NEAT_DENOMINATORS = (1, 2, 3, 4, 5, 6, 8, 9, 10, 20)
_MOST_NEAT_NUMERATOR = 60
# The chosen equilibrium is at least this share of each axis from zero, so that it can be seen.
_LEAST_SHARE = Fraction(1, 7)
# T² and 4 D differ by at least this share, so that rounding cannot turn a node into a spiral.
_CLEAR_MARGIN = Fraction(1, 20)


def specimens(cast: Cast, random: Random) -> Iterator[Specimen]:
    """The good ones among MOST_DRAWS draws."""
    names = {state: names_in(rate) for state, rate in cast.rates.items()}
    own = {
        state: [
            x for x in used if x in cast.parameters and sum(x in y for y in names.values()) == 1
        ]
        for state, used in names.items()
    }
    for _ in range(MOST_DRAWS):
        focus = {state: random.choice(_LEVELS) for state in cast.states}
        values = {name: random.choice(each.values) for name, each in cast.parameters.items()}
        with suppress(NotByHand, ZeroDivisionError):
            balanced = (_balance(cast, x, own[x], values, focus, random) for x in cast.states)
            if all(balanced) and _is_allowed(cast, values):
                specimen = Specimen(cast, values, focus)
                if _is_fair(specimen):
                    yield specimen


def is_neat(*numbers: Fraction) -> bool:
    """Whether they are easy to reckon with by hand."""
    return all(
        x.denominator in _NEAT_DENOMINATORS and abs(x.numerator) <= _MOST_NEAT_NUMERATOR
        for x in numbers
    )


def are_neat(points: Iterable[Point]) -> bool:
    return all(is_neat(x) and x.denominator <= 5 for point in points for x in point.values())


def _balance(
    cast: Cast, state: str, own: list[str], values: dict[str, Fraction], at: Point, random: Random
) -> bool:
    """Changes one of the equation's own parameters so that its rate is zero, if one will do."""
    rate = cast.rates[state]
    now = value(rate, {**values, **at})
    for name in random.sample(own, len(own)) if now else ():
        usual, old = cast.parameters[name].values, values[name]
        change = value(rate, {**values, **at, name: 2 * old}) - now
        # The first is exact if the rate is linear in the parameter, and the second if in 1 over it.
        guesses = [old * (1 - now / change)] if change else []
        guesses += [old * 2 * change / (2 * change + now)] if 2 * change + now else []
        for new in guesses:
            is_short = new.denominator in (1, 2, 4, 5, 10) and new.numerator <= max(
                Fraction(12), *usual
            )
            if is_short and min(usual) <= new <= max(usual):
                values[name] = new
                if not value(rate, {**values, **at}):
                    return True
                values[name] = old
    return not now


def _is_allowed(cast: Cast, values: Point) -> bool:
    scope = Values({name: float(x) for name, x in values.items()})
    return all(evaluate(x.written(x.part.needs), scope) for x in cast.castings if x.part.needs)


def _is_fair(specimen: Specimen) -> bool:
    focus = specimen.focus
    if not is_neat(*(x for row in specimen.jacobian(focus) for x in row)):
        return False
    points = specimen.equilibria
    return (
        are_neat(points)
        and len(specimen.coexistence) <= 2
        and all(_is_clear(specimen, point) for point in points)
        and all(focus[x] >= _LEAST_SHARE * top for x, top in specimen.window.items())
        and all(x < specimen.window[name] for point in points for name, x in point.items())
    )


def _is_clear(specimen: Specimen, point: Point) -> bool:
    """Off every border between kinds, but for a center that the equations force."""
    rows = specimen.jacobian(point)
    a = characteristic(rows)
    if len(rows) != 2:
        return bool(a[-1]) and (len(a) == 1 or a[0] * a[1] != a[2])
    trace, det = trace_and_det(rows)
    if det <= 0:
        return det < 0
    if not trace:
        return all(x not in specimen.bracket(x).names for x in specimen.states)
    return abs(trace * trace - 4 * det) >= _CLEAR_MARGIN * 4 * det
