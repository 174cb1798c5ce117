"""Students by parts, as a table to read or as CSV for a grade book."""

import textwrap
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass

from predprey_tui.classroom.records.roster import Roster
from predprey_tui.classroom.records.student import Student
from predprey_tui.classroom.records.tables import csv_text, grid
from predprey_tui.course.format.library import Course
from predprey_tui.course.progress.progress import read_history
from predprey_tui.course.progress.records import HOMEWORK, PRACTICE, History, StepKey, count
from predprey_tui.support.errors import InputError
from predprey_tui.support.text import plain

_OUTCOMES = ("solved", "revealed", "skipped")
# Their steps are made for one student, so they are no columns for the class.
_NO_LESSONS = (PRACTICE, HOMEWORK)

Parts = dict[tuple[str, str], list[StepKey]]


@dataclass(frozen=True)
class Report:
    """A student whose store cannot be read has None, which must not pass for no work."""

    students: list[tuple[str, History | None]]
    parts: Parts
    """By lesson and part. Those that only the students know come after the course's."""
    problems: list[str]
    optional: list[StepKey]

    def on_main_path(self, keys: Iterable[StepKey]) -> list[StepKey]:
        optional = set(self.optional)
        return [key for key in keys if key not in optional]


def read_histories(roster: Roster, tell: Callable[[str], object]) -> dict[Student, History | None]:
    """None for a store that cannot be read, which `tell` is told of."""
    histories: dict[Student, History | None] = dict.fromkeys(roster.students())
    for student in histories:
        try:
            histories[student] = read_history(roster.store_of(student))
        except InputError as error:
            tell(f"{student.name}: {error}")
    return histories


def gather(listed: Mapping[Student, History | None], course: Course) -> Report:
    students = [(student.name, history) for student, history in listed.items()]
    problems = [f"{x.name} {_last_seen(y)}." for x, y in listed.items() if y and x.is_unnamed]
    if unnamed := next((student.name for student in listed if student.is_unnamed), ""):
        problems.append(f"Say whose each is: predprey report --reunite {unnamed} --name NAME")
    parts = {(each.id, part.id): part.keys for each in course.lessons for part in each.parts}
    known = set(parts)
    for key in sorted({key for _, history in students if history for key in history.steps}):
        if (key.lesson, key.part) not in known and key.lesson not in _NO_LESSONS:
            parts.setdefault((key.lesson, key.part), []).append(key)
    optional = [step.key for each in course.lessons for step in each.steps if step.optional]
    return Report(students, parts, problems, optional)


def as_csv(report: Report) -> str:
    """One row a student: the totals, three columns for each part, and the optional steps' share."""
    columns = {"total": [key for keys in report.parts.values() for key in keys]}
    columns |= {"/".join(part): keys for part, keys in report.parts.items()}
    if report.optional:
        columns |= {"main path": report.on_main_path(columns["total"]), "optional": report.optional}
    rows = [["student", *(f"{title} {outcome}" for title in columns for outcome in _OUTCOMES)]]
    for name, history in report.students:
        rows.append([name, *(x for keys in columns.values() for x in _tally(keys, history, ""))])
    # Scripts read this one, and would take the mark for part of the first title.
    return csv_text(rows).removeprefix("\ufeff")


def as_table(report: Report, width: int) -> str:
    """The totals, then a block for each lesson that anyone has opened."""
    every_key = report.on_main_path(key for keys in report.parts.values() for key in keys)
    names = [plain(name) for name, _ in report.students]
    tallies = [_tally(every_key, history, "?") for _, history in report.students]
    totals = [[title, *cells] for title, *cells in zip(_OUTCOMES, *tallies, strict=True)]
    heading = f"The whole course: {len(every_key)} steps"
    if report.optional:
        heading += f" on the main path, and {len(report.optional)} optional"
        totals.append(["optional", *(_cell(report.optional, x) for _, x in report.students)])
    lines = [*textwrap.wrap(heading, width), *_grid(["student", *names], totals, width)]
    opened = {key.lesson for _, history in report.students if history for key in history.steps}
    for lesson in dict.fromkeys(lesson for lesson, _ in report.parts if lesson in opened):
        parts = [
            (part, report.on_main_path(keys))
            for (its_lesson, part), keys in report.parts.items()
            if its_lesson == lesson
        ]
        parts.append(("optional", [key for key in report.optional if key.lesson == lesson]))
        columns = [
            [plain(part), f"{len(keys)} steps", *(_cell(keys, each) for _, each in report.students)]
            for part, keys in parts
            if keys
        ]
        lines += ["", f"{plain(lesson)}: solved/revealed/skipped in each part"]
        lines += _grid(["", "student", *names], columns, width)
    return "\n".join(lines) + "\n"


def _last_seen(history: History) -> str:
    """To hold against the log, which says who was where and when."""
    if not (place := history.place):
        return "has opened no step"
    when = time.strftime("%Y-%m-%d %H:%M", time.localtime(place.saved_at))
    return f"was last at {place.key}, {when}"


def _tally(keys: Sequence[StepKey], history: History | None, unknown: str) -> list[str]:
    if history is None:
        return [unknown] * len(_OUTCOMES)
    counts = count(keys, history.steps)
    return [str(counts.solved), str(counts.revealed), str(counts.skipped)]


def _cell(keys: Sequence[StepKey], history: History | None) -> str:
    untouched = history is not None and not any(key in history.steps for key in keys)
    return "-" if untouched else "/".join(_tally(keys, history, "?"))


def _grid(first: list[str], columns: list[list[str]], width: int) -> list[str]:
    return grid(list(zip(first, *columns, strict=True)), width)
