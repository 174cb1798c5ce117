"""A part file into a Part. Only its shape is checked here: `checker` does the rest."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeVar

from predprey_tui.course.format.entries import Entry, is_number
from predprey_tui.course.format.lesson import (
    Answer,
    Break,
    Choice,
    Explore,
    Goal,
    Part,
    Predict,
    Read,
    Readout,
    Setup,
    Step,
    Task,
    WrongAnswer,
)
from predprey_tui.course.progress.records import StepKey
from predprey_tui.expressions import canonical
from predprey_tui.models.model import Formula, Setting
from predprey_tui.models.reader import read_formula, read_setting
from predprey_tui.support.errors import unknown
from predprey_tui.support.toml import Document, FileError, KeyPath

SETUP_KEYS = ("model", "set", "knobs", "views", "readouts", "parameters", "formulas", "data")
MOST_CHOICES = 9

_PART_KEYS = ("version", "id", "title", "source", "step", *SETUP_KEYS)
_STEP_KEYS = ("id", "kind", "title", "text", "source", "covers", *SETUP_KEYS)
_HELP_KEYS = ("hints", "solution", "after")
_TASK_KEYS = {
    "read": (),
    "predict": ("choice", "show_plot", "then_set", "because"),
    "explore": ("goal", "one_at_a_time", "solved_by", "because"),
    "answer": (
        *("number", "formula", "asks", "label", "unit", "bound"),
        *("tolerance", "within", "keep", "without", "wrong"),
    ),
    "break": ("statement", "vary", "limited", "assume", "counterexample", "repair", "wrong"),
}

_Named = TypeVar("_Named", Setting, Formula)


def read_part(entry: Entry, lesson: str, defaults: Setup) -> Part:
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
    return Part(part, title, tuple(steps.values()), Path(entry.origin.document.name))


def read_setup(entry: Entry, defaults: Setup) -> Setup:
    """The entry's lab on top of the defaults, which are dropped if it names another model."""
    model = entry.line("model") if "model" in entry else defaults.model
    base = defaults if model == defaults.model else Setup(defaults.folder)
    settings = entry.changes("set")
    given = [key for key in SETUP_KEYS if key in entry] + [f"set.{name}" for name in settings]
    return replace(
        base,
        model=model,
        parameters=_definitions(entry, "parameters", read_setting, base.parameters),
        formulas=_definitions(entry, "formulas", read_formula, base.formulas),
        settings={**base.settings, **settings},
        knobs=entry.names("knobs") if "knobs" in entry else base.knobs,
        views=tuple(_views(entry)) if "views" in entry else base.views,
        readouts=tuple(_readouts(entry)) if "readouts" in entry else base.readouts,
        data=_data(entry) if "data" in entry else base.data,
        origins={**base.origins, **dict.fromkeys(given, entry.origin)},
    )


def _definitions(
    entry: Entry,
    key: str,
    read: Callable[[Document, KeyPath], _Named],
    inherited: tuple[_Named, ...],
) -> tuple[_Named, ...]:
    found = {item.name: item for item in inherited}
    table = entry.child(key)
    for name in table.table if table else ():
        try:
            found[canonical(name)] = read(entry.origin.document, (*entry.origin.path, key, name))
        except FileError as fault:
            entry.faults.append(fault)
    return tuple(found.values())


def _views(entry: Entry) -> Iterator[str | dict[str, Any]]:
    for index, view in enumerate(entry.items("views")):
        if isinstance(view, str | dict):
            yield view
        else:
            entry.fault('A view is a name such as "phase", or a table.', "views", index)


def _readouts(entry: Entry) -> Iterator[Readout]:
    for index, readout in enumerate(entry.items("readouts")):
        if isinstance(readout, str):
            yield Readout(readout)
        elif isinstance(readout, dict):
            listed = isinstance(entry.get("readouts"), list)
            table = entry.at("readouts", index) if listed else entry.at("readouts")
            table.allow(("value", "label"))
            yield Readout(table.expression("value", required=True), table.line("label"))
        else:
            problem = 'A readout is "period", or { label = "one turn", value = "period" }.'
            entry.fault(problem, "readouts", index)


def _data(entry: Entry) -> str | dict[str, Any]:
    table = entry.get("data")
    return table if isinstance(table, dict) else entry.text("data")


def _step(entry: Entry, key: StepKey, defaults: Setup, source: str) -> Step:
    kind = entry.line("kind") or "read"
    if kind in _TASK_KEYS:
        _allow_keys_of(kind, entry)
    else:
        entry.fault(unknown("kind", kind, _TASK_KEYS), "kind")
    step = Step(
        key=key,
        title=entry.line("title", required=True),
        text=entry.text("text", required=True),
        task=_TASK_READERS[kind](entry) if kind in _TASK_READERS else Read(),
        setup=read_setup(entry, defaults),
        origin=entry.origin,
        hints=entry.texts("hints"),
        solution=entry.text("solution"),
        after=entry.text("after"),
        source=entry.line("source") or source,
        covers=entry.texts("covers"),
    )
    if not step.setup.model and (isinstance(step.task, Explore | Break) or "formula" in entry):
        entry.fault('This step needs a model. Add model = "lv", say.', "kind")
    if isinstance(step.task, Break) and "knobs" not in entry:
        return replace(step, setup=replace(step.setup, knobs=tuple(step.task.vary)))
    return step


def _keys_of(kind: str) -> tuple[str, ...]:
    return (*_STEP_KEYS, *_TASK_KEYS[kind], *(_HELP_KEYS if kind != "read" else ()))


def _allow_keys_of(kind: str, entry: Entry) -> None:
    strays = [key for key in entry.table if key not in _keys_of(kind)]
    homes = {key: [other for other in _TASK_KEYS if key in _keys_of(other)] for key in strays}
    for key, kinds in homes.items():
        if kinds:
            entry.fault(f"{key} belongs to kind = {' or '.join(kinds)}, not to {kind}.", key)
    entry.allow((*_keys_of(kind), *(key for key in strays if homes[key])))


def _predict(entry: Entry) -> Predict:
    choices: list[Choice] = []
    for table in entry.children("choice"):
        table.allow(("text", "right", "feedback"), _keys_of("predict"))
        text = table.expression("text", required=True)
        if text and text in (choice.text for choice in choices):
            table.fault("Two choices have the same text.", "text")
        choices.append(Choice(text, table.flag("right"), table.text("feedback")))
    if not 2 <= len(choices) <= MOST_CHOICES:
        entry.fault(f"Give 2 to {MOST_CHOICES} choices, each under a [[step.choice]].", "choice")
    elif sum(choice.right for choice in choices) != 1:
        entry.fault("Exactly one choice must have right = true.", "choice")
    return Predict(
        tuple(choices),
        show_plot=entry.flag("show_plot"),
        then_set=entry.changes("then_set"),
        because=entry.expression("because"),
    )


def _explore(entry: Entry) -> Explore:
    entry.require("goal", "a [[step.goal]]")
    one_at_a_time = entry.flag("one_at_a_time")
    if one_at_a_time and "solved_by" in entry:
        entry.fault("With one_at_a_time, give solved_by under each [[step.goal]].", "solved_by")
    goals = []
    for table in entry.children("goal"):
        table.allow(("label", "when", *["solved_by"] * one_at_a_time), _keys_of("explore"))
        label, when = table.line("label", required=True), table.expression("when", required=True)
        goals.append(Goal(label, when, table.changes("solved_by")))
    solved_by = entry.changes("solved_by")
    return Explore(tuple(goals), one_at_a_time, solved_by, entry.expression("because"))


def _answer(entry: Entry) -> Answer:
    is_formula = "formula" in entry
    if is_formula == ("number" in entry):
        entry.fault('Give either number = "…" or formula = "…".', "kind")
    for key in ("tolerance", "within") if is_formula else ("keep",):
        if key in entry:
            entry.fault(f"{key} is for a {'number' if is_formula else 'formula'} only.", key)
    bound = entry.line("bound")
    if bound not in ("", ">", "<"):
        entry.fault('bound is ">" for a least value, or "<" for a greatest.', "bound")
    return Answer(
        expected=entry.expression("formula" if is_formula else "number"),
        is_formula=is_formula,
        asks=entry.expression("asks"),
        label=entry.line("label"),
        tolerance=entry.amount("tolerance", 0 if "within" in entry else Answer.tolerance, below=1),
        within=entry.amount("within", 0),
        keep=entry.names("keep"),
        without=entry.names("without"),
        unit=entry.texts("unit"),
        bound=bound,
        wrong=tuple(_wrong_answers(entry, "answer")),
    )


def _break(entry: Entry) -> Break:
    entry.require("vary", "vary = { a = [0.1, 10] }")
    vary = {}
    table = entry.child("vary")
    for name, ends in table.table.items() if table else ():
        match ends:
            case [low, high] if is_number(low) and is_number(high) and low < high:
                vary[canonical(name)] = (float(low), float(high))
            case _:
                entry.fault("A range is two numbers, the lower first: [0.1, 10].", "vary", name)
    return Break(
        statement=entry.expression("statement", required=True),
        vary=vary,
        limited=entry.flag("limited"),
        assume=entry.texts("assume"),
        counterexample=entry.changes("counterexample"),
        repair=entry.expression("repair", required=True),
        wrong=tuple(_wrong_answers(entry, "break")),
    )


def _wrong_answers(entry: Entry, kind: str) -> Iterator[WrongAnswer]:
    for table in entry.children("wrong"):
        table.allow(("answer", "feedback"), _keys_of(kind))
        answer = table.expression("answer", required=True)
        yield WrongAnswer(answer, table.text("feedback", required=True))


_TASK_READERS: dict[str, Callable[[Entry], Task]] = {
    "predict": _predict,
    "explore": _explore,
    "answer": _answer,
    "break": _break,
}
