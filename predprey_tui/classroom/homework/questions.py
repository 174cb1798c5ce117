"""How each question went, from the log of attempts: what to go over in the next class."""

import math
import textwrap
from collections import Counter, defaultdict
from collections.abc import Container, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property

from predprey_tui.classroom.records.tables import csv_text
from predprey_tui.course.format import prose, step_setup
from predprey_tui.course.format.lesson import Answer, Predict, Step
from predprey_tui.course.format.library import Course
from predprey_tui.course.marking.credit import is_prediction
from predprey_tui.course.practice.templates import load_templates
from predprey_tui.course.progress.log import Attempts
from predprey_tui.course.progress.records import PRACTICE, Event, Outcome, StepKey
from predprey_tui.support.errors import InputError
from predprey_tui.support.text import plain

MOST_TASKS, MOST_ANSWERS = 10, 3
# As if this many more had got it right, so that one miss in one try does not head the list.
_DOUBT = 2
_LONGEST_ANSWER = 120


@dataclass
class Tally:
    """A try is one student at one task. Each wrong answer counts once a student."""

    id: str
    title: str
    step: Step | None = None
    tries: int = 0
    missed: int = 0
    """Tries that began with a wrong answer, or with the solution."""
    revealed: int = 0
    students: set[int] = field(default_factory=set)
    givers: dict[str, set[int]] = field(default_factory=lambda: defaultdict(set))
    spellings: Counter[str] = field(default_factory=Counter)

    def add(self, student: int, events: Sequence[Event]) -> None:
        self.tries += 1
        self.students.add(student)
        self.missed += events[0].outcome is not Outcome.RIGHT
        self.revealed += any(event.outcome is Outcome.REVEALED for event in events)
        for event in events:
            if event.outcome is Outcome.WRONG and event.answer:
                self.givers[_bare(event.answer)].add(student)
                self.spellings[event.answer] += 1

    @cached_property
    def commonest(self) -> list[tuple[str, int]]:
        """Wrong answers, each with the number of students who gave it."""
        usual = {_bare(text): text for text, _ in reversed(self.spellings.most_common())}
        ranked = sorted(self.givers, key=lambda answer: (-len(self.givers[answer]), answer))
        return [(self._shown(usual[x]), len(self.givers[x])) for x in ranked[:MOST_ANSWERS]]

    def _shown(self, answer: str) -> str:
        """A choice as the students saw it, and a foreseen mistake with what it means."""
        task = self.step.task if self.step else None
        if isinstance(task, Predict) and answer in (choice.text for choice in task.choices):
            answer = self._filled(answer)
        for wrong in task.wrong if isinstance(task, Answer) else ():
            if _bare(wrong.answer) == _bare(answer):
                return plain(f"{answer}  (told: {self._filled(wrong.feedback)})")
        return plain(answer[:_LONGEST_ANSWER])

    def _filled(self, text: str) -> str:
        assert self.step
        setup, filled = self.step.setup, prose.fill(text, lambda _: "…")
        if "{" in text and setup.model and not self.step.draws:
            with suppress(InputError):
                start, data = step_setup.settings_of(setup), step_setup.observations_of(setup)
                filled = prose.fill(text, step_setup.study_of(start, data).value)
        return "".join(phrase.text for phrase in prose.spans(" ".join(filled.split())))


@dataclass(frozen=True)
class Questions:
    """The worst first."""

    tasks: list[Tally]
    skills: list[Tally]

    def lines(self, width: int, most: int | None = MOST_TASKS) -> list[str]:
        if not (self.tasks or self.skills):
            return ["No question was answered."]
        lines = []
        for heading, tallies in (("Tasks", self.tasks), ("Skills", self.skills)):
            shown = [each for each in tallies if each.missed][:most] if most else tallies
            if tallies:
                count = f"{len(shown)} of the {len(tallies)} tried"
                lines += ["", f"{heading}, the worst first: {count}"]
            for tally in shown:
                lines += ["", *_entry(tally, width)]
        return lines[1:]

    def as_csv(self) -> str:
        titles = ["kind", "id", "title", "students", "tries", "missed at first", "revealed"]
        titles += [
            f"{x} {n + 1}" for n in range(MOST_ANSWERS) for x in ("wrong answer", "given by")
        ]
        rows = [titles]
        for kind, tallies in (("task", self.tasks), ("skill", self.skills)):
            for x in tallies:
                counts = (len(x.students), x.tries, x.missed, x.revealed)
                answers = [str(cell) for answer in x.commonest for cell in answer]
                row = [kind, x.id, x.title, *map(str, counts), *answers]
                rows.append(row + [""] * (len(titles) - len(row)))
        return csv_text(rows)


def how_it_went(
    course: Course,
    logs: Iterable[Attempts],
    period: tuple[float, float] = (0, math.inf),
    only: Container[StepKey] | None = None,
) -> Questions:
    skills = load_templates(*course.folders).skills
    steps = {step.key: step for lesson in course.lessons for step in lesson.steps}
    by_task: dict[StepKey, Tally] = {}
    by_skill = {name: Tally(name, skill.title) for name, skill in skills.items()}
    for student, log in enumerate(logs):
        for key, every in log.items():
            events = [x for x in every if x.outcome in _ANSWERS and period[0] <= x.at < period[1]]
            if not events or (only is not None and key not in only):
                continue
            step = steps.get(key)
            if key.lesson != PRACTICE:
                title = step.title + " (a prediction)" * is_prediction(step) if step else key.step
                by_task.setdefault(key, Tally(str(key), title, step)).add(student, events)
            is_generated = key.lesson == PRACTICE or (step and step.exercise)
            if is_generated and (skill := by_skill.get(key.step.partition("-")[0])):
                skill.add(student, events)
    return Questions(_worst_first(by_task.values()), _worst_first(by_skill.values()))


_ANSWERS = (Outcome.RIGHT, Outcome.WRONG, Outcome.REVEALED)


def _worst_first(tallies: Iterable[Tally]) -> list[Tally]:
    tried = (tally for tally in tallies if tally.tries)
    return sorted(tried, key=lambda x: (-x.missed / (x.tries + _DOUBT), -x.revealed, x.id))


def _entry(tally: Tally, width: int) -> Iterator[str]:
    yield from textwrap.wrap(plain(f"{tally.title}  [{tally.id}]"), width, break_on_hyphens=False)
    share = f"{tally.missed} of {tally.tries} ({tally.missed / tally.tries:.0%})"
    yield f"  missed at first: {share}" + f", revealed: {tally.revealed}" * bool(tally.revealed)
    for answer, students in tally.commonest:
        yield from textwrap.wrap(
            answer, width, initial_indent=f"{students:>5} × ", subsequent_indent=" " * 8
        )


def _bare(answer: str) -> str:
    return "".join(answer.split())
