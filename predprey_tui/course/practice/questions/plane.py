"""Nullclines, and the direction of the flow between them."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import product

from predprey_tui.course.format.lesson import Layer, Sketch, Subject
from predprey_tui.course.practice.composer import Composer, Question, Unsuitable, plain
from predprey_tui.course.practice.exact.rational import Point, Rational, value
from predprey_tui.course.practice.exact.solving import positive_roots
from predprey_tui.course.practice.exact.writing import (
    assignments,
    coordinates,
    display,
    listed,
    shown,
    typed,
)
from predprey_tui.course.practice.specimen import Specimen
from predprey_tui.expressions import Apply, Node, symbol
from predprey_tui.expressions.algebra import build
from predprey_tui.models.model import rate_symbol

# As shares of the window: no nullcline comes this near to an arrow, nor another arrow that near.
_CLEARANCE, _APART = Fraction(1, 16), Fraction(1, 6)
_MOST_ARROWS = 4
# A nullcline to be drawn crosses at least this share of the window's width or height.
_LEAST_SPAN = Fraction(1, 2)


def factored(specimen: Specimen) -> str:
    """The equations, each with its species taken out as a factor where it is one."""
    shapes = ("{0} = {2}", "{0} = {1} ({2})")
    return display(
        *(
            shapes[x in specimen.factored].format(
                rate_symbol(x), symbol(x), shown(specimen.bracket(x))
            )
            for x in specimen.states
        )
    )


def nullclines(composer: Composer) -> Question:
    specimen = composer.specimen
    fields, lines, answer = [], [], {}
    for state in specimen.states:
        name, curve = _curve(specimen, state)
        node = _as_written(specimen, state, name, curve)
        label = composer.say("label", rate=rate_symbol(state), name=symbol(name))
        fields.append(composer.formula(label, node if curve.names else curve, is_nullcline=True))
        has_axis = state in specimen.factored
        answer[state] = [f"{state} = 0"] * has_axis + [f"{name} = {typed(node)}"]
        lines.append(
            composer.say(
                "with-axis" if has_axis else "no-axis",
                rate=rate_symbol(state),
                state=symbol(state),
                working=display(f"{shown(specimen.bracket(state))} = 0"),
                result=display(f"{symbol(name)} = {shown(node)}"),
            )
        )
    is_shown = not composer.precedes("nullclines-sketch") or not _sketched(specimen)
    view = composer.phase(trajectory=False, arrows=False, equilibria=False, nullclines=is_shown)
    return composer.question(
        composer.fields(fields),
        composer.setup(view),
        {"answer": answer},
        factored=factored(specimen),
        working="\n\n".join(lines),
    )


def _curve(specimen: Specimen, state: str) -> tuple[str, Rational]:
    if found := specimen.nullcline(state):
        return found
    numerator = specimen.bracket(state).numerator
    if len(numerator.names) == 1:
        (name,) = numerator.names
        if len(roots := positive_roots(numerator, name)) == 1:
            return name, Rational.of(roots[0])
    raise Unsuitable


def _as_written(specimen: Specimen, state: str, name: str, curve: Rational) -> Node:
    """A product such as (2 − 0.2 n)(1 + n)/3 is left as it is found."""
    bracket = specimen.bracket(state)
    factor = bracket.slope(name)
    if name in factor.names or factor.is_polynomial or len(factor.fractions) != 1:
        return curve.node
    rest = bracket - factor * Rational.of(name)
    above, below = (-factor).ratio()
    if len(below.terms) == 1 or len(above.terms) > 1 or not rest.names:
        return curve.node
    return build("/", Apply("*", (rest.node, below.node)), above.node)


def _sketched(specimen: Specimen) -> str:
    """The first state whose nullcline can be drawn fairly, or ""."""
    curves = ((state, *_curve(specimen, state)) for state in specimen.states)
    return next((x for x, name, y in curves if y.is_polynomial and _guides(specimen, name, y)), "")


def sketch(composer: Composer) -> Question | None:
    specimen = composer.specimen
    if not (state := _sketched(specimen)):
        return None
    name, curve = _curve(specimen, state)
    guides = _guides(specimen, name, curve)
    composer.name_species("w", state)
    view = composer.phase(trajectory=False, arrows=False, equilibria=False)
    node = _as_written(specimen, state, name, curve)
    equation = f"{symbol(name)} = {shown(node)}"
    return composer.question(
        Sketch(Subject.NULLCLINE, state),
        composer.setup(view),
        curve=equation,
        known=("\n\n" + display(equation)) * composer.follows("nullclines"),
        shape=composer.say("curved" if len(guides) > 2 else "straight"),
        point=coordinates(guides[0]),
        points=listed(map(coordinates, guides)),
    )


def _guides(specimen: Specimen, name: str, curve: Rational) -> list[Point]:
    """Points to draw it through, if it is one piece that spans much of the window."""
    (free,) = set(specimen.states) - {name}
    top, reach = specimen.window[name], specimen.window[free]
    step = max(x for x in map(Fraction, ("1/4", "1/2", "1", "2", "5")) if x * 8 <= reach)
    levels = [step * i for i in range(int(reach / step) + 1)]
    inside = [x for x in levels if 0 <= curve.at({free: x}) <= top]
    if len(inside) < 4 or inside[-1] - inside[0] != step * (len(inside) - 1):
        return []
    heights = [curve.at({free: x}) for x in inside]
    span = max((inside[-1] - inside[0]) / reach, (max(heights) - min(heights)) / top)
    count = 5 if curve.slope(free).names else 2
    chosen = dict.fromkeys(inside[i * (len(inside) - 1) // (count - 1)] for i in range(count))
    points = [{free: x, name: curve.at({free: x})} for x in chosen]
    return [{x: each[x] for x in specimen.states} for each in points if span >= _LEAST_SPAN]


def flow(composer: Composer) -> Question:
    specimen = composer.specimen
    points = _test_points(composer)
    is_plane = len(specimen.states) == 2
    names = "ABCD"[: len(points)]
    lines, answer = [], []
    for name, point in zip(names, points, strict=True):
        rates = {state: specimen.rate(state).at(point) for state in point}
        ways = [
            composer.say(f"{side}-{'up' if x > 0 else 'down'}")
            for side, x in zip("xy", rates.values(), strict=False)
        ]
        values = listed(f"{rate_symbol(state)} = {shown(x)}" for state, x in rates.items())
        at = coordinates(point) if is_plane else assignments(point)
        lines.append(composer.say("line", name=name, at=at, rates=values, way=listed(ways)))
        signs = {state: 1 if x > 0 else -1 for state, x in rates.items()}
        answer.append({"at": plain(point), "signs": signs})
    at_points = tuple(tuple(map(float, point.values())) for point in points)
    view = composer.phase(trajectory=False, **{"equilibria": False} if is_plane else {})
    uncovered = frozenset({Layer.NULLCLINES} if is_plane else ())
    return composer.question(
        Sketch(Subject.ARROWS, at=at_points, uncovered=uncovered),
        composer.setup(view),
        {"answer": answer},
        rule=composer.say(f"rule-{len(specimen.states)}"),
        ask=composer.say(f"ask-{len(specimen.states)}"),
        points=listed(f"{x} = {coordinates(y)}" for x, y in zip(names, points, strict=True)),
        first=lines[0],
        working="\n".join(f"- {line}" for line in lines),
    )


def _test_points(composer: Composer) -> list[Point]:
    """One in each region that has room for an arrow."""
    specimen, window = composer.specimen, composer.specimen.window
    rates = [specimen.rate(state).node for state in specimen.states]
    grid = [dict(zip(window, at, strict=True)) for at in product(*map(_round, window.values()))]
    composer.random.shuffle(grid)
    found: dict[object, Point] = {}
    for point in grid:
        signs = _signs(rates, point)
        # On a line, two regions may have the same sign.
        region = signs if len(point) > 1 else _interval(specimen, point)
        if region in found or not all(signs):
            continue
        is_apart = all(
            any(abs(point[x] - other[x]) >= _APART * top for x, top in window.items())
            for other in found.values()
        )
        if is_apart and all(_signs(rates, near) == signs for near in around(point, window)):
            found[region] = point
        if len(found) == _MOST_ARROWS:
            break
    if len(found) <= len(window):
        raise Unsuitable
    return sorted(found.values(), key=lambda point: list(point.values()))


def _interval(specimen: Specimen, point: Point) -> int:
    (state,) = specimen.states
    return sum(each[state] < point[state] for each in specimen.equilibria)


def _round(top: int) -> list[Fraction]:
    step = Fraction(1, 2) if top < 5 else Fraction(1 if top <= 15 else 2)
    return [step * i for i in range(1, int(top / step)) if 1 / 12 <= step * i / top <= 11 / 12]


def around(point: Point, window: dict[str, int], share: Fraction = _CLEARANCE) -> Iterator[Point]:
    """The corners of a box about the point, whose sides are twice this share of the window's."""
    for signs in product((-1, 1), repeat=len(point)):
        yield {x: point[x] + sign * share * window[x] for x, sign in zip(point, signs, strict=True)}


def _signs(rates: list[Node], point: Point) -> tuple[int, ...]:
    values = (value(rate, point) for rate in rates)
    return tuple((x > 0) - (x < 0) for x in values)
