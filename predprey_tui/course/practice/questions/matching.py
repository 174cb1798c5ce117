"""Matching a plot to its model. A wrong model is one that plainly misses a marked equilibrium."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

from predprey_tui.course.format.lesson import Choice, Layer, Predict
from predprey_tui.course.practice.composer import Composer, Question, Unsuitable
from predprey_tui.course.practice.exact.rational import Point, value
from predprey_tui.course.practice.exact.writing import coordinates, listed, shown, typed
from predprey_tui.course.practice.questions.plane import around
from predprey_tui.course.practice.specimen import Specimen
from predprey_tui.models.model import rate_symbol

_WRONG_CHOICES = 3
_TRIES = 12
# A wrong model holds still nowhere within this share of the window from the equilibrium.
_PLAIN_MISS = Fraction(1, 12)
# So that each choice takes two rows at most, beside the lab.
_LONGEST_CHOICE = 50


def match(composer: Composer) -> Question:
    specimen, random = composer.specimen, composer.random
    state = random.choice([specimen.states[0], *specimen.states])
    composer.name_species("w", state)
    marked = [point for point in specimen.equilibria if point[state]]
    right, wrong = _equation(specimen, state), {}
    for other in _others(composer, state):
        if point := next((x for x in marked if _misses(other, state, x, specimen.window)), None):
            rate = shown(value(other.cast.rates[state], {**other.values, **point}))
            wrong[_equation(other, state)] = composer.say("miss", at=coordinates(point), rate=rate)
        if len(wrong) == _WRONG_CHOICES:
            break
    if len(wrong) < _WRONG_CHOICES or max(map(len, (right, *wrong))) > _LONGEST_CHOICE:
        raise Unsuitable
    choices = [Choice(right, right=True), *(Choice(x, feedback=y) for x, y in wrong.items())]
    random.shuffle(choices)
    lines = "\n".join(f"- {text}: {why}" for text, why in wrong.items())
    layers = frozenset({Layer.NULLCLINES, Layer.EQUILIBRIA})
    view = composer.phase(**{"arrows": False} if len(specimen.states) > 1 else {})
    return composer.question(
        Predict(tuple(choices), uncovered=layers),
        composer.setup(view, shows_equations=False),
        {
            "answer": right,
            "choices": [each.text for each in choices],
            "state": state,
            "formula": typed(specimen.written(state)),
        },
        plot=composer.say(f"plot-{len(specimen.states)}"),
        points=listed(map(coordinates, marked)),
        right=right,
        working=lines,
    )


def _equation(specimen: Specimen, state: str) -> str:
    return f"{rate_symbol(state)} = {shown(specimen.written(state))}"


def _others(composer: Composer, state: str) -> Iterator[Specimen]:
    """With one part of this equation changed for another of its kind, or given new numbers."""
    specimen, random = composer.specimen, composer.random
    cast = specimen.cast
    own = [x for x in cast.castings if any(term.role == state for term in x.terms)]
    for _ in range(_TRIES):
        old = random.choice(own)
        kin = (x for x in composer.templates.parts.values() if x.kind and x.kind == old.part.kind)
        part = random.choice([old.part, *(x for x in kin if x.roles == old.part.roles)])
        new = old.with_part(part, [*cast.states, *cast.parameters], random)
        castings = tuple(new if each is old else each for each in cast.castings)
        values = {name: random.choice(each.values) for name, each in new.parameters.items()}
        yield Specimen(replace(cast, castings=castings), {**specimen.values, **values}, {})


def _misses(other: Specimen, state: str, point: Point, window: dict[str, int]) -> bool:
    near = (point, *around(point, window, _PLAIN_MISS))
    inside = ({x: max(y, point[x] / 2) for x, y in each.items()} for each in near)
    rates = [value(other.cast.rates[state], {**other.values, **each}) for each in inside]
    return min(rates) > 0 or max(rates) < 0
