"""Between words and terms: the story, writing an equation, reading a term, and the lab."""

from pathlib import Path

from predprey_tui.course.format.lesson import Choice, Equation, Predict, Read, Readout, Setup
from predprey_tui.course.practice.casting import Casting, capitalised
from predprey_tui.course.practice.composer import Composer, Question, Unsuitable
from predprey_tui.course.practice.exact.polynomial import sum_of
from predprey_tui.course.practice.exact.rational import rational
from predprey_tui.course.practice.exact.writing import assignments, display, listed, shown, typed
from predprey_tui.course.practice.templates import Term
from predprey_tui.expressions import names_in, symbol
from predprey_tui.models.model import rate_symbol

_WIDE = 69
_CHOICES = 4
# These ask for the equations, or ask about them in letters.
_HIDING, _IN_LETTERS = {"equations-1", "match"}, {"terms", "rescale"}


def story(composer: Composer) -> Question:
    specimen, cast, plan = composer.specimen, composer.specimen.cast, set(composer.plan)
    tasks = plan - {"story", "lab"}
    if plan & _HIDING:
        body = composer.say("hidden")
    else:
        letters = set(cast.parameters) if tasks <= _IN_LETTERS else set()
        lines = (f"{rate_symbol(x)} = {shown(specimen.written(x, letters))}" for x in cast.states)
        body = composer.say("shown", equations=display(*lines, width=_WIDE))
    who = listed(composer.say("who", x=symbol(x), xs=noun) for x, noun in cast.nouns.items())
    setup = Setup(Path(), origins={"model": cast.structure.origin})
    slots = {"name": cast.structure.title, "story": cast.structure.story, "who": who}
    return composer.question(Read(), setup, body=body, **slots)


def lab(composer: Composer) -> Question:
    specimen = composer.specimen
    knobs = (*specimen.values, *(f"{state}0" for state in specimen.states))
    rests = (Readout(f"{x}_eq", noun) for x, noun in specimen.cast.nouns.items())
    readouts = (*rests, Readout("kind" if len(specimen.states) == 2 else "stable"))
    # The axes must follow the knobs.
    phase: str | dict[str, object] = "phase"
    if len(specimen.states) == 2:
        phase = {"kind": "phase", "x_range": [0, "auto"], "y_range": [0, "auto"]}
    views = ("time", phase) if len(specimen.states) > 2 else (phase, "time")
    setup = composer.setup(*views, letters=specimen.values, knobs=knobs, readouts=readouts)
    return composer.question(Read(), setup)


def equation(composer: Composer) -> Question | None:
    specimen, cast = composer.specimen, composer.specimen.cast
    index = int(composer.current[-1]) - 1
    if index >= len(cast.states):
        return None
    state = cast.states[index]
    composer.name_species("x", state)
    parts = [x for x in cast.castings if any(term.role == state for term in x.terms)]
    terms, rate = cast.terms(state), cast.rates[state]
    present = [x for x in cast.states if x in names_in(rate)]
    task = Equation(typed(rate), True, f"rate({state})", f"d{state}/dt", state=state)
    setup = composer.setup(
        letters=specimen.values, written_as=dict.fromkeys(cast.states[index:], "?")
    )
    is_last = index + 1 == len(cast.states) and len(composer.plan) > index + 3
    return composer.question(
        task,
        setup,
        {"answer": typed(rate), "state": state},
        facts="\n".join(f"- {each.say(each.part.words)}" for each in parts),
        letters=listed(map(symbol, [*present, *(x for x in names_in(rate) if x not in present)])),
        who=listed(composer.say("is", x=symbol(x), xs=cast.nouns[x]) for x in present),
        count=str(len(terms)),
        meanings="; ".join(term.meaning for term in terms),
        first=f"{capitalised(terms[0].meaning)}: {_signed(terms[0])}",
        terms="\n".join(f"- {capitalised(x.meaning)}: {_signed(x)}" for x in terms),
        equation=display(f"{rate_symbol(state)} = {shown(rate)}"),
        onward=composer.say("onward", values=assignments(specimen.values)) * is_last,
    )


def term(composer: Composer) -> Question:
    cast, random = composer.specimen.cast, composer.random
    casting = random.choice(cast.castings)
    right = random.choice(casting.terms)
    composer.name_species("x", right.role)
    own = [each for x in cast.castings for each in x.terms]
    near = _contrasts(composer, casting, right)
    wrong: dict[str, Term] = {}
    for each in (*random.sample(near, len(near))[:2], *random.sample(own, len(own)), *near):
        if each.meaning != right.meaning and _shape(composer, each) != _shape(composer, right):
            wrong.setdefault(each.meaning, each)
    if len(wrong) < 2:
        raise Unsuitable
    choices = [Choice(capitalised(right.meaning), right=True)] + [
        Choice(
            capitalised(meaning),
            feedback=composer.say("other", term=_signed(each), rate=rate_symbol(each.role)),
        )
        for meaning, each in list(wrong.items())[: _CHOICES - 1]
    ]
    random.shuffle(choices)
    present = [noun for state, noun in cast.nouns.items() if state in names_in(right.size)]
    return composer.question(
        Predict(tuple(choices), uncovered=frozenset()),
        composer.setup(letters=cast.parameters),
        {"answer": capitalised(right.meaning), "choices": [each.text for each in choices]},
        term=_signed(right),
        effect=composer.say("loss" if right.minus else "gain"),
        depends=composer.say("depends", nouns=listed(present))
        if present
        else composer.say("fixed"),
        meaning=right.meaning,
        words=casting.say(casting.part.words),
    )


def _contrasts(composer: Composer, casting: Casting, right: Term) -> list[Term]:
    """The like terms of the parts that this one is said to be unlike."""
    parts = composer.templates.parts
    others = (parts[name] for name in casting.part.unlike if name in parts)
    fitting = (part for part in others if len(part.roles) <= len(casting.nouns))
    recast = (casting.with_part(x, composer.specimen.states, composer.random) for x in fitting)
    return [each for x in recast for each in x.terms if each.role == right.role]


def _shape(composer: Composer, term: Term) -> object:
    """Terms that differ only in their letters could stand for the same thing."""
    states = composer.specimen.states
    powers = (
        {tuple(factor for factor in monomial if factor[0] in states) for monomial in side.terms}
        for side in rational(term.size).ratio()
    )
    return term.role, term.minus, *powers


def _signed(term: Term) -> str:
    return shown(sum_of([(term.minus, term.size)]))
