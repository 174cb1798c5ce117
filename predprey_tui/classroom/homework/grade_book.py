"""The class's marks: as a table to read, and as the files that grade books import."""

import textwrap
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import StrEnum

from predprey_tui.classroom.homework.assignment import Assignment
from predprey_tui.classroom.homework.results import Result, figure
from predprey_tui.classroom.records.listing import Listing
from predprey_tui.classroom.records.student import Student
from predprey_tui.classroom.records.tables import NO_GRADE, csv_text, grid
from predprey_tui.support.text import counted, some_of

# What Moodle can match a student by, under its own titles.
_MOODLE_KEYS = {"email": "Email address", "login": "Username", "number": "ID number"}


class Format(StrEnum):
    CANVAS = "canvas"
    MOODLE = "moodle"
    CSV = "csv"


@dataclass(frozen=True)
class Sheet:
    """One assignment. A student whose store cannot be read has None, and gets no grade."""

    assignment: Assignment
    possible: float
    results: dict[Student, Result | None]


@dataclass(frozen=True)
class GradeBook:
    students: Sequence[Student]
    sheets: Sequence[Sheet]
    on_time_only: bool = False

    def grade(self, result: Result | None) -> str:
        """One who has not started has none until their work is due, and then 0."""
        if not result:
            return ""
        is_over = result.due and result.due.is_missed_at(time.time())
        counts = result.earned - result.late * self.on_time_only
        return figure(abs(counts)) if result.is_begun or is_over else ""

    def table(self, width: int) -> list[str]:
        if len(self.sheets) != 1:
            rows = [["student", *(sheet.assignment.name for sheet in self.sheets)]]
            rows.append(["out of", *(figure(sheet.possible) for sheet in self.sheets)])
            for x in self.students:
                rows.append([x.full_name, *(self._cell(each.results[x]) for each in self.sheets)])
            return [
                *grid(rows, width),
                "",
                "L: some of it is late. I: imported. W: waits for your mark.",
            ]
        (sheet,) = self.sheets
        due = f", due {sheet.assignment.due}" if sheet.assignment.due else ""
        rows = [["student", "mark", "done", ""]]
        for student, result in sheet.results.items():
            done = f"{result.done}/{len(result.marks)}" if result else "?"
            rows.append([student.full_name, self.grade(result) or NO_GRADE, done, _labels(result)])
        heading = f"{sheet.assignment.name}: out of {figure(sheet.possible)}{due}"
        return [*textwrap.wrap(heading, width), *grid(rows, width, last=True)]

    def file(self, kind: Format) -> str:
        makers = {Format.CANVAS: self._canvas, Format.MOODLE: self._moodle, Format.CSV: self._own}
        return csv_text(makers[kind]())

    def notes(self, kind: Format) -> Iterator[str]:
        """What the teacher should know before uploading the file."""
        if kind is Format.MOODLE:
            key, known = self._known_to_moodle()
            yield f"In Moodle, map students by {_MOODLE_KEYS[key]}."
            if others := [student.name for student in self.students if student not in known]:
                yield f"Left out, since Moodle would refuse the whole file: {some_of(others)}."
        strangers = [student.name for student in self.students if not student.listing]
        if kind is Format.CANVAS and strangers:
            yield f"On no class list, so Canvas may ask who they are: {some_of(strangers)}."
        for sheet in self.sheets if kind is Format.CANVAS else ():
            for student, result in sheet.results.items():
                if labels := [x for x in result.labels if x != "not started"] if result else []:
                    yield f"{sheet.assignment.name}, {student.name}: {', '.join(labels)}."
        results = [x for sheet in self.sheets for x in sheet.results.values() if x]
        if waiting := sum(mark.is_waiting for result in results for mark in result.marks):
            yield f"Still to mark: {counted(waiting, 'piece')}. See 'predprey class read'."

    def _cell(self, result: Result | None) -> str:
        marks = result.marks if result else ()
        signs = "L" * any(x.is_late for x in marks) + "I" * any(x.is_imported for x in marks)
        signs += "W" * any(mark.is_waiting for mark in marks)
        return f"{signs} {self.grade(result) or NO_GRADE}".strip() if result else "?"

    def _canvas(self) -> Iterator[list[str]]:
        """Canvas would take a column of labels for another assignment."""
        names = [sheet.assignment.name for sheet in self.sheets]
        yield ["Student", "ID", "SIS User ID", "SIS Login ID", "Section", *names]
        yield ["Points Possible", *[""] * 4, *(figure(sheet.possible) for sheet in self.sheets)]
        for student in self.students:
            x = student.listing or Listing(login=student.name)
            grades = [self.grade(sheet.results[student]) for sheet in self.sheets]
            yield [student.full_name, x.canvas_id, x.number, x.login or x.email, x.section, *grades]

    def _moodle(self) -> Iterator[list[str]]:
        _, known = self._known_to_moodle()
        keys = [key for key in _MOODLE_KEYS if any(getattr(x, key) for x in known.values())]
        names = [sheet.assignment.name for sheet in self.sheets]
        yield [
            "Full name",
            *map(_MOODLE_KEYS.__getitem__, keys),
            *names,
            *(f"Feedback: {x}" for x in names),
        ]
        for student, listing in known.items():
            results = [sheet.results[student] for sheet in self.sheets]
            grades = [self.grade(result) or NO_GRADE for result in results]
            ids = [getattr(listing, key) for key in keys]
            yield [student.full_name, *ids, *grades, *map(_labels, results)]

    def _known_to_moodle(self) -> tuple[str, dict[Student, Listing]]:
        """By what most have. With no class list, the names can only be taken for usernames."""
        listed = {student: student.listing for student in self.students if student.listing}
        key = max(_MOODLE_KEYS, key=lambda key: sum(bool(getattr(x, key)) for x in listed.values()))
        if known := {student: x for student, x in listed.items() if getattr(x, key)}:
            return key, known
        return "login", {x: Listing(login=x.name) for x in self.students if not x.is_unnamed}

    def _own(self) -> Iterator[list[str]]:
        yield [
            *("student", "full name", "email", "homework", "mark", "out of"),
            *("late marks", "done", "tasks", "due", "labels"),
        ]
        for sheet in self.sheets:
            for student, result in sheet.results.items():
                who = [student.name, student.full_name, (student.listing or Listing()).email]
                marks = [sheet.assignment.name, self.grade(result), figure(sheet.possible)]
                detail = (
                    [figure(result.late), str(result.done), str(len(result.marks))]
                    if result
                    else [""] * 3
                )
                due = (
                    result.due.local.isoformat(timespec="minutes") if result and result.due else ""
                )
                yield [*who, *marks, *detail, due, _labels(result)]


def _labels(result: Result | None) -> str:
    return ", ".join(result.labels) if result else "cannot be read"
