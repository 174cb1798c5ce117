"""A part file into a Part. Only its shape is checked here: `checker` does the rest."""

from dataclasses import replace
from pathlib import Path

from predprey_tui.course.format.entries import Entry
from predprey_tui.course.format.lesson import (
    Answer,
    Break,
    Exercise,
    Fields,
    Part,
    Predict,
    Read,
    Setup,
    Step,
    Task,
    Unseen,
    Write,
    linked,
)
from predprey_tui.course.format.setup_reader import SETUP_KEYS, read_setup
from predprey_tui.course.format.task_reader import read_task
from predprey_tui.course.progress.records import StepKey

_PART_KEYS = ("version", "id", "title", "question", "optional", "source", "step", *SETUP_KEYS)


def read_part(entry: Entry, lesson: str, defaults: Setup) -> Part:
    if "structures" in entry:
        return _exercise(entry, lesson, defaults.folder)
    entry.allow(_PART_KEYS)
    part, title = entry.id(), entry.line("title", required=True)
    entry.require("step", "a [[step]]")
    setup, source = read_setup(entry, defaults), entry.line("source")
    steps: dict[str, Step] = {}
    for table in entry.children("step"):
        step = _step(table, StepKey(lesson, part, table.id()), setup, source)
        if step.key.step in steps:
            table.fault(f"Two steps have the id '{step.key.step}'. Rename one.", "id")
        steps[step.key.step or str(table.origin.path)] = step
    ordered = list(steps.values())
    if entry.flag("optional"):
        ordered = [replace(step, optional=True) for step in ordered]
    if (question := entry.line("question")) and ordered:
        first = min(ordered, key=lambda step: step.optional)
        ordered[ordered.index(first)] = replace(first, text=f"**{question}**\n\n{first.text}")
    ordered = [replace(x, together=_together(x, ordered)) if x.draws else x for x in ordered]
    return Part(part, title, linked(ordered), Path(entry.origin.document.name), question)


def _together(step: Step, steps: list[Step]) -> tuple[StepKey, ...]:
    own = step.setup.drawn, step.setup.drawn_if
    return tuple(x.key for x in steps if (x.setup.drawn, x.setup.drawn_if) == own)


def _exercise(entry: Entry, lesson: str, folder: Path) -> Part:
    """Its steps are blank until a student's model is drawn."""
    entry.allow(("version", "id", "title", "question", "optional", "structures", "steps"))
    part, title, question = entry.id(), entry.line("title", required=True), entry.line("question")
    entry.require("structures", 'structures = ["logistic-type1"]')
    entry.require("steps", 'steps = ["nullclines", "equilibria"]')
    tasks = entry.texts("steps")
    plan = ("story", *tasks, "lab")
    if len(set(plan)) < len(plan):
        entry.fault("Name each step once. The story and the lab are added for you.", "steps")
    exercise = Exercise(folder, entry.texts("structures"), plan, question, entry.origin)
    keys = tuple(StepKey(lesson, part, name) for name in plan)
    steps = (
        Step(
            key=key,
            title=key.step.replace("-", " ").capitalize(),
            text="Each student has a model of their own here.",
            task=Unseen() if key.step in tasks else Read(),
            setup=Setup(folder),
            origin=entry.origin,
            optional=entry.flag("optional"),
            exercise=exercise,
            together=keys,
        )
        for key in keys
    )
    return Part(part, title, tuple(steps), Path(entry.origin.document.name), question)


def _step(entry: Entry, key: StepKey, defaults: Setup, source: str) -> Step:
    step = Step(
        key=key,
        title=entry.line("title", required=True),
        text=entry.text("text", required=True),
        task=read_task(entry),
        setup=read_setup(entry, defaults),
        origin=entry.origin,
        hints=entry.texts("hints"),
        solution=entry.text("solution"),
        after=entry.text("after"),
        source=entry.line("source") or source,
        covers=entry.texts("covers"),
        optional=entry.flag("optional"),
        quiz=entry.flag("quiz"),
    )
    if not step.setup.model and _needs_a_model(step.task):
        entry.fault('This step needs a model. Add model = "lv", say.', "kind")
    if isinstance(step.task, Break) and "knobs" not in entry:
        return replace(step, setup=replace(step.setup, knobs=tuple(step.task.vary)))
    return step


def _needs_a_model(task: Task) -> bool:
    if isinstance(task, Fields):
        return any(_needs_a_model(each.question) for each in task.fields)
    if isinstance(task, Write):
        return task.with_lab
    return task.is_formula if isinstance(task, Answer) else not isinstance(task, Read | Predict)
