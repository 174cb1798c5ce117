"""All that a teacher does with homework. Each change gives back the words that tell of it."""

import math
import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property

from predprey_tui.classroom.homework import deadlines
from predprey_tui.classroom.homework.assignment import (
    Assignment,
    Item,
    Kind,
    checked_name,
    read_items,
    request,
    title_of,
)
from predprey_tui.classroom.homework.book import Book, Feedback, Homework
from predprey_tui.classroom.homework.deadlines import Deadline
from predprey_tui.classroom.homework.grade_book import GradeBook, Sheet
from predprey_tui.classroom.homework.pieces import Piece, pieces_of, requests_in
from predprey_tui.classroom.homework.questions import Questions, how_it_went
from predprey_tui.classroom.homework.results import figure, result_of
from predprey_tui.classroom.records.credentials import name_key
from predprey_tui.classroom.records.imports import merge_students
from predprey_tui.classroom.records.report import read_histories
from predprey_tui.classroom.records.roster import Roster
from predprey_tui.classroom.records.student import Student
from predprey_tui.course.format.lesson import MOST_MARKS, Write
from predprey_tui.course.format.library import Course
from predprey_tui.course.progress.log import Attempts, attempts
from predprey_tui.course.progress.records import History, StepKey
from predprey_tui.support.errors import InputError, unknown
from predprey_tui.support.text import counted, plain, some_of

NEVER = "none"
"""Typed for a date, it takes the date away."""
LONGEST_COMMENT = 2000
_ZONE = "zone"


class Office:
    """It reads the students' work once, so make a new one for each errand. `tell` gets warnings."""

    def __init__(self, roster: Roster, course: Course, tell: Callable[[str], object]) -> None:
        self.roster, self.course, self._tell = roster, course, tell
        self.book = Book(roster.folder, tell)

    @property
    def zone(self) -> str:
        """The one that a due date last named, or else the machine's."""
        return self.roster.setting(_ZONE) or deadlines.own_zone()

    @cached_property
    def histories(self) -> dict[Student, History | None]:
        return read_histories(self.roster, self._tell)

    @cached_property
    def logs(self) -> dict[Student, Attempts]:
        return {student: attempts(x) for student, x in self.histories.items() if x is not None}

    def assign(
        self,
        name: str,
        words: Sequence[str],
        due: str | None = None,
        *,
        zone: str = "",
        writing: Sequence[str] | None = None,
        labs: Sequence[str] | None = None,
        marks: int | None = None,
    ) -> list[str]:
        """Of one that is set already, whatever is not given stays as it is."""
        if marks is not None and not 1 <= marks <= MOST_MARKS:
            raise InputError(f"Written work and labs are marked out of 1 to {MOST_MARKS}.")
        deadline, new = self._deadline(due, zone), Assignment(checked_name(name), ())
        homework = self.book.read()
        old = homework.assignments.get(new.key, new)
        earlier = [each for each in homework.assignments.values() if each is not old]
        items = read_items(self.course, words, earlier) or old.of_kind(Kind.STEPS, Kind.PRACTICE)
        for kind, texts in ((Kind.WRITE, writing), (Kind.LAB, labs)):
            before = old.of_kind(kind)
            out_of = marks or (before[0].amount if before else Write.marks)
            asked = [each.target for each in before] if texts is None else filter(None, texts)
            items += dict.fromkeys(request(kind, text, out_of) for text in asked)
        if not items:
            raise InputError(
                "Name a lesson, a LESSON/PART or practice. 'predprey lesson --list' has them."
            )
        new = replace(new, items=tuple(items), due=old.due if due is None else deadline)
        description = self.describe(new, homework)
        with self.book.changing() as homework:
            homework.assignments[new.key] = new
        if deadline:
            self.roster.keep(**{_ZONE: deadline.zone})
            if deadline.is_missed_at(time.time()):
                self._tell("That date has passed, so all work from now on is late.")
        return [f"{'Changed' if old.items else 'Set'} {description[0]}", *description[1:]]

    def describe(self, assignment: Assignment, homework: Homework) -> list[str]:
        blank = result_of(assignment, self.course, homework, 0, {})
        due = f"due {assignment.due}" if assignment.due else "with no due date"
        lines = [f"{assignment.name}: {counted(blank.possible, 'mark')}, {due}"]
        for item in assignment.items:
            typed = f" [{item}]" * (item.kind in (Kind.STEPS, Kind.PRACTICE))
            lines.append(
                f"{figure(blank.of(item).possible):>5}  {title_of(self.course, item)}{typed}"
            )
        names = {student.id: student.name for student in self.roster.students()}
        for (key, number), until in homework.extensions.items():
            if key == assignment.key and number in names:
                lines.append(f"       {names[number]} has until {until}")
        return lines

    def extend(self, name: str, names: Sequence[str], due: str, zone: str = "") -> str:
        assignment, students = self.book.read().named(name), [*map(self.roster.known, names)]
        if not assignment.due:
            raise InputError(f"{assignment.name} has no due date, so nobody can be late.")
        until = self._deadline(due, zone or assignment.due.zone)
        if until and until.at <= assignment.due.at:
            raise InputError(f"That is no later than the class's own date, {assignment.due}.")
        with self.book.changing() as homework:
            for student in students:
                homework.extensions.pop((assignment.key, student.id), None)
                if until:
                    homework.extensions[assignment.key, student.id] = until
        whose = some_of([student.name for student in students])
        return f"For {whose}, {assignment.name} is due {until or assignment.due}."

    def withdraw(self, name: str) -> str:
        assignment = self.book.read().named(name)
        with self.book.changing() as homework:
            homework.assignments.pop(assignment.key, None)
        return f"{assignment.name} is withdrawn. Its work and marks come back if you set it again."

    def merge(self, stray_name: str, owner_name: str) -> str:
        stray, owner = self.roster.known(stray_name), self.roster.known(owner_name)
        self.book.read()
        told = merge_students(self.roster, stray, owner)
        with self.book.changing() as homework:
            for (number, key), feedback in list(homework.feedback.items()):
                if number == stray.id:
                    homework.feedback.setdefault((owner.id, key), feedback)
            for (name, number), until in list(homework.extensions.items()):
                if number == stray.id:
                    homework.extensions.setdefault((name, owner.id), until)
        return told

    def grade_book(
        self, names: Sequence[str] = (), *, on_time_only: bool = False, begun_only: bool = False
    ) -> GradeBook:
        """Of all the homework, unless some is named. With none set, each lesson stands for one."""
        homework = self.book.read()
        begun = {key.lesson for log in self.logs.values() for key in log}
        ids = [each.id for each in self.course.lessons if each.id in begun or not begun_only]
        lessons = [Assignment(each, (Item(Kind.STEPS, each),)) for each in ids]
        chosen = [*map(homework.named, names)] or [*homework.assignments.values()] or lessons
        students = sorted(self.histories, key=lambda student: name_key(student.full_name))
        sheets = []
        for each in chosen:
            try:
                possible = result_of(each, self.course, homework, 0, {}).possible
            except InputError as error:
                raise InputError(
                    f"{each.name} cannot be marked with these lessons. {error}"
                ) from None
            results = {
                x: result_of(each, self.course, homework, x.id, self.logs[x])
                if x in self.logs
                else None
                for x in students
            }
            sheets.append(Sheet(each, possible, results))
        return GradeBook(students, sheets, on_time_only)

    def period(self, since: str, until: str) -> tuple[str, tuple[float, float]]:
        """In words, and as times. Either end may be empty."""
        zone = self.zone
        first = deadlines.read_moment(since, zone, day_ends=False, ahead=False) if since else None
        last = deadlines.read_moment(until, zone, ahead=False) if until else None
        period = (first.at if first else 0, last.at + 60 if last else math.inf)
        if period[0] >= period[1]:
            raise InputError("The period ends before it starts.")
        return f"From {first or 'the start'} to {last or 'now'}.", period

    def questions(self, since: str, until: str, names: Sequence[str]) -> tuple[str, Questions]:
        """With words for the period. `names` limits them to those homeworks."""
        words, period = self.period(since, until)
        only = self._keys_in(names) if names else None
        return words, how_it_went(self.course, self.logs.values(), period, only)

    def pieces(self, name: str = "") -> list[tuple[Student, Piece]]:
        """Those that answer one request come together."""
        homework = self.book.read()
        requests, wanted = (
            requests_in(self.course, homework),
            homework.named(name) if name else None,
        )
        found = [
            (student, piece)
            for student, history in self.histories.items()
            for piece in pieces_of(student.id, history or History(), requests, homework)
            if wanted in (None, piece.request.assignment)
        ]
        return sorted(found, key=lambda each: (each[1].request.title, each[1].request.text))

    def piece(self, piece_id: str) -> tuple[Student, Piece]:
        by_id = {piece.id: (student, piece) for student, piece in self.pieces()}
        if piece_id not in by_id:
            mend = "'predprey class read' lists them."
            raise InputError(f"{unknown('piece', piece_id, ())} {mend}")
        return by_id[piece_id]

    def give_feedback(self, piece: Piece, typed: str | None, comment: str | None) -> Piece:
        """Whichever is None stays as it is. An empty mark leaves only the comment."""
        was, out_of = piece.feedback or Feedback(0, None, "", 0), piece.request.task.marks
        try:
            mark = (
                was.mark
                if typed is None
                else float(typed.replace(",", "."))
                if typed.strip()
                else None
            )
        except ValueError:
            mark = math.nan
        if mark is not None and not 0 <= mark <= out_of:
            raise InputError(f"The mark is a number from 0 to {out_of}.")
        comment = was.comment if comment is None else plain(comment).strip()
        if len(comment) > LONGEST_COMMENT:
            raise InputError(f"A comment has at most {LONGEST_COMMENT} characters.")
        if mark is None and not comment:
            raise InputError("Give a mark, a comment, or both.")
        feedback = Feedback(piece.latest.at, mark, comment, time.time())
        with self.book.changing() as homework:
            homework.feedback[piece.student, piece.latest.key] = feedback
        return replace(piece, feedback=feedback)

    def _keys_in(self, names: Sequence[str]) -> set[StepKey]:
        sheets = self.grade_book(names).sheets
        marks = [mark for x in sheets for each in x.results.values() if each for mark in each.marks]
        rounds = [each for mark in marks if mark.slot for each in mark.slot.rounds]
        return {x.step.key for x in marks if x.step} | {key for x in rounds for key in x.tasks}

    def _deadline(self, text: str | None, zone: str) -> Deadline | None:
        zone = deadlines.checked_zone(zone) if zone else self.zone
        if text is None or text.strip().lower() == NEVER:
            return None
        return deadlines.read_moment(text, zone)
