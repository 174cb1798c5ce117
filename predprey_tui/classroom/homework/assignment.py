"""What a teacher sets: lessons, parts, practice problems, and work to hand in."""

import zlib
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from itertools import cycle, islice
from pathlib import Path

from predprey_tui.classroom.homework.deadlines import Deadline
from predprey_tui.classroom.records.credentials import name_key
from predprey_tui.course.format.lesson import Origin, Part, Readout, Setup, Step, Write
from predprey_tui.course.format.library import Course
from predprey_tui.course.practice.templates import ANALYSIS, load_templates
from predprey_tui.course.progress.records import HOMEWORK, PRACTICE, StepKey
from predprey_tui.dynamics.readouts import live_quantities
from predprey_tui.models.library import load_model
from predprey_tui.support.errors import InputError, unknown
from predprey_tui.support.text import counted, plain
from predprey_tui.support.toml import Document

LONGEST_NAME, LONGEST_REQUEST = 60, 600
MOST_PROBLEMS = 20
USUAL_PROBLEMS, USUAL_MIXED_PROBLEMS = 3, 5


class Kind(StrEnum):
    STEPS = "steps"
    PRACTICE = "practice"
    WRITE = "write"
    LAB = "lab"


@dataclass(frozen=True)
class Item:
    """`target` is LESSON[/PART[/STEP]], a skill, or the teacher's request. `amount` counts the
    problems, or is what a request is marked out of."""

    kind: Kind
    target: str
    amount: int = 0

    def __str__(self) -> str:
        if self.kind is Kind.PRACTICE:
            return f"{PRACTICE}/{self.target}:{self.amount}"
        return self.target if self.kind is Kind.STEPS else f"{self.kind}: {self.target}"


@dataclass(frozen=True)
class Assignment:
    name: str
    items: tuple[Item, ...]
    due: Deadline | None = None

    @property
    def key(self) -> str:
        return name_key(self.name)

    @property
    def number(self) -> int:
        """From its name alone, so that work is found again if it is withdrawn and set again."""
        return zlib.crc32(self.key.encode())

    def of_kind(self, *kinds: Kind) -> list[Item]:
        return [item for item in self.items if item.kind in kinds]

    def request_key(self, item: Item) -> StepKey:
        """It outlasts a change of wording."""
        return StepKey(HOMEWORK, self.key, f"{item.kind}-{self.of_kind(item.kind).index(item) + 1}")

    def question(self, item: Item, model_id: str = "") -> Part:
        """A request as a lesson would make it. With a model, its lab is handed in too."""
        key, origin = self.request_key(item), Origin(Document(self.name, "", {}))
        text = item.target.replace("{", "{{").replace("}", "}}")
        setup = Setup(Path(), model_id, origins={"model": origin})
        if model_id:
            model = load_model(model_id)
            readouts = tuple(map(Readout, live_quantities(model)))
            setup = replace(setup, knobs=tuple(model.settings), readouts=readouts)
        task = Write(item.amount, with_lab=bool(model_id))
        step = Step(key, "In your own words", text, task, setup, origin)
        return Part(key.part, f"For {counted(item.amount, 'mark')}", (step,), Path())


def checked_name(name: str) -> str:
    name = plain(" ".join(name.split()))
    if not (name[:1].isalnum() and len(name) <= LONGEST_NAME):
        raise InputError(
            f"A homework's name starts with a letter or digit, and has up to {LONGEST_NAME}."
        )
    return name


def request(kind: Kind, text: str, marks: int) -> Item:
    text = plain(" ".join(text.split()))
    if not 0 < len(text) <= LONGEST_REQUEST:
        raise InputError(f"Say what to hand in, in up to {LONGEST_REQUEST} characters.")
    return Item(kind, text, marks)


def steps_of(course: Course, target: str) -> list[tuple[Part, list[Step]]]:
    """The main path of a lesson or a part, or one step. An optional part is taken whole."""
    lesson_id, part_id, step_id = (*target.split("/", 2), "", "")[:3]
    lesson = course.lesson(lesson_id)
    if not part_id:
        main = ((part, [x for x in part.steps if not x.optional]) for part in lesson.parts)
        return [(part, steps) for part, steps in main if steps]
    if not (part := lesson.part(part_id)):
        raise unknown("part", part_id, [each.id for each in lesson.parts])
    if not step_id:
        return [(part, [step for step in part.steps if not step.optional] or list(part.steps))]
    if not (steps := [step for step in part.steps if step.key.step == step_id]):
        raise unknown("step", step_id, [step.key.step for step in part.steps])
    return [(part, steps)]


def title_of(course: Course, item: Item) -> str:
    if item.kind is Kind.PRACTICE:
        skill = load_templates(*course.folders).skills.get(item.target)
        return f"{skill.title if skill else 'A full analysis'}: {counted(item.amount, 'problem')}"
    if item.kind is not Kind.STEPS:
        return f"{'Explain' if item.kind is Kind.WRITE else 'Hand in a lab'}: {item.target}"
    (part, steps), *_ = steps_of(course, item.target)
    titles = (course.lesson(steps[0].key.lesson).title, part.title, steps[0].title)
    return titles[item.target.count("/")]


def read_items(course: Course, words: Sequence[str], earlier: Iterable[Assignment]) -> list[Item]:
    """`practice` alone becomes problems in the skills that this homework or `earlier` teaches."""
    typed = [word.strip().strip(",/") for word in words]
    targets = [x for x in typed if x and x.replace(":", "/").partition("/")[0] != PRACTICE]
    before = [item.target for each in earlier for item in each.of_kind(Kind.STEPS)]
    amounts: dict[tuple[Kind, str], int] = {}
    for target in targets:
        steps_of(course, target)
    for word in filter(None, typed):
        if word in targets:
            amounts[Kind.STEPS, word] = 0
            continue
        for skill in _skills(course, word, targets, before):
            amounts[Kind.PRACTICE, skill] = amounts.get((Kind.PRACTICE, skill), 0) + 1
    if max(amounts.values(), default=0) > MOST_PROBLEMS:
        raise InputError(f"Set at most {MOST_PROBLEMS} problems in one skill.")
    return [Item(kind, target, amount) for (kind, target), amount in amounts.items()]


def _skills(course: Course, word: str, *taught: list[str]) -> Iterator[str]:
    """One for each problem of practice[/SKILL][:N]."""
    skills = load_templates(*course.folders).skills
    parts = word.replace(":", "/").split("/")[1:]
    count = parts.pop() if parts and parts[-1].lstrip("-").isdecimal() else ""
    skill = "/".join(parts)
    if skill and skill not in (*skills, ANALYSIS):
        raise unknown("skill", skill, (*skills, ANALYSIS))
    usual = 1 if skill == ANALYSIS else USUAL_PROBLEMS if skill else USUAL_MIXED_PROBLEMS
    amount = int(count[:9] or usual)
    if not 1 <= amount <= MOST_PROBLEMS:
        raise InputError(f"'{word[:60]}': the number of problems is from 1 to {MOST_PROBLEMS}.")
    covered = (
        [x.id for x in skills.values() if {x.taught_in, x.taught_in.partition("/")[0]} & {*targets}]
        for targets in taught
    )
    pool = [skill] if skill else next(filter(None, covered), list(skills)[:amount])
    # With more skills than problems, they are spread from the first to the last.
    spread = [pool[index * len(pool) // amount] for index in range(amount)]
    return iter(spread) if len(pool) > amount else islice(cycle(pool), amount)
