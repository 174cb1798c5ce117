"""Lessons as plain data. docs/writing-lessons.md describes the files that they come from.

Expressions and prose are kept as written: `prose` fills in the numbers, and `step_setup` turns
a Setup into a model with its settings.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from enum import StrEnum
from pathlib import Path
from typing import Any

from predprey_tui.course.progress.records import StepKey
from predprey_tui.models.model import Formula, Model, Setting
from predprey_tui.support.toml import Document, FileError, KeyPath

FORMAT_VERSION = 2
MOST_MARKS = 100

# Setting names with their expressions.
Changes = Mapping[str, str]


@dataclass(frozen=True)
class Readout:
    expression: str
    label: str = ""


@dataclass(frozen=True)
class Origin:
    """Where something is written."""

    document: Document = field(repr=False)
    path: KeyPath = ()

    def error(self, problem: object, *keys: str | int) -> FileError:
        return self.document.error((*self.path, *keys), str(problem))


@dataclass(frozen=True)
class Setup:
    """The lab as a step starts it, with the part's and the lesson's defaults already merged in.

    `model` is "" for a step with no lab. `views` and `data` are as written in the file; with no
    views, the screen chooses. `origins` has the table that gave each key, and each "set.NAME".
    """

    folder: Path
    model: str = ""
    parameters: tuple[Setting, ...] = ()
    formulas: tuple[Formula, ...] = ()
    settings: Changes = field(default_factory=dict)
    knobs: tuple[str, ...] = ()
    views: tuple[str | Mapping[str, Any], ...] = ()
    readouts: tuple[Readout, ...] = ()
    data: str | Mapping[str, Any] = ""
    written_as: Mapping[str, str] = field(default_factory=dict)
    """By state, its equation as the step shows it. "?" hides it."""
    shows_equations: bool = True
    origins: Mapping[str, Origin] = field(default_factory=dict, repr=False)
    inline: Model | None = None
    """A model that has no file. `model` is then only its name."""
    drawn: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    """By name, the numbers of which each student gets one, such that all of `drawn_if` hold."""
    drawn_if: tuple[str, ...] = ()


class Layer(StrEnum):
    """What a plot may show while its outcome is covered."""

    START = "start"
    LINES = "lines"
    MARKS = "marks"
    DATA = "data"
    NULLCLINES = "nullclines"
    ARROWS = "arrows"
    EQUILIBRIA = "equilibria"
    RUN = "run"


LANDMARKS = frozenset({Layer.START, Layer.LINES, Layer.MARKS, Layer.DATA})


@dataclass(frozen=True)
class Read:
    pass


@dataclass(frozen=True)
class Choice:
    text: str
    right: bool = False
    feedback: str = ""


@dataclass(frozen=True)
class Predict:
    """`then_set` is applied when the student commits, which also uncovers the plot."""

    choices: tuple[Choice, ...]
    show_plot: bool = False
    then_set: Changes = field(default_factory=dict)
    because: str = ""
    uncovered: frozenset[Layer] = LANDMARKS
    follows: str = ""
    """In a field, the right choice's text as an expression of earlier answers."""


@dataclass(frozen=True)
class Goal:
    label: str
    when: str
    solved_by: Changes = field(default_factory=dict)


@dataclass(frozen=True)
class Explore:
    """The goals must hold together, unless `one_at_a_time`: then each stays ticked."""

    goals: tuple[Goal, ...]
    one_at_a_time: bool = False
    solved_by: Changes = field(default_factory=dict)
    because: str = ""


@dataclass(frozen=True)
class WrongAnswer:
    answer: str
    feedback: str


@dataclass(frozen=True)
class Answer:
    """A number or a formula. `tolerance` is relative and `within` absolute; either suffices."""

    expected: str
    is_formula: bool = False
    asks: str = ""
    label: str = ""
    tolerance: float = 0.01
    within: float = 0.0
    keep: tuple[str, ...] = ()
    without: tuple[str, ...] = ()
    wrong: tuple[WrongAnswer, ...] = ()
    unit: tuple[str, ...] = ()
    """The names of its one unit, if the lesson gives any."""
    bound: str = ""
    """Either ">", if the answer is a least value, or "<", if it is a greatest."""
    name: str = ""
    """What the rest of the part calls the student's own answer to this."""
    follows: str = ""
    """The answer as an expression of earlier ones, by which it is marked if they were wrong."""
    is_nullcline: bool = False
    """It must hold all along a curve. To agree with it at an equilibrium is not enough."""


@dataclass(frozen=True)
class Break:
    """A false statement. `vary` gives each varied setting's lowest and highest value."""

    statement: str
    vary: Mapping[str, tuple[float, float]]
    assume: tuple[str, ...] = ()
    counterexample: Changes = field(default_factory=dict)
    repair: str = ""
    wrong: tuple[WrongAnswer, ...] = ()
    limited: bool = False
    """Whether the claim speaks only of the ranges in `vary`, which the student is then shown."""
    examples: int = 0
    """How many the student's search tries before the solver is asked; 0 for the usual number."""
    free_search: bool = False
    """Whether the search is part of the step, and so no hint."""


@dataclass(frozen=True)
class Equation(Answer):
    """The rate of change of one state. The lab then runs whatever the student wrote."""

    state: str = ""


@dataclass(frozen=True)
class Field:
    label: str
    question: Answer | Predict
    origin: Origin = field(repr=False)


@dataclass(frozen=True)
class Fields:
    """Row by row, in as many columns. With `any_order`, the rows may be given in any order."""

    fields: tuple[Field, ...]
    columns: int = 1
    any_order: bool = False
    show_plot: bool = False
    uncovered: frozenset[Layer] = LANDMARKS


class Subject(StrEnum):
    NULLCLINE = "nullcline"
    EQUILIBRIA = "equilibria"
    ARROWS = "arrows"


@dataclass(frozen=True)
class Sketch:
    """Drawn on the step's first view. A nullcline is that of `state`, and arrows stand `at`."""

    subject: Subject
    state: str = ""
    at: tuple[tuple[float, ...], ...] = ()
    uncovered: frozenset[Layer] = frozenset()


@dataclass(frozen=True)
class Write:
    """An explanation, which the teacher marks out of `marks`. Only they are shown `look_for`."""

    marks: int = 2
    look_for: str = ""
    with_lab: bool = False
    """Whether the step's lab is handed in too."""


@dataclass(frozen=True)
class Unseen:
    """Stands for a task about a model that is not yet drawn."""


Task = Read | Predict | Explore | Answer | Break | Fields | Sketch | Write | Unseen


@dataclass(frozen=True)
class Exercise:
    """A part whose steps are drawn from the templates of a course, on one of these structures."""

    lesson_folder: Path
    structures: tuple[str, ...]
    steps: tuple[str, ...]
    """From the story to the lab."""
    question: str
    origin: Origin = field(repr=False)


@dataclass(frozen=True, eq=False)
class Step:
    key: StepKey
    title: str
    text: str
    task: Task
    setup: Setup
    origin: Origin
    hints: tuple[str, ...] = ()
    solution: str = ""
    after: str = ""
    source: str = ""
    covers: tuple[str, ...] = ()
    optional: bool = False
    """Off the main path, and offered at the end of the lesson."""
    quiz: bool = False
    """One of the questions that a student may pass in place of the rest of the part."""
    exercise: Exercise | None = None
    earlier: tuple["Step", ...] = field(default=(), repr=False)
    """The steps before it in its part whose answers have names."""
    together: tuple[StepKey, ...] = ()
    """If it draws: itself, and the steps that share its numbers or its model."""
    blank: "Step | None" = field(default=None, repr=False)
    """In a student's variant, the step that it was drawn from."""
    variant: int = 0
    """Which of the student's variants it is, counted from 0."""

    @property
    def draws(self) -> bool:
        """Whether it differs from student to student."""
        return bool(self.exercise or self.setup.drawn)

    @property
    def questions(self) -> list[Answer | Predict]:
        """Its fields, or its one typed answer."""
        if isinstance(self.task, Fields):
            return [each.question for each in self.task.fields]
        return [self.task] if isinstance(self.task, Answer) else []

    @property
    def named(self) -> dict[str, Answer]:
        return {x.name: x for x in self.questions if isinstance(x, Answer) and x.name}


def linked(steps: Iterable[Step]) -> tuple[Step, ...]:
    """The steps of a part, each with its `earlier`."""
    found: list[Step] = []
    for step in steps:
        earlier = tuple(each for each in found if each.named)
        found.append(replace(step, earlier=earlier) if earlier else step)
    return tuple(found)


@dataclass(frozen=True, eq=False)
class Part:
    id: str
    title: str
    steps: tuple[Step, ...]
    path: Path
    question: str = ""

    @property
    def keys(self) -> list[StepKey]:
        return [step.key for step in self.steps]


@dataclass(frozen=True)
class Term:
    term: str
    symbol: str
    definition: str
