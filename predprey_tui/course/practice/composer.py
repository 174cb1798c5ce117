"""What every question is made with: a specimen, the wording, and the steps asked so far."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from pathlib import Path
from random import Random
from string import Template
from typing import Any, TypeVar

from predprey_tui.course.format.lesson import (
    Answer,
    Choice,
    Field,
    Fields,
    Layer,
    Predict,
    Setup,
    Step,
    Task,
    WrongAnswer,
)
from predprey_tui.course.practice.casting import capitalised
from predprey_tui.course.practice.exact.rational import Point, Rational
from predprey_tui.course.practice.exact.solving import Move, MoveKind
from predprey_tui.course.practice.exact.writing import (
    Exact,
    assignments,
    listed,
    shown,
    typed,
    whole_numbers,
)
from predprey_tui.course.practice.specimen import Specimen
from predprey_tui.course.practice.templates import Templates
from predprey_tui.course.progress.records import StepKey
from predprey_tui.expressions import symbol
from predprey_tui.models.model import rate_symbol

# Beside the usual 1%, so that any answer may be rounded to two decimals.
WITHIN = 0.005

_BLAMED_KEYS = ("model", "set", "views", "knobs", "readouts", "written_as")
_Option = TypeVar("_Option")


class Unsuitable(Exception):
    """These numbers do not make a fair question of this kind. Draw others."""


@dataclass(frozen=True)
class Question:
    """One step, and the same thing on paper.

    `paper` is "" for a step that only leads up to the next. Each of `keys` is plain data for
    JSON, with an "answer", and whatever else says what was asked, such as "at".
    """

    skill: str
    step: Step
    paper: str
    keys: tuple[Mapping[str, Any], ...]


@dataclass
class Composer:
    templates: Templates
    specimen: Specimen
    random: Random
    lesson: str
    part: str
    seed: int
    plan: Sequence[str]
    """The ids of all the problem's steps."""
    current: str = ""
    slots: dict[str, str] = field(default_factory=dict)
    """What the current step's wording may name after a $."""

    def begin(self, step_id: str) -> None:
        self.current, self.slots = step_id, {}
        for role, state in zip("xyz", self.specimen.states, strict=False):
            self.name_species(role, state)

    def name_species(self, role: str, state: str) -> None:
        noun = self.specimen.cast.nouns[state]
        self.slots |= {role: symbol(state), f"d{role}": rate_symbol(state), f"{role}s": noun}
        self.slots[f"{role.upper()}s"] = capitalised(noun)

    def constant_choice(self, options: Sequence[_Option]) -> _Option:
        """The same however often the numbers are drawn again, so that each is as likely."""
        return Random(f"{self.current}/{self.seed}").choice(options)

    def follows(self, step_id: str) -> bool:
        """Whether that step came earlier in the problem."""
        return step_id in self.plan[: self.plan.index(self.current)]

    def precedes(self, *step_ids: str) -> bool:
        return any(each in step_ids for each in self.plan[self.plan.index(self.current) + 1 :])

    @property
    def wording(self) -> Mapping[str, Any]:
        return self.templates.wording_of(self.current)

    def say(self, phrase: str, **slots: str) -> str:
        text = self.wording.get(phrase) or self.templates.wording["any"][phrase]
        return Template(text).substitute(self.slots | slots)

    def question(
        self, task: Task, setup: Setup, *keys: Mapping[str, Any], **slots: str
    ) -> Question:
        self.slots |= slots
        wording = self.wording
        title, text, solution, after, paper = (
            self.say(name).strip("\n") if name in wording else ""
            for name in ("title", "text", "solution", "after", "paper")
        )
        hints = tuple(Template(x).substitute(self.slots) for x in wording.get("hints", ()))
        key, origin = StepKey(self.lesson, self.part, self.current), setup.origins["model"]
        step = Step(key, title, text, task, setup, origin, hints, solution, after)
        skill = self.current.partition("-")[0]
        return Question(skill * (skill in self.templates.skills), step, paper, keys)

    def setup(
        self,
        *views: str | Mapping[str, Any],
        letters: Collection[str] = (),
        start: Point | None = None,
        **changes: Any,
    ) -> Setup:
        """The equations have numbers, but for these letters. The views default to the usual."""
        specimen = self.specimen
        model = specimen.model_in(letters) if letters else specimen.numeric_model
        setup = Setup(Path(), model=model.id, inline=model, views=views or self.views())
        starts = {f"{state}0": x for state, x in (start or {}).items()}
        return self.with_settings(replace(setup, **changes), starts)

    def with_settings(self, setup: Setup, values: Point) -> Setup:
        settings = {**setup.settings, **{name: typed(x) for name, x in values.items()}}
        keys = (*_BLAMED_KEYS, *(f"set.{name}" for name in settings))
        origins = dict.fromkeys(keys, self.specimen.cast.structure.origin)
        return replace(setup, settings=settings, origins=origins)

    def phase(self, **options: Any) -> dict[str, Any]:
        ranges = zip(("x_range", "y_range"), self.specimen.window.values(), strict=False)
        return {"kind": "phase", **{side: [0, top] for side, top in ranges}, **options}

    def views(self) -> tuple[str | Mapping[str, Any], ...]:
        """No run, and no mark of an equilibrium's kind, while a later step asks for that."""
        if len(self.specimen.states) > 2:
            return ("time",)
        if self.precedes("classify", "stability", "flow"):
            return (self.phase(trajectory=False, equilibria=False, arrows=False),)
        if self.precedes("classify-others"):
            return (self.phase(equilibria=False, arrows=False), "time")
        return (self.phase(), "time")

    def fields(
        self, fields: Iterable[Field], columns: int = 1, *, any_order: bool = False
    ) -> Fields:
        """Nullclines that the student has been asked for stay in sight."""
        known = {Layer.NULLCLINES} if self.follows("nullclines") else ()
        return Fields(tuple(fields), columns, any_order, uncovered=frozenset(known))

    def number(self, label: str, value: Fraction, **options: Any) -> Field:
        return self.labelled(label, Answer(typed(value), label=label, within=WITHIN, **options))

    def formula(self, label: str, formula: Exact, **options: Any) -> Field:
        """A constant is a number."""
        if isinstance(formula, Rational) and not formula.names:
            return self.number(label, formula.at({}), **options)
        return self.labelled(label, Answer(typed(formula), True, label=label, **options))

    def choice(self, label: str, feedback: Mapping[str, str], right: str, **options: Any) -> Field:
        choices = (Choice(x, x == right, why * (x != right)) for x, why in feedback.items())
        return self.labelled(label, Predict(tuple(choices), **options))

    def labelled(self, label: str, question: Answer | Predict) -> Field:
        return Field(label, question, self.specimen.cast.structure.origin)

    def slips(self, right: Fraction, **slips: Fraction) -> tuple[WrongAnswer, ...]:
        """By the phrase that explains each. One that is near another number is left out."""
        kept, found = [right], []
        for phrase, x in slips.items():
            if all(abs(x - other) > 4 * max(WITHIN, abs(float(other)) / 100) for other in kept):
                kept.append(x)
                found.append(WrongAnswer(typed(x), self.say(phrase.replace("_", "-"))))
        return tuple(found)

    def place(self, point: Point) -> dict[str, str]:
        """An equilibrium's slots: `at` on screen, `where` on paper, and `truly` in a solution."""
        truly = assignments(point)
        if not self.follows("equilibria") or point != self.specimen.focus:
            return {"at": truly, "truly": truly, "where": self.say("given", truly=truly)}
        own = ", ".join(f"{symbol(state)} = {{{state}_rest}}" for state in point)
        return {"at": own, "truly": truly, "where": self.which()}

    def which(self) -> str:
        """The chosen equilibrium, in words that do not give it away."""
        specimen = self.specimen
        rank = ("fewer", "more")[specimen.coexistence.index(specimen.focus)]
        where = self.say(f"present-{len(specimen.states)}")
        return self.say(rank if specimen.coexistence[1:] else "only", where=where)

    def working(self, moves: Sequence[Move]) -> str:
        """The moves of `solve`, in sentences."""
        sentences = []
        for move in moves:
            phrase, tidy = move.kind.value, ""
            numerator = move.equation.numerator
            if move.kind is MoveKind.ROOTS and max(numerator.powers(move.name)) > 1:
                tidy = shown(whole_numbers(numerator, move.name).node)
                phrase = "quadratic" if tidy != shown(move.equation) else phrase
            if move.kind is MoveKind.NO_ROOT and not move.equation.names:
                phrase = "never"
            results = listed(map(shown, move.results), "or") if move.results else ""
            slots = {"equation": shown(move.equation), "name": symbol(move.name), "tidy": tidy}
            sentences.append(
                self.say(phrase, rate=rate_symbol(move.state), results=results, **slots)
            )
        return " ".join(sentences)


def plain(point: Point) -> dict[str, float]:
    """For JSON."""
    return {name: plain_number(x) for name, x in point.items()}


def plain_number(number: Fraction) -> float:
    return int(number) if number.denominator == 1 else float(number)


def at_point(expression: str, point: Point) -> str:
    """A formula of the states, as the engine gives it at this point."""
    return f"at({expression}, {', '.join(f'{x}0 = {typed(y)}' for x, y in point.items())})"
