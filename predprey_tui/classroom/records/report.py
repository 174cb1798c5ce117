"""Students by parts, as a table to read or as CSV for a grade book, and importing into it."""

import shlex
import textwrap
import time
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from predprey_tui.classroom.records.credentials import name_key
from predprey_tui.classroom.records.roster import Roster
from predprey_tui.classroom.records.student import Student
from predprey_tui.classroom.records.tables import csv_text, grid
from predprey_tui.course.format.library import Course
from predprey_tui.course.progress.progress import Progress, read_history
from predprey_tui.course.progress.records import History, StepKey, count
from predprey_tui.course.progress.transfer import read_export
from predprey_tui.support.errors import InputError
from predprey_tui.support.text import plain

_OUTCOMES = ("solved", "revealed", "skipped")
_LONGEST_IMPORTED_NAME = 60
_NOBODYS_FILE_NAMES = ("progress", "export", "predprey", "predprey-progress")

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


def gather(roster: Roster, course: Course) -> Report:
    students: list[tuple[str, History | None]] = []
    problems = []
    listed = roster.students()
    for student in listed:
        try:
            history = read_history(roster.store_of(student))
        except InputError as error:
            students.append((student.name, None))
            problems.append(f"{student.name}: {error}")
        else:
            students.append((student.name, history))
            problems += [f"{student.name} {_last_seen(history)}."] * student.is_unnamed
    if unnamed := next((student.name for student in listed if student.is_unnamed), ""):
        problems.append(f"Say whose each is: predprey report --reunite {unnamed} --name NAME")
    parts = {(each.id, part.id): part.keys for each in course.lessons for part in each.parts}
    known = set(parts)
    for key in sorted({key for _, history in students if history for key in history.steps}):
        if (key.lesson, key.part) not in known:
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
    return csv_text(rows)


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


def import_files(roster: Roster, paths: Sequence[Path], name: str = "") -> Iterator[str]:
    """Says what it did with each file. If any is faulty, none is imported."""
    exports = [read_export(path) for path in paths]
    names = [name or each.student or path.stem for path, each in zip(paths, exports, strict=True)]
    names = [plain(each).strip()[:_LONGEST_IMPORTED_NAME] for each in names]
    keys = list(map(name_key, names))
    for path, export, key in zip(paths, exports, keys, strict=True):
        unclear = key in ("", *_NOBODYS_FILE_NAMES) or keys.count(key) > 1
        if unclear and not (name.strip() or export.student):
            raise InputError(f"{path} names no student. Import it alone, with --name NAME.")
    for path, export, whose in zip(paths, exports, names, strict=True):
        is_new = roster.find(whose) is None
        student = roster.enrol(whose)
        if trouble := _merge(roster, student, export.history):
            raise InputError(f"{path} was not imported. {trouble}")
        how = "as a new student," if is_new else "into the work of"
        yield plain(f"Imported {path} {how} {student.name}.")


def reunite(roster: Roster, unnamed: str, name: str) -> str:
    """Adds the work in a file that names nobody to that of its owner. Says what it did."""
    stray, name = roster.known(unnamed), plain(name).strip()[:_LONGEST_IMPORTED_NAME]
    if not stray.is_unnamed:
        raise InputError(f"{stray.name} has a name already. --reunite is for unnamed work.")
    read_history(roster.store_of(stray))
    is_new = roster.find(name) is None
    owner = roster.enrol(name)
    next_step = f" To let them join: predprey report --reset-pin {shlex.quote(owner.name)}"
    return merge_students(roster, stray, owner) + next_step * is_new


def merge_students(roster: Roster, stray: Student, owner: Student) -> str:
    """The stray name leaves the roster, and its file stays on disk. Says what it did."""
    if owner.is_unnamed:
        raise InputError(f"{owner.name} is nobody's name. Give a student's.")
    if stray.id == owner.id:
        raise InputError(f"Both names are {owner.name}'s. Give the stray name, then the owner.")
    history = read_history(roster.store_of(stray))
    if trouble := _merge(roster, owner, replace(history, owner={})):
        raise InputError(f"{stray.name} is left as it was. {trouble}")
    roster.remove(stray.name)
    return f"The work of {stray.name} is now {owner.name}'s."


def _merge(roster: Roster, student: Student, history: History) -> str:
    """What went wrong, or ""."""
    progress = Progress(roster.store_of(student))
    progress.absorb(history)
    progress.close()
    return "" if progress.saving else progress.warning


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
