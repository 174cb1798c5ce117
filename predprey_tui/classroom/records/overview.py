"""The class as a teacher wants to see it: who is where, who is stuck, and how they answered."""

import time
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace

from predprey_tui.classroom.records.roster import Roster
from predprey_tui.classroom.records.student import Student
from predprey_tui.course.format.lesson import Predict, Read, Step, Write
from predprey_tui.course.format.library import Course
from predprey_tui.course.progress.progress import read_history
from predprey_tui.course.progress.records import (
    HOMEWORK,
    PRACTICE,
    History,
    Record,
    Status,
    StepKey,
)
from predprey_tui.support.errors import InputError
from predprey_tui.support.text import plain

STUCK_TRIES = 3
STUCK_MINUTES = 5


@dataclass(frozen=True)
class Presence:
    """Where a connected student is: in a step, or else in the tour or the free lab."""

    step: str = ""
    elsewhere: str = ""
    since: float = field(default_factory=time.time)
    news_at: float = 0.0
    """When their lab last said that their place or their record there had changed."""

    @property
    def arrived(self) -> bool:
        return self.news_at > 0

    def refreshed(self) -> "Presence":
        return replace(self, news_at=time.time()) if self.arrived else self

    def moved(self, step: str, elsewhere: str) -> "Presence":
        now = time.time()
        return Presence(step, elsewhere, self.since if step == self.step else now, now)


@dataclass(frozen=True)
class Standing:
    """One student. For one who is not connected, `step` is where they were last."""

    student: Student
    presence: Presence | None
    history: History
    step: Step | None
    where: str
    stuck: str
    """Why they seem stuck, or ""."""

    @property
    def record(self) -> Record:
        return self.history.steps.get(self.step.key, Record()) if self.step else Record()


@dataclass(frozen=True)
class Bar:
    answer: str
    students: int
    right: bool


@dataclass(frozen=True)
class Poll:
    """First answers to one step, with no names."""

    step: Step
    bars: tuple[Bar, ...]
    statuses: Mapping[Status, int]

    @property
    def answered(self) -> int:
        return sum(bar.students for bar in self.bars)

    @property
    def outcomes(self) -> str:
        done = (Status.SOLVED, Status.REVEALED, Status.SKIPPED)
        return ", ".join(f"{self.statuses.get(status, 0)} {status}" for status in done)


class Overview:
    def __init__(self, roster: Roster, course: Course) -> None:
        self._roster = roster
        self._histories: dict[int, tuple[object, History]] = {}
        self.use(course)

    def use(self, course: Course) -> None:
        self._steps = {str(step.key): step for lesson in course.lessons for step in lesson.steps}
        self.tasks = [step for step in self._steps.values() if not isinstance(step.task, Read)]
        self._labels = {
            step.key: f"{in_course}.{in_lesson}.{in_part} {step.title or part.title}"
            for in_course, lesson in enumerate(course.lessons, 1)
            for in_lesson, part in enumerate(lesson.parts, 1)
            for in_part, step in enumerate(part.steps, 1)
        }
        self._latest_task: dict[str, Step] = {}
        task = self.tasks[0] if self.tasks else None
        for key, step in self._steps.items():
            task = task if isinstance(step.task, Read) else step
            if task:
                self._latest_task[key] = task

    def label(self, key: StepKey) -> str:
        """Lesson, part and step by number, and a title: "3.1.4 Overgrowth"."""
        return self._labels.get(key, str(key))

    def standings(self, presences: Mapping[int, Presence]) -> list[Standing]:
        """Everyone on the roster, by name. Reads files, so call it off the event loop."""
        return [self._standing(each, presences.get(each.id)) for each in self._roster.students()]

    def current_task(self, standings: Iterable[Standing]) -> Step | None:
        """The task that most connected students are on, or have just passed."""
        keys = [each.presence.step for each in standings if each.presence]
        crowd = Counter(self._latest_task[key] for key in keys if key in self._latest_task)
        return max(self.tasks, key=crowd.__getitem__) if crowd else None

    def _standing(self, student: Student, presence: Presence | None) -> Standing:
        history = self._history(student, presence)
        last = str(history.place.key) if history.place else ""
        step = self._steps.get(presence.step if presence else last)
        where, stuck = self.label(step.key) if step else "", ""
        if presence and step:
            stuck = _why_stuck(step, history.steps.get(step.key, Record()), presence.since)
        elif presence:
            where = plain(presence.elsewhere or _outside_lessons(presence.step))
            where = where if presence.arrived else "joining"
        elif not step:
            where = plain(_outside_lessons(last))
        return Standing(student, presence, history, step, where, stuck)

    def _history(self, student: Student, presence: Presence | None) -> History:
        """Every nudge touches a connected student's store, so their lab says when to read it."""
        path = self._roster.store_of(student)
        seen, history = self._histories.get(student.id, (None, History()))
        with suppress(InputError, OSError):
            stamp = presence.news_at if presence else path.stat().st_mtime_ns
            if stamp != seen:
                history = read_history(path)
                self._histories[student.id] = (stamp, history)
        return history


def poll(step: Step, standings: Sequence[Standing]) -> Poll:
    records = [each.history.steps[step.key] for each in standings if step.key in each.history.steps]
    statuses = Counter(record.status for record in records)
    if isinstance(step.task, Predict):
        picked = Counter(record.first_answer for record in records)
        bars = [Bar(choice.text, picked[choice.text], choice.right) for choice in step.task.choices]
        return Poll(step, tuple(bars), statuses)
    alike: dict[str, list[Record]] = {}
    for record in sorted(records, key=lambda record: record.first_answer):
        if record.first_answer:
            alike.setdefault("".join(record.first_answer.split()), []).append(record)
    bars = [
        Bar(plain(group[0].first_answer), len(group), any(map(_right_at_once, group)))
        for group in sorted(alike.values(), key=len, reverse=True)
    ]
    return Poll(step, tuple(bars), statuses)


def _outside_lessons(key: str) -> str:
    lesson, _, rest = key.partition("/")
    places = {PRACTICE: rest.partition("-")[0], HOMEWORK: rest.rpartition("/")[0]}
    return f"{lesson}: {places[lesson]}" if lesson in places else ""


def _right_at_once(record: Record) -> bool:
    return record.status == Status.SOLVED and not record.wrong_tries


def _why_stuck(step: Step, record: Record, since: float) -> str:
    minutes = int((time.time() - since) / 60)
    if record.status.final or isinstance(step.task, Read | Write):
        return ""
    if record.wrong_tries >= STUCK_TRIES:
        return f"{record.wrong_tries} wrong"
    if minutes >= STUCK_MINUTES:
        return f"{minutes} min"
    return "all hints" if record.hints >= max(len(step.hints), 2) else ""
