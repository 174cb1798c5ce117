"""Work that the teacher marks: written explanations, and labs that were handed in with a note."""

import textwrap
import zlib
from collections.abc import Iterator
from dataclasses import dataclass, field

from predprey_tui.classroom.homework.assignment import Assignment, Kind, steps_of
from predprey_tui.classroom.homework.book import Feedback, Homework
from predprey_tui.classroom.homework.deadlines import Deadline
from predprey_tui.classroom.homework.results import figure
from predprey_tui.course.format import prose
from predprey_tui.course.format.lesson import Write
from predprey_tui.course.format.library import Course
from predprey_tui.course.progress.records import (
    HOMEWORK,
    Event,
    History,
    Outcome,
    SavedLab,
    StepKey,
)
from predprey_tui.support.errors import InputError
from predprey_tui.support.text import plain

UNASKED = "A lab"


@dataclass(frozen=True)
class Request:
    title: str
    text: str = ""
    task: Write = field(default_factory=Write)
    assignment: Assignment | None = None


@dataclass(frozen=True)
class Piece:
    student: int
    request: Request
    drafts: tuple[Event, ...]
    """The oldest first."""
    lab: SavedLab | None
    feedback: Feedback | None
    due: Deadline | None

    @property
    def latest(self) -> Event:
        return self.drafts[-1]

    @property
    def id(self) -> str:
        """Short enough to type, and the same whatever else comes in."""
        return f"{self.student}-{zlib.crc32(str(self.latest.key).encode()) % 16**5:05x}"

    @property
    def is_waiting(self) -> bool:
        """Homework waits for a mark. For anything else, a comment will do."""
        feedback = self.feedback
        if not feedback or feedback.piece != self.latest.at:
            return True
        return feedback.mark is None and self.request.assignment is not None

    @property
    def labels(self) -> list[str]:
        labels = {
            "late": self.due and self.due.is_missed_at(self.latest.at),
            "imported": self.latest.imported,
            f"version {len(self.drafts)}": len(self.drafts) > 1,
            "changed since it was marked": self.feedback and self.feedback.piece != self.latest.at,
        }
        return [label for label, holds in labels.items() if holds]

    @property
    def verdict(self) -> str:
        """The mark and the comment, if there are any."""
        if not (feedback := self.feedback):
            return ""
        mark = (
            ""
            if feedback.mark is None
            else f"{figure(feedback.mark)} of {self.request.task.marks}."
        )
        return f"{mark} {feedback.comment}".strip()

    def sections(self, zone: str, *, for_teacher: bool) -> list[tuple[str, str]]:
        """Headings, and the text under each."""
        when = f"Handed in {Deadline(self.latest.at, zone).short}"
        sections = [
            ("Asked", self.request.text),
            (", ".join([when, *self.labels]), self.latest.answer or "(no note)"),
            ("With the lab", self.lab.title if self.lab else ""),
            ("Mark and comment", self.verdict),
        ]
        if for_teacher:
            first = self.drafts[0].answer * (len(self.drafts) > 1)
            sections += [("Look for", self.request.task.look_for), ("The first version", first)]
        return [(heading, plain(text)) for heading, text in sections if text]

    def lines(self, zone: str, width: int) -> Iterator[str]:
        for heading, text in self.sections(zone, for_teacher=True):
            yield f"  {heading}:"
            yield from textwrap.wrap(text, width, initial_indent="    ", subsequent_indent="    ")


def requests_in(course: Course, homework: Homework) -> dict[StepKey, Request]:
    """Of the lessons and the assignments. One that is set twice belongs to the later."""
    set_in: dict[StepKey, Assignment] = {}
    requests = {}
    for assignment in homework.assignments.values():
        for item in assignment.of_kind(Kind.WRITE, Kind.LAB):
            request = Request(assignment.name, item.target, Write(item.amount), assignment)
            requests[assignment.request_key(item)] = request
        for item in assignment.of_kind(Kind.STEPS):
            try:
                set_in |= {x.key: assignment for _, y in steps_of(course, item.target) for x in y}
            except InputError:
                continue
    for step in (step for lesson in course.lessons for step in lesson.steps):
        if isinstance(step.task, Write):
            words = " ".join(prose.fill(step.text, lambda _: "…").split())
            text = "".join(phrase.text for phrase in prose.spans(words))
            requests[step.key] = Request(step.title, text, step.task, set_in.get(step.key))
    return requests


def pieces_of(
    student: int, history: History, requests: dict[StepKey, Request], homework: Homework
) -> list[Piece]:
    written: dict[StepKey, dict[str, Event]] = {}
    for name, event in sorted(history.log.items(), key=lambda entry: entry[1].at):
        if event.outcome is Outcome.WRITTEN:
            written.setdefault(event.key, {})[name] = event
    pieces = []
    for key, drafts in written.items():
        title = (key.part or UNASKED) if key.lesson == HOMEWORK else str(key)
        request = requests.get(key) or Request(title)
        due = homework.due(request.assignment, student) if request.assignment else None
        lab, feedback = history.hand_ins.get([*drafts][-1]), homework.feedback.get((student, key))
        pieces.append(Piece(student, request, tuple(drafts.values()), lab, feedback, due))
    return pieces
