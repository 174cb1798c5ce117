"""What changes with a parameter: invasion, the place of an equilibrium, and a Hopf point."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

from predprey_tui.course.format.lesson import Field
from predprey_tui.course.practice.composer import (
    Composer,
    Question,
    Unsuitable,
    at_point,
    plain,
    plain_number,
)
from predprey_tui.course.practice.drawing import are_neat, is_neat
from predprey_tui.course.practice.exact.rational import Point, Rational
from predprey_tui.course.practice.exact.solving import Move, NotByHand, isolated, solve
from predprey_tui.course.practice.exact.writing import assignments, display, listed, shown, typed
from predprey_tui.course.practice.specimen import Specimen, trace_and_det
from predprey_tui.expressions import symbol
from predprey_tui.models.model import rate_symbol

# An invader starts at this share of its axis.
_RARE = Fraction(1, 50)
_RISES = tuple(map(Fraction, ("5/4", "4/3", "3/2", "2", "3")))
# A threshold lies within this factor of the present value, and so on the knob's slider.
_REACH = 4


def invasion(composer: Composer) -> Question:
    specimen = composer.specimen
    invader, rest, moves = _invasion(composer)
    residents = {state: x for state, x in rest.items() if state != invader}
    bracket = specimen.bracket(invader).given({invader: Fraction(0)})
    growth = bracket.at(rest)
    if not (growth and is_neat(growth)):
        raise Unsuitable
    yes, no = composer.say("yes"), composer.say("no")
    own = bracket.given({state: Rational.of(f"{state}_alone") for state in residents})
    face = next(each for each in specimen.faces if rest in each.points)
    unstable = [point for point in face.points if point != rest]
    fields = (
        *(
            composer.number(
                composer.say("settled", state=symbol(x)),
                y,
                name=f"{x}_alone",
                wrong=tuple(z for at in unstable for z in composer.slips(y, unstable=at[x])),
            )
            for x, y in residents.items()
        ),
        composer.number(
            composer.say("growth"),
            growth,
            asks=at_point(f"diff(rate({invader}), {invader})", rest),
            name="growth",
            follows=typed(own),
        ),
        composer.choice(
            composer.say("invades"),
            dict.fromkeys((yes, no), composer.say("rule")),
            yes if growth > 0 else no,
            follows=f"if(growth > 0, '{yes}', '{no}')",
        ),
    )
    answer = {"at": plain(rest), "growth": plain_number(growth), "invades": growth > 0}
    return composer.question(
        composer.fields(fields),
        composer.setup("time", start={**rest, invader: _RARE * specimen.window[invader]}),
        {"answer": answer, "invader": invader},
        working=composer.working(moves),
        rest=assignments(residents),
        per_head=display(f"{rate_symbol(invader)}/{symbol(invader)} = {shown(bracket)}"),
        value=shown(growth),
        verdict=composer.say("can" if growth > 0 else "cannot"),
    )


def _invasion(composer: Composer) -> tuple[str, Point, list[Move]]:
    """The last species that could be absent while all the others have one stable equilibrium."""
    specimen = composer.specimen
    for face in specimen.faces:
        if len(face.absent) == 1 and face.absent[0] in specimen.factored:
            others = [state for state in specimen.states if state not in face.absent]
            stable = [point for point in face.points if specimen.is_stable(point, others)]
            if len(stable) == 1:
                composer.name_species("w", face.absent[0])
                composer.slots["residents"] = listed(specimen.cast.nouns[x] for x in others)
                return face.absent[0], stable[0], face.moves
    raise Unsuitable


def threshold(composer: Composer) -> Question:
    specimen = composer.specimen
    invader, rest, _ = _invasion(composer)
    residents, zero = [x for x in specimen.states if x != invader], {invader: Fraction(0)}
    for name in _rising(composer):
        moves: list[Move] = []
        brackets = {x: specimen.bracket(x, [name]).given(zero) for x in specimen.states}
        with suppress(NotByHand):
            edges = solve(brackets, [*residents, name], moves)
            if len(edges) == 1 and _is_in_reach(specimen, name, edges[0][name]):
                edge = edges[0][name]
                there = {**rest, **{state: edges[0][state] for state in residents}}
                if specimen.changed(name, edge).is_stable(there, residents):
                    break
    else:
        raise Unsuitable
    is_above = (specimen.bracket(invader).at(rest) > 0) == (specimen.values[name] > edge)
    fields, side = _edge_fields(composer, name, edge, is_above=is_above)
    start = {**rest, invader: _RARE * specimen.window[invader]}
    return composer.question(
        composer.fields(fields),
        composer.setup("time", letters=[name], knobs=(name,), start=start),
        {
            "answer": {"value": plain_number(edge), "side": side},
            "parameter": name,
            "invader": invader,
        },
        conditions=display(*(f"{shown(each)} = 0" for each in brackets.values())),
        working=composer.working(moves),
        value=shown(specimen.bracket(invader).at(rest)),
    )


def _edge_fields(
    composer: Composer, name: str, edge: Fraction, *, is_above: bool
) -> tuple[tuple[Field, ...], str]:
    """Where the threshold is, and on which side of it the thing asked about happens."""
    side = "above" if is_above else "below"
    _name_parameter(composer, name)
    composer.slots |= {"edge": shown(edge), "side": composer.say(side)}
    sides = dict.fromkeys(map(composer.say, ("below", "above")), composer.say("try-one"))
    return (
        composer.number(composer.say("edge"), edge, without=(name,)),
        composer.choice(composer.say("which-side"), sides, composer.say(side)),
    ), side


def _name_parameter(composer: Composer, name: str) -> None:
    specimen = composer.specimen
    parameter = specimen.cast.parameters[name]
    lines = (f"{rate_symbol(x)} = {shown(specimen.written(x, [name]))}" for x in specimen.states)
    composer.slots |= {
        "k": symbol(name),
        "now": shown(specimen.values[name]),
        "rise": parameter.rise,
        "meaning": parameter.meaning,
        "lettered": display(*(x for x in lines if symbol(name) in x.partition("=")[2]), width=69),
    }


def _rising(composer: Composer) -> list[str]:
    names = [name for name, each in composer.specimen.cast.parameters.items() if each.rise]
    return composer.random.sample(names, len(names))


def _is_in_reach(specimen: Specimen, name: str, edge: Fraction) -> bool:
    now = specimen.values[name]
    return is_neat(edge) and now / _REACH <= edge <= now * _REACH and abs(edge / now - 1) > 0.1


def shift(composer: Composer) -> Question:
    specimen = composer.specimen
    before = specimen.focus
    name, moved = next(_shifts(composer), ("", specimen))
    if not name:
        raise Unsuitable
    after, new = moved.focus, moved.values[name]
    _name_parameter(composer, name)
    is_known = composer.follows("equilibria")
    fields = [
        composer.number(composer.say(when, state=symbol(state)), x)
        for when, point in (("before", before), ("then", after))[is_known:]
        for state, x in point.items()
    ]
    ways = {state: (after[state] > x) - (after[state] < x) for state, x in before.items()}
    changes = [
        composer.say(
            ("stays", "rises", "falls")[way],
            nouns=specimen.cast.nouns[state],
            before=shown(before[state]),
            after=shown(after[state]),
        )
        for state, way in ways.items()
    ]
    setup = composer.setup("time", letters=[name], start=before, knobs=(name,))
    answer = {"before": plain(before), "after": plain(after)}
    composer.slots |= {"new": shown(new), "old": assignments(before), "where": composer.which()}
    return composer.question(
        composer.fields(fields),
        composer.with_settings(setup, {name: new}),
        {"answer": answer, "parameter": name, "to": plain_number(new)},
        ask=composer.say("ask-new" if is_known else "ask-both"),
        first=composer.working(specimen.interior.moves),
        second=composer.working(moved.interior.moves),
        changes=listed(changes),
        moral=composer.say("moral") * (0 in ways.values()),
    )


def _shifts(composer: Composer) -> Iterator[tuple[str, Specimen]]:
    """With one parameter raised, and the focus moved to match. It is stable before and after."""
    specimen = composer.specimen
    rank = specimen.coexistence.index(specimen.focus)
    for name in _rising(composer) if specimen.is_stable(specimen.focus) else ():
        for rise in composer.random.sample(_RISES, len(_RISES)):
            moved = specimen.changed(name, specimen.values[name] * rise)
            with suppress(NotByHand):
                if 20 % moved.values[name].denominator or not are_neat(moved.coexistence):
                    continue
                if len(moved.coexistence) == len(specimen.coexistence):
                    after = moved.coexistence[rank]
                    if after != specimen.focus and moved.is_stable(after):
                        yield name, replace(moved, focus=after)


def hopf(composer: Composer) -> Question:
    specimen = composer.specimen
    prey, predator = specimen.states
    level = {prey: specimen.focus[prey]}
    names = [x for x in _rising(composer) if specimen.bracket(predator, [x]).names == {prey}]
    if not names or specimen.coexistence[1:]:
        raise Unsuitable
    name = names[0]
    moves: list[Move] = []
    solve({predator: specimen.bracket(predator)}, [prey], moves)
    height = isolated(specimen.bracket(prey, [name]).given(level), predator)
    if height is None:
        raise Unsuitable
    corner = specimen.rate(prey, [name]).slope(prey)
    trace = corner.given({**level, predator: height})
    edges = solve({prey: trace}, [name], [])
    if len(edges) != 1 or not _is_in_reach(specimen, name, edges[0][name]):
        raise Unsuitable
    (at_edge,) = edges
    edge, there = at_edge[name], {**level, predator: height.at(at_edge)}
    _, det = trace_and_det(specimen.changed(name, edge).jacobian(there))
    sizes = (abs(x) for each in (trace, height) for x in each.ratio()[0].terms.values())
    if det <= 0 or there[predator] <= 0 or not is_neat(*sizes):
        raise Unsuitable
    is_above = trace.slope(name).at(at_edge) < 0
    fields, side = _edge_fields(composer, name, edge, is_above=is_above)
    first = (
        composer.number(composer.say("rest", state=symbol(prey)), level[prey], asks=f"{prey}_eq"),
        composer.formula(
            composer.say("rest", state=symbol(predator)), height, asks=f"{predator}_eq"
        ),
        composer.formula(composer.say("trace"), trace, asks="trace"),
    )
    return composer.question(
        composer.fields((*first, *fields)),
        composer.setup("phase", "time", letters=[name], knobs=(name,)),
        {"answer": {"value": plain_number(edge), "side": side}, "parameter": name},
        working=composer.working(moves),
        height=display(f"{symbol(predator)} = {shown(height)}"),
        corner=display(f"T = {shown(corner)}"),
        formula=display(f"T = {shown(trace)}"),
        det=shown(det),
    )
