"""The keys that go with a step's kind into its Task."""

import math
from collections.abc import Callable, Iterator

from predprey_tui.course.format.entries import Entry, is_number
from predprey_tui.course.format.lesson import (
    LANDMARKS,
    MOST_MARKS,
    Answer,
    Break,
    Choice,
    Equation,
    Explore,
    Field,
    Fields,
    Goal,
    Layer,
    Predict,
    Read,
    Sketch,
    Subject,
    Task,
    Write,
    WrongAnswer,
)
from predprey_tui.course.format.setup_reader import SETUP_KEYS
from predprey_tui.expressions import canonical
from predprey_tui.support.errors import unknown

MOST_CHOICES = 9
MOST_FIELDS = 12

_STEP_KEYS = ("id", "kind", "title", "text", "source", "covers", "optional", *SETUP_KEYS)
_HELP_KEYS = ("hints", "solution", "after", "quiz")
_TASK_KEYS = {
    "read": (),
    "predict": ("choice", "show_plot", "then_set", "because", "uncovered"),
    "explore": ("goal", "one_at_a_time", "solved_by", "because"),
    "answer": (
        *("number", "formula", "asks", "label", "unit", "bound"),
        *("tolerance", "within", "keep", "without", "wrong"),
        *("name", "follows"),
    ),
    "equation": ("of", "formula", "keep", "without", "wrong"),
    "fields": ("field", "columns", "any_order", "show_plot", "uncovered"),
    "sketch": ("draw", "of", "at", "uncovered"),
    "break": (
        "statement",
        "vary",
        "limited",
        "assume",
        "counterexample",
        "repair",
        "wrong",
        "examples",
        "free_search",
    ),
    "write": ("marks", "look_for", "with_lab", "hints", "after"),
}
_CHOICE_FIELD_KEYS = ("label", "choices", "right", "because", "feedback", "wrong", "follows")
_MOST_EXAMPLES = 10_000


def read_task(entry: Entry) -> Task:
    kind = entry.line("kind") or "read"
    if kind in _TASK_KEYS:
        _allow_keys_of(kind, entry)
    else:
        entry.fault(unknown("kind", kind, _TASK_KEYS), "kind")
    return _TASK_READERS[kind](entry) if kind in _TASK_READERS else Read()


def _keys_of(kind: str) -> tuple[str, ...]:
    return (*_STEP_KEYS, *_TASK_KEYS[kind], *_HELP_KEYS * (kind not in ("read", "write")))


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
        uncovered=_layers(entry, LANDMARKS),
    )


def _layers(entry: Entry, default: frozenset[Layer]) -> frozenset[Layer]:
    if "uncovered" not in entry:
        return default
    names = entry.texts("uncovered")
    for index, name in enumerate(names):
        if name not in list(Layer):
            entry.fault(unknown("layer", name, list(Layer)), "uncovered", index)
    return frozenset(layer for layer in Layer if layer in names)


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
        name=canonical(entry.line("name")),
        follows=entry.expression("follows"),
        wrong=tuple(_wrong_answers(entry, "answer")),
    )


def _equation(entry: Entry) -> Equation:
    state = canonical(entry.line("of", required=True))
    return Equation(
        expected=entry.expression("formula", required=True),
        is_formula=True,
        asks=f"rate({state})" if state else "",
        label=f"d{state}/dt",
        keep=entry.names("keep"),
        without=entry.names("without"),
        wrong=tuple(_wrong_answers(entry, "equation")),
        state=state,
    )


def _fields(entry: Entry) -> Fields:
    fields = tuple(map(_field, entry.children("field")))
    if not 1 <= len(fields) <= MOST_FIELDS:
        entry.fault(f"Give 1 to {MOST_FIELDS} fields, each under a [[step.field]].", "field")
    columns = entry.get("columns", 1)
    if type(columns) is not int or columns < 1 or len(fields) % columns:
        entry.fault(f"columns must be a whole number that divides {len(fields)} fields.", "columns")
        columns = 1
    if entry.flag("any_order") and any(isinstance(each.question, Predict) for each in fields):
        entry.fault("any_order is for numbers and formulas, not for choices.", "any_order")
    shown = entry.flag("show_plot"), _layers(entry, LANDMARKS)
    return Fields(fields, columns, entry.flag("any_order"), *shown)


def _field(entry: Entry) -> Field:
    label = entry.line("label", required=True)
    if "choices" not in entry:
        entry.allow(_TASK_KEYS["answer"], _keys_of("fields"))
        return Field(label, _answer(entry), entry.origin)
    entry.allow(_CHOICE_FIELD_KEYS, _keys_of("fields"))
    texts, right = entry.texts("choices"), entry.line("right", required=True)
    if not 2 <= len({text.casefold() for text in texts}) == len(texts) <= MOST_CHOICES:
        entry.fault(f"Give 2 to {MOST_CHOICES} choices that differ.", "choices")
    own = {wrong.answer: wrong.feedback for wrong in _wrong_answers(entry, "fields")}
    for key, text in (("right", right), *(("wrong", text) for text in own)):
        if text and text not in texts:
            entry.fault(unknown("choice", text, texts), key)
    general = entry.text("feedback")
    choices = (Choice(x, x == right, "" if x == right else own.get(x, general)) for x in texts)
    because, follows = entry.expression("because"), entry.expression("follows")
    return Field(label, Predict(tuple(choices), because=because, follows=follows), entry.origin)


def _sketch(entry: Entry) -> Sketch:
    name = entry.line("draw", required=True)
    if name and name not in list(Subject):
        entry.fault(unknown("thing to draw", name, list(Subject)), "draw")
    subject = Subject(name) if name in list(Subject) else Subject.EQUILIBRIA
    for key, needed_by, example in (
        ("of", Subject.NULLCLINE, 'of = "n"'),
        ("at", Subject.ARROWS, "at = [[10, 5], [30, 5]]"),
    ):
        if subject is needed_by:
            entry.require(key, example)
        elif key in entry:
            entry.fault(f'{key} is for draw = "{needed_by}" only.', key)
    at = []
    for index, item in enumerate(entry.items("at")):
        point = item if isinstance(item, list) else [item]
        if all(map(is_number, point)):
            at.append(tuple(map(float, point)))
        else:
            entry.fault("A point is a pair of numbers, such as [10, 5].", "at", index)
    guides = {Layer.LINES, Layer.MARKS, *[Layer.NULLCLINES] * (subject is not Subject.NULLCLINE)}
    state = canonical(entry.line("of"))
    return Sketch(subject, state, tuple(at), _layers(entry, frozenset(guides)))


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
        examples=math.ceil(entry.amount("examples", 0, _MOST_EXAMPLES)),
        free_search=entry.flag("free_search"),
        assume=entry.texts("assume"),
        counterexample=entry.changes("counterexample"),
        repair=entry.expression("repair", required=True),
        wrong=tuple(_wrong_answers(entry, "break")),
    )


def _write(entry: Entry) -> Write:
    marks = entry.get("marks", Write.marks)
    if type(marks) is not int or not 1 <= marks <= MOST_MARKS:
        entry.fault(f"marks must be a whole number from 1 to {MOST_MARKS}.", "marks")
        marks = Write.marks
    return Write(marks, " ".join(entry.text("look_for").split()), entry.flag("with_lab"))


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
    "equation": _equation,
    "fields": _fields,
    "sketch": _sketch,
    "write": _write,
}
