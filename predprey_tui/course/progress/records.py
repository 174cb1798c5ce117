"""What is known about one student's work, as plain values, and how two such histories merge."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any, NamedTuple

Preference = str | bool | int | float
PLAIN = "plain"
"""The preference of a student who has chosen plain text."""
PRACTICE = "practice"
"""Stands for the lesson in the keys of a practice problem."""
HOMEWORK = "homework"
"""Stands for it in the key of what a teacher asks for outside any lesson."""


class StepKey(NamedTuple):
    lesson: str
    part: str
    step: str

    def __str__(self) -> str:
        return "/".join(self)


class Status(StrEnum):
    """In rising order of credit."""

    OPEN = "open"
    SKIPPED = "skipped"
    REVEALED = "revealed"
    SOLVED = "solved"

    @property
    def final(self) -> bool:
        """Only a reset changes a final status."""
        return self in (Status.REVEALED, Status.SOLVED)


@dataclass(frozen=True)
class Record:
    """One step. Times are seconds since 1970, and 0 for never. A choice is kept as its text."""

    status: Status = Status.OPEN
    hints: int = 0
    wrong_tries: int = 0
    first_answer: str = ""
    last_answer: str = ""
    started_at: float = 0.0
    first_answer_at: float = 0.0
    last_answer_at: float = 0.0
    finished_at: float = 0.0


class Outcome(StrEnum):
    RIGHT = "right"
    WRONG = "wrong"
    HINT = "hint"
    REVEALED = "revealed"
    SKIPPED = "skipped"
    WRITTEN = "written"
    """Handed in for a teacher to mark."""
    DRAWN = "drawn"
    """A problem was set. Its key has no step, and its answer lists the tasks."""


@dataclass(frozen=True, slots=True)
class Event:
    """One line of the log of attempts, which only grows: a reset leaves it alone."""

    key: StepKey
    outcome: Outcome
    at: float
    answer: str = ""
    choices: int = 0
    """How many the answer was picked from."""
    fields: int = 1
    """How many the task has, if the answer is in one of them."""
    imported: bool = False


@dataclass(frozen=True)
class Place:
    """A step that the student is on, and the settings that differ from the step's start."""

    key: StepKey
    settings: Mapping[str, str] = field(default_factory=dict)
    saved_at: float = 0.0


@dataclass(frozen=True)
class SavedLab:
    """A free lab. Its `setup` and `data` are text that only `lab.saved` reads."""

    title: str
    saved_at: float
    setup: str
    data: str = ""


@dataclass
class History:
    """All of a student's progress. There is one place a lesson."""

    steps: dict[StepKey, Record] = field(default_factory=dict)
    places: dict[str, Place] = field(default_factory=dict)
    preferences: dict[str, Preference] = field(default_factory=dict)
    labs: dict[str, SavedLab] = field(default_factory=dict)
    log: dict[str, Event] = field(default_factory=dict)
    """By a random id, so that the logs of two machines merge."""
    hand_ins: dict[str, SavedLab] = field(default_factory=dict)
    """Labs as they were handed in, by the id of the event that has the note."""
    owner: dict[str, str] = field(default_factory=dict)
    """In a class, what the roster knows of the student. It is never exported."""

    @property
    def tables(self) -> Mapping[str, dict[Any, Any]]:
        return vars(self)

    @property
    def place(self) -> Place | None:
        """Where the student was last."""
        return max(self.places.values(), key=_recency, default=None)

    @property
    def events(self) -> list[Event]:
        return sorted(self.log.values(), key=lambda event: event.at)

    def copy(self) -> "History":
        return History(**{name: dict(table) for name, table in self.tables.items()})

    def absorb(self, other: "History") -> None:
        """Merges the other in. Doing so twice changes nothing more; own preferences win."""
        for key, record in other.steps.items():
            self.steps[key] = merged(self.steps.get(key, record), record)
        for lesson, place in other.places.items():
            self.places[lesson] = max(self.places.get(lesson, place), place, key=_recency)
        for name, lab in other.labs.items():
            self.labs[name] = max(self.labs.get(name, lab), lab, key=lambda each: each.saved_at)
        self.log = other.log | self.log
        self.hand_ins = other.hand_ins | self.hand_ins
        self.preferences = other.preferences | self.preferences
        self.owner = self.owner or dict(other.owner)

    def without(self, other: "History") -> "History":
        """The entries that the other lacks, or has otherwise."""
        return History(
            **{
                name: {k: entry for k, entry in table.items() if other.tables[name].get(k) != entry}
                for name, table in self.tables.items()
            }
        )


class Unsaved(NamedTuple):
    """Work that has not reached the store: the entries that it replaces, and what it makes."""

    before: History
    after: History

    def apply(self, history: History) -> None:
        """An entry that has changed in the meantime is merged, and not replaced."""
        vars(history).update(history.without(self.before).tables)
        history.absorb(self.after)


@dataclass(frozen=True)
class Counts:
    total: int
    solved: int
    revealed: int
    skipped: int

    @property
    def done(self) -> int:
        return self.solved + self.revealed + self.skipped


def count(keys: Iterable[StepKey], records: Mapping[StepKey, Record]) -> Counts:
    statuses = [records.get(key, Record()).status for key in keys]
    tally = statuses.count
    return Counts(
        len(statuses), tally(Status.SOLVED), tally(Status.REVEALED), tally(Status.SKIPPED)
    )


def merged(one: Record, other: Record) -> Record:
    """The most credit, the larger counts, the earliest first answer and the latest last one."""
    both = (one, other)
    best = max(both, key=lambda r: (list(Status).index(r.status), -r.finished_at))
    first = min(both, key=lambda r: (not r.first_answer, r.first_answer_at, r.first_answer))
    last = max(both, key=lambda r: (bool(r.last_answer), r.last_answer_at, r.last_answer))
    return Record(
        status=best.status,
        hints=max(r.hints for r in both),
        wrong_tries=max(r.wrong_tries for r in both),
        first_answer=first.first_answer,
        last_answer=last.last_answer,
        started_at=min((r.started_at for r in both if r.started_at), default=0.0),
        first_answer_at=first.first_answer_at,
        last_answer_at=last.last_answer_at,
        finished_at=best.finished_at,
    )


def _recency(place: Place) -> tuple[float, StepKey, list[tuple[str, str]]]:
    return place.saved_at, place.key, sorted(place.settings.items())


def record_from(values: Mapping[str, object]) -> Record:
    """A record from stored values. Raises ValueError if one is of the wrong sort."""
    status = values.get("status")
    if status not in list(Status):
        raise ValueError(f"status must be one of {', '.join(Status)}")
    return Record(
        status=Status(str(status)),
        hints=int(_amount(values, "hints")),
        wrong_tries=int(_amount(values, "wrong_tries")),
        first_answer=text_from(values, "first_answer", ""),
        last_answer=text_from(values, "last_answer", ""),
        started_at=_amount(values, "started_at"),
        first_answer_at=_amount(values, "first_answer_at"),
        last_answer_at=_amount(values, "last_answer_at"),
        finished_at=_amount(values, "finished_at"),
    )


def event_from(values: Mapping[str, object]) -> Event:
    outcome = values.get("outcome")
    if outcome not in list(Outcome):
        raise ValueError(f"outcome must be one of {', '.join(Outcome)}")
    return Event(
        key_from(values),
        Outcome(str(outcome)),
        _amount(values, "at"),
        text_from(values, "answer", ""),
        int(_amount(values, "choices")),
        int(_amount(values, "fields")) or 1,
        bool(values.get("imported")),
    )


def key_from(values: Mapping[str, object]) -> StepKey:
    return StepKey(*(text_from(values, name) for name in StepKey._fields))


def place_from(values: Mapping[str, object]) -> Place:
    settings = values.get("settings", {})
    if not isinstance(settings, dict):
        raise ValueError("settings must be a table")
    texts = {_text(name, "settings"): _text(text, "settings") for name, text in settings.items()}
    return Place(key_from(values), texts, _amount(values, "saved_at"))


def lab_from(values: Mapping[str, object]) -> SavedLab:
    title, setup = text_from(values, "title"), text_from(values, "setup")
    return SavedLab(title, _amount(values, "saved_at"), setup, text_from(values, "data", ""))


def text_from(values: Mapping[str, object], name: str, default: str | None = None) -> str:
    return _text(values.get(name, default), name)


def storable(text: str) -> str:
    """Without lone surrogates, which neither SQLite nor a UTF-8 file can hold."""
    return text.encode(errors="replace").decode()


def _text(value: object, name: str) -> str:
    if not isinstance(value, str):
        raise ValueError(f"{name} must be text")
    return storable(value)


def _amount(values: Mapping[str, object], name: str) -> float:
    value = values.get(name, 0)
    if not isinstance(value, int | float) or not 0 <= value < 1e11:
        raise ValueError(f"{name} must be a number from 0 to 1e11")
    return float(value)
