"""Near an equilibrium: slopes, the Jacobian, and what they say."""

import math
from fractions import Fraction
from itertools import product

from predprey_tui.course.format.lesson import Answer, WrongAnswer
from predprey_tui.course.practice.composer import (
    Composer,
    Question,
    Unsuitable,
    at_point,
    plain,
    plain_number,
)
from predprey_tui.course.practice.drawing import is_neat
from predprey_tui.course.practice.exact.rational import Point
from predprey_tui.course.practice.exact.writing import (
    assignments,
    coordinates,
    display,
    factor,
    listed,
    matrix,
    shown,
    typed,
)
from predprey_tui.course.practice.specimen import Matrix, Specimen, kind_of, trace_and_det
from predprey_tui.dynamics.vocabulary import Kind
from predprey_tui.expressions import symbol
from predprey_tui.models.model import rate_symbol
from predprey_tui.support.text import number

_KINDS = (
    *(Kind.STABLE_NODE, Kind.STABLE_SPIRAL, Kind.CENTER),
    *(Kind.UNSTABLE_SPIRAL, Kind.UNSTABLE_NODE, Kind.SADDLE),
)
_KIND_OF_OWN = (
    "if(D < 0, 'saddle', if(T == 0, 'center', if(T^2 < 4 D,"
    " if(T < 0, 'stable spiral', 'unstable spiral'), if(T < 0, 'stable node', 'unstable node'))))"
)
# Asked by itself, this share of questions is about any equilibrium, and not the chosen one.
_ELSEWHERE = 0.3
# A slip in a period is named if it is out by this share, well beyond the tolerance of 1%.
_TOLD_APART = 0.04


def derivatives(composer: Composer) -> Question | None:
    specimen = composer.specimen
    if len(specimen.states) > 2:
        return None
    fields = tuple(
        composer.formula(_label(x, by), specimen.slopes[i][j], asks=_diff(x, by), name=f"F{i}{j}")
        for (i, x), (j, by) in product(enumerate(specimen.states), repeat=2)
    )
    return composer.question(
        composer.fields(fields),
        composer.setup(composer.phase(trajectory=False, equilibria=False)),
        expanded=_expanded(specimen),
        slopes=_slopes(specimen),
        quotient=composer.say("quotient") * _has_quotient(specimen),
    )


def jacobian(composer: Composer) -> Question:
    specimen, point = composer.specimen, _point(composer)
    rows, has_formulas = specimen.jacobian(point), len(specimen.states) == 2
    is_own = has_formulas and composer.follows("jacobian-formulas")
    fields = tuple(
        composer.number(
            _label(x, by) if has_formulas else f"{rate_symbol(x)},{symbol(by)}",
            rows[i][j],
            asks=at_point(_diff(x, by), point),
            name=f"J{i}{j}",
            follows=_own_entry(composer, f"F{i}{j}" if is_own else typed(slope), point),
            wrong=_elsewhere(composer, rows, i, j),
        )
        for (i, x), (j, by) in product(enumerate(specimen.states), repeat=2)
        for slope in [specimen.slopes[i][j]]
    )
    composer.slots |= {"expanded": _expanded(specimen), "slopes": _slopes(specimen)}
    return composer.question(
        composer.fields(fields, len(rows)),
        composer.setup(),
        {"answer": [list(map(plain_number, row)) for row in rows], "at": plain(point)},
        order=listed(map(symbol, specimen.states)),
        lead="" if is_own else composer.say("lead"),
        matrix=_matrix(rows),
        reading=_reading(composer, rows),
        **composer.place(point),
    )


def _elsewhere(composer: Composer, rows: Matrix, i: int, j: int) -> tuple[WrongAnswer, ...]:
    """The entry at the other equilibria, but for what a transposition or a sign also gives."""
    specimen, right = composer.specimen, rows[i][j]
    others = {specimen.slopes[i][j].at(point) for point in specimen.equilibria}
    others -= {rows[j][i], -right}
    return tuple(slip for x in sorted(others) for slip in composer.slips(right, elsewhere=x))


def _own_entry(composer: Composer, formula: str, point: Point) -> str:
    """An entry, from the student's own formula and the student's own equilibrium."""
    if composer.follows("equilibria"):
        return f"at({formula}, {', '.join(f'{state}0 = {state}_rest' for state in point)})"
    return at_point(formula, point) * composer.follows("jacobian-formulas") * (len(point) == 2)


def _reading(composer: Composer, rows: Matrix) -> str:
    nouns = list(composer.specimen.cast.nouns.values())
    effects = [
        composer.say("helps" if rows[i][j] > 0 else "harms", cause=nouns[j], other=nouns[i])
        for i, j in product(range(len(rows)), repeat=2)
        if i != j and rows[i][j]
    ]
    return composer.say("signs", effects=listed(effects)) if effects else ""


def classify(composer: Composer) -> Question:
    specimen, point = composer.specimen, _point(composer)
    (a, b), (c, d) = rows = specimen.jacobian(point)
    trace, det = trace_and_det(rows)
    kind, is_own = kind_of(trace, det), composer.follows("jacobian")
    entries = [[_diff(x, by) for by in point] for x in point]
    fields = (
        composer.number(
            composer.say("trace"),
            trace,
            asks=at_point(f"{entries[0][0]} + {entries[1][1]}", point),
            name="T",
            follows="J00 + J11" * is_own,
            wrong=composer.slips(trace, other_diagonal=b + c),
        ),
        composer.number(
            composer.say("det"),
            det,
            asks=at_point("{0[0]} * {1[1]} - {0[1]} * {1[0]}".format(*entries), point),
            name="D",
            follows="J00 * J11 - J01 * J10" * is_own,
            wrong=composer.slips(det, added=a * d + b * c),
        ),
        composer.choice("kind", _kinds(composer, kind), kind.value, follows=_KIND_OF_OWN),
    )
    own = "    [ {J00}   {J01} ]\n    [ {J10}   {J11} ]"
    composer.slots |= composer.place(point) | {"matrix": _matrix(rows), "slopes": _slopes(specimen)}
    return composer.question(
        composer.fields(fields),
        composer.setup(start=_near(specimen, point)),
        {"answer": kind.value, "at": plain(point), "trace": float(trace), "det": float(det)},
        given=composer.say("own", own=own) if is_own else composer.say("unaided"),
        lead="" if is_own else composer.say("lead") + "\n\n",
        sums=display(
            f"T = {shown(a)} + {factor(d)} = {shown(trace)}",
            f"D = {factor(a)} × {factor(d)} − {factor(b)} × {factor(c)} = {shown(det)}",
        ),
        verdict=_verdict(composer, trace, det),
        meaning=composer.say(f"means {kind.value}"),
    )


def _kinds(composer: Composer, right: Kind) -> dict[str, str]:
    """What to say of each wrong choice: the first test that tells it from the right one."""

    def test(kind: Kind) -> str:
        if Kind.SADDLE in (kind, right):
            return "look-at-det"
        has_the_sign = kind.value.split()[0] == right.value.split()[0]
        return "look-at-both" if has_the_sign else "look-at-trace"

    return {kind.value: composer.say(test(kind)) for kind in _KINDS}


def _verdict(composer: Composer, trace: Fraction, det: Fraction) -> str:
    phrase = f"is {kind_of(trace, det).value}"
    return composer.say(phrase, square=shown(trace * trace), four=shown(4 * det))


def others(composer: Composer) -> Question | None:
    specimen = composer.specimen
    points = [point for point in specimen.equilibria if point != specimen.focus]
    if not points:
        return None
    fields, lines, keys = [], [], []
    for point in points:
        rows = specimen.jacobian(point)
        trace, det = trace_and_det(rows)
        kind = kind_of(trace, det)
        fields.append(composer.choice(coordinates(point), _kinds(composer, kind), kind.value))
        text = composer.say("one", at=assignments(point))
        keys.append({"text": text, "answer": kind.value, "at": plain(point)})
        (a, b), (c, d) = rows
        if b * c:
            why = _verdict(composer, trace, det)
            why = composer.say("by-sums", trace=shown(trace), det=shown(det), verdict=why)
        else:
            why = composer.say(
                "by-diagonal", first=shown(a), second=shown(d), kind=composer.say(kind.value)
            )
        lines.append(composer.say("line", at=coordinates(point), matrix=_matrix(rows), verdict=why))
    return composer.question(
        composer.fields(fields),
        composer.setup(),
        *keys,
        slopes=_slopes(specimen),
        working="\n\n".join(lines),
    )


def period(composer: Composer) -> Question:
    specimen = composer.specimen
    trace, det = trace_and_det(specimen.jacobian(specimen.focus))
    square = det - trace * trace / 4
    if kind_of(trace, det) is not Kind.STABLE_SPIRAL or square < det / 2:
        raise Unsuitable
    is_own, pace = composer.follows("classify"), math.sqrt(square)
    slips = {
        "pace": (f"sqrt({typed(square)})", pace),
        "undamped": (f"2 pi / sqrt({typed(det)})", math.tau / math.sqrt(det)),
    }
    task = Answer(
        f"2 pi / sqrt({typed(square)})",
        asks="period_lin",
        label="period",
        follows="2 pi / sqrt(D - T^2 / 4)" * is_own,
        wrong=tuple(
            WrongAnswer(text, composer.say(phrase))
            for phrase, (text, x) in slips.items()
            if abs(x * pace / math.tau - 1) > _TOLD_APART
        ),
    )
    return composer.question(
        composer.fields((composer.labelled("period", task),)),
        composer.setup("time"),
        {"answer": math.tau / pace, "at": plain(specimen.focus)},
        numbers="T = {T} and D = {D}" if is_own else f"T = {shown(trace)} and D = {shown(det)}",
        square=shown(square),
        omega=number(pace, 3),
        period=number(math.tau / pace, 3),
    )


def stability(composer: Composer) -> Question:
    specimen = composer.specimen
    (state,), ((slope,),) = specimen.states, specimen.slopes
    points = specimen.equilibria
    values = [slope.at(point) for point in points]
    if not is_neat(*values):
        raise Unsuitable
    words = {True: composer.say("stable"), False: composer.say("unstable")}
    feedback = dict.fromkeys(words.values(), composer.say("rule"))
    fields, lines = [], []
    for index, (point, x) in enumerate(zip(points, values, strict=True)):
        at, asks = assignments(point), at_point(_diff(state, state), point)
        own = at_point("F00", point) * composer.follows("stability-slope")
        label = composer.say("slope", at=at)
        follows = f"if(slope_{index} < 0, '{words[True]}', '{words[False]}')"
        fields.append(composer.number(label, x, asks=asks, name=f"slope_{index}", follows=own))
        fields.append(composer.choice(composer.say("so"), feedback, words[x < 0], follows=follows))
        lines.append(composer.say("line", at=at, value=shown(x), verdict=words[x < 0]))
    answer = [
        {"at": plain(point), "slope": plain_number(x), "stable": x < 0}
        for point, x in zip(points, values, strict=True)
    ]
    given = listed(map(coordinates, points))
    composer.slots |= {"expanded": _expanded(specimen), "slopes": _slopes(specimen)}
    return composer.question(
        composer.fields(fields),
        composer.setup(),
        {"answer": answer},
        given="" if composer.follows("equilibria") else composer.say("rests", points=given),
        lead="" if composer.follows("stability-slope") else composer.say("lead"),
        first=lines[0],
        working="\n".join(f"- {line}" for line in lines),
    )


def _point(composer: Composer) -> Point:
    specimen, random = composer.specimen, composer.random
    is_chained = any(map(composer.follows, ("equilibria", "jacobian")))
    is_elsewhere = random.random() < _ELSEWHERE and not is_chained
    inhabited = [point for point in specimen.equilibria if any(point.values())]
    point = random.choice(inhabited) if is_elsewhere else specimen.focus
    if not is_neat(*(x for row in specimen.jacobian(point) for x in row)):
        raise Unsuitable
    return point


def _near(specimen: Specimen, point: Point) -> Point:
    return {state: x + Fraction(specimen.window[state], 10) for state, x in point.items()}


def _label(state: str, by: str) -> str:
    return f"∂{rate_symbol(state)}/∂{symbol(by)}"


def _diff(state: str, by: str) -> str:
    return f"diff(rate({state}), {by})"


def _has_quotient(specimen: Specimen) -> bool:
    return any(len(specimen.rate(state).ratio()[1].terms) > 1 for state in specimen.states)


def _expanded(specimen: Specimen) -> str:
    return display(*(f"{rate_symbol(x)} = {shown(specimen.rate(x))}" for x in specimen.states))


def _slopes(specimen: Specimen) -> str:
    pairs = product(enumerate(specimen.states), repeat=2)
    return display(
        *(f"{_label(x, by)} = {shown(specimen.slopes[i][j])}" for (i, x), (j, by) in pairs)
    )


def _matrix(rows: Matrix) -> str:
    return matrix([list(map(shown, row)) for row in rows])
