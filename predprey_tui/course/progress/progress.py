"""A student's progress, saved at each step. No trouble with the store ever raises from here.

Every change is kept as a small function until it has been applied to the store inside a
transaction. So two windows add to each other's work, and a change that cannot be saved now
still shows, and is tried again each second until the store comes back.
"""

import secrets
import threading
import time
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from predprey_tui.course.progress import store
from predprey_tui.course.progress.log import unlogged
from predprey_tui.course.progress.records import (
    Event,
    History,
    Outcome,
    Place,
    Preference,
    Record,
    SavedLab,
    Status,
    StepKey,
    Unsaved,
    storable,
)
from predprey_tui.support.database import PATIENCE, Busy, Damaged, Newer, StoreError
from predprey_tui.support.errors import InputError
from predprey_tui.support.home import data_directory
from predprey_tui.support.text import plain

STORE_NAME = "progress.sqlite3"
LONGEST_ANSWER = 500
LONGEST_WRITING = 2000

_PATIENCE_ONCE_LOCKED = 0.02
_NUDGE_DELAY = 0.25
_RETRY_DELAY = 1.0

_Change = Callable[[History], None]


def store_path() -> Path:
    return data_directory() / STORE_NAME


def _draft_name(key: StepKey) -> str:
    return f"draft {key}"


def read_history(path: Path) -> History:
    """Someone's store as it is now, for a report. Changes nothing; raises InputError."""
    try:
        return store.read(path)
    except StoreError as error:
        raise InputError(f"{path.name} cannot be read: {error}.") from None


class Progress:
    """Safe to use from several threads. Call close() at the end, to save the last nudges.

    `unsaved` is work on this store that an earlier window could not save. `on_attempt` is called
    after each attempt to save, on whichever thread made it.
    """

    def __init__(
        self,
        path: Path | None = None,
        unsaved: Unsaved | None = None,
        on_attempt: Callable[["Progress"], object] | None = None,
    ) -> None:
        self.path = path or store_path()
        self._on_attempt = on_attempt
        self._lock = threading.RLock()
        self._stored = History()
        self._shown = History()
        self._unsaved: dict[Hashable, _Change] = {"earlier": unsaved.apply} if unsaved else {}
        self._timer: threading.Timer | None = None
        self._trouble: StoreError | None = None
        self._set_aside: Path | None = None
        self._save()

    @property
    def saving(self) -> bool:
        """Whether the last attempt to save worked."""
        return self._trouble is None

    @property
    def trouble(self) -> str:
        """Why it did not, as in "the disk is full", or ""."""
        return str(self._trouble or "")

    @property
    def unsaved(self) -> Unsaved | None:
        """The work that only memory holds."""
        with self._lock:
            if self._shown == self._stored:
                return None
            return Unsaved(self._stored.without(self._shown), self._shown.without(self._stored))

    @property
    def warning(self) -> str:
        """What to tell the student, or "". It names no folder, so a class may see it."""
        if trouble := self.trouble:
            return f"Progress is not being saved to {self.path.name}: {trouble}."
        return self.damage

    @property
    def damage(self) -> str:
        """The same, for a store that had to be replaced."""
        if self._set_aside:
            return (
                f"The progress file was damaged, and is kept as {self._set_aside.name}. "
                "What could be read from it is still here."
            )
        return ""

    def history(self) -> History:
        """Everything, read afresh, so with what other windows have done."""
        with self._lock:
            if self._unsaved or not self._reread():
                self._save()
            return self._shown.copy()

    def records(self) -> Mapping[StepKey, Record]:
        return self.history().steps

    def record(self, key: StepKey) -> Record:
        """From memory, as of the last change or reading."""
        return self._shown.steps.get(key, Record())

    def events(self) -> list[Event]:
        """The log of attempts, oldest first. From memory, as `record` is."""
        return self._shown.events

    def place(self, lesson: str | None = None) -> Place | None:
        """Where the student was last, in this lesson or in any."""
        return self._shown.places.get(lesson) if lesson else self._shown.place

    def preference(self, name: str, default: Preference | None = None) -> Preference | None:
        return self._shown.preferences.get(name, default)

    def set_preference(self, name: str, value: Preference) -> None:
        self._apply(lambda history: history.preferences.update({name: value}))

    def settle_preference(self, name: str, value: Preference) -> None:
        """Sets it, unless it has been set already, perhaps by another window."""

        def settle(history: History) -> None:
            history.preferences.setdefault(name, value)

        self._apply(settle)

    def save_place(self, key: StepKey, settings: Mapping[str, str] | None = None) -> None:
        """A move to another step is saved at once; nudges are saved in the background."""
        texts = {name: storable(text) for name, text in (settings or {}).items()}
        place = Place(key, texts, time.time())

        def move(history: History) -> None:
            history.places[key.lesson] = place
            history.steps.setdefault(key, Record(started_at=place.saved_at))

        last = self.place()
        self._apply(move, replacing=key, later=last is not None and last.key == key)

    def labs(self) -> dict[str, SavedLab]:
        """By id, the latest first. From memory, as `record` is."""
        return dict(sorted(self._shown.labs.items(), key=lambda item: -item[1].saved_at))

    def save_lab(self, lab_id: str, lab: SavedLab, instead_of: Mapping[str, SavedLab]) -> None:
        """In the background. A lab that it replaces stays, if another window has changed it."""
        replaced = Unsaved(History(labs=dict(instead_of)), History())

        def change(history: History) -> None:
            replaced.apply(history)
            history.labs[lab_id] = lab

        self._apply(change, replacing=("lab", lab_id), later=True)

    def forget_lab(self, lab_id: str) -> None:
        def forget(history: History) -> None:
            history.labs.pop(lab_id, None)

        self._apply(forget)

    def note_hints(self, key: StepKey, shown: int) -> None:
        def edit(record: Record, now: float) -> Record:
            return replace(record, hints=max(record.hints, shown))

        self._edit(key, edit, Outcome.HINT)

    def note_answer(
        self, key: StepKey, answer: str, *, right: bool, choices: int = 0, fields: int = 1
    ) -> None:
        """A right answer also solves the step. `choices` and `fields` are as in an Event."""
        answer = storable(answer)[:LONGEST_ANSWER]

        def edit(record: Record, now: float) -> Record:
            if not record.first_answer:
                record = replace(record, first_answer=answer, first_answer_at=now)
            record = replace(record, last_answer=answer, last_answer_at=now)
            if right:
                return replace(record, status=Status.SOLVED, finished_at=now)
            return replace(record, wrong_tries=record.wrong_tries + 1)

        self._edit(key, edit, Outcome.RIGHT if right else Outcome.WRONG, answer, choices, fields)

    def note_drawn(self, tasks: Sequence[StepKey]) -> None:
        """The tasks of a problem that counts, so that it can be marked from the log alone."""
        names, event_id = " ".join(key.step for key in tasks), secrets.token_hex(8)
        event = Event(tasks[0]._replace(step=""), Outcome.DRAWN, time.time(), names)
        self._apply(lambda history: history.log.update({event_id: event}))

    def hand_in(self, key: StepKey, text: str, lab: SavedLab | None = None) -> None:
        """The log keeps every version, and only the latest has its lab. Raises InputError."""
        text, event_id = plain(" ".join(storable(text).split())), secrets.token_hex(8)
        if not text:
            raise InputError("Write something first.")
        if len(text) > LONGEST_WRITING:
            raise InputError(f"That is {len(text) - LONGEST_WRITING} characters too long.")
        event = Event(key, Outcome.WRITTEN, time.time(), text)
        is_new = bool(lab) or text != self.handed_in(key)

        def change(history: History) -> None:
            record = history.steps.get(key, Record(started_at=event.at))
            history.steps[key] = replace(record, status=Status.SOLVED, finished_at=event.at)
            history.preferences.pop(_draft_name(key), None)
            if is_new:
                for name in [name for name, x in history.log.items() if x.key == key]:
                    history.hand_ins.pop(name, None)
                history.log[event_id] = event
                history.hand_ins.update({event_id: lab} if lab else {})

        self._apply(change)

    def handed_in(self, key: StepKey) -> str:
        """The latest version, or ""."""
        texts = (x.answer for x in self.events() if (x.key, x.outcome) == (key, Outcome.WRITTEN))
        return ["", *texts][-1]

    def draft(self, key: StepKey) -> str:
        return plain(str(self.preference(_draft_name(key), "")))

    def keep_draft(self, key: StepKey, text: str) -> None:
        """In the background."""
        draft = {_draft_name(key): storable(text[: 2 * LONGEST_WRITING])}
        self._apply(lambda x: x.preferences.update(draft), replacing=("draft", key), later=True)

    def note_entries(self, key: StepKey, entries: str) -> None:
        """The fields of a step that is not finished, for later steps to go on from. No attempt."""
        entries = storable(entries)[:LONGEST_ANSWER]
        self._edit(key, lambda x, now: replace(x, last_answer=entries, last_answer_at=now), None)

    def finish(self, key: StepKey, status: Status, note: str = "") -> None:
        """Only a reading is solved this way, and that is no attempt. The log keeps the `note`."""
        logged = None if status is Status.SOLVED else Outcome(status)
        self._edit(
            key, lambda record, now: replace(record, status=status, finished_at=now), logged, note
        )

    def reset(self, lesson: str, part: str | None = None, step: str | None = None) -> None:
        def covers(key: StepKey) -> bool:
            return key.lesson == lesson and part in (None, key.part) and step in (None, key.step)

        def forget(history: History) -> None:
            history.log |= {name: x for name, x in unlogged(history).items() if covers(x.key)}
            history.steps = {k: record for k, record in history.steps.items() if not covers(k)}
            history.places = {k: at for k, at in history.places.items() if not covers(at.key)}

        self._apply(forget)

    def absorb(self, other: History) -> None:
        """Merges in progress made elsewhere."""
        self._apply(lambda history: history.absorb(other))

    def close(self) -> None:
        with self._lock:
            if self._unsaved or self._trouble:
                self._save(PATIENCE)
            self._cancel_timer()

    def _edit(
        self,
        key: StepKey,
        edit: Callable[[Record, float], Record],
        outcome: Outcome | None,
        answer: str = "",
        choices: int = 0,
        fields: int = 1,
    ) -> None:
        """Reviewing a step that is solved or revealed leaves its record alone."""
        now, event_id = time.time(), secrets.token_hex(8)

        def change(history: History) -> None:
            record = history.steps.get(key, Record(started_at=now))
            if not record.status.final:
                history.steps[key] = edit(record, now)
                if outcome and history.steps[key] != record:
                    history.log[event_id] = Event(key, outcome, now, answer, choices, fields)

        self._apply(change)

    def _apply(self, change: _Change, *, replacing: Hashable = None, later: bool = False) -> None:
        with self._lock:
            self._unsaved.pop(replacing, None)
            self._unsaved[replacing or change] = change
            if later:
                self._shown = self._shown.copy()
                change(self._shown)
                self._save_after(_NUDGE_DELAY)
            else:
                self._save()

    def _replay(self, history: History) -> None:
        for change in self._unsaved.values():
            change(history)

    def _save(self, patience: float | None = None) -> None:
        with self._lock:
            self._cancel_timer()
            locked = isinstance(self._trouble, Busy)
            try:
                self._write(patience or (_PATIENCE_ONCE_LOCKED if locked else PATIENCE))
            except StoreError as trouble:
                self._trouble = trouble
                self._reread()
                if not isinstance(trouble, Newer):
                    self._save_after(_RETRY_DELAY)
            else:
                self._trouble = None
                self._unsaved.clear()
            shown = self._stored.copy()
            self._replay(shown)
            self._shown = shown
            if self._on_attempt:
                self._on_attempt(self)

    def _write(self, patience: float) -> None:
        try:
            self._stored = store.update(self.path, self._replay, self._stored, patience)
        except Damaged:
            self._stored.absorb(store.salvage(self.path))
            rescued = self._stored.copy()
            # In case it is another window that replaces the file.
            self._unsaved.pop("rescue", None)
            self._unsaved = {"rescue": lambda history: history.absorb(rescued), **self._unsaved}
            self._set_aside = store.mend(self.path, rescued) or self._set_aside
            self._stored = store.update(self.path, self._replay, rescued, patience)

    def _reread(self) -> bool:
        try:
            found = store.read(self.path, _PATIENCE_ONCE_LOCKED)
        except StoreError:
            return False
        # An empty result may be a file that has vanished, which saving makes again from memory.
        if found == History():
            return found == self._stored
        self._stored = found
        if not self._unsaved:
            self._shown = found.copy()
        return True

    def _save_after(self, delay: float) -> None:
        if self._timer is None:
            self._timer = threading.Timer(delay, self._save_if_due)
            self._timer.daemon = True
            self._timer.start()

    def _save_if_due(self) -> None:
        with self._lock:
            # It may have been cancelled while it waited for the lock.
            if self._timer is threading.current_thread():
                self._save()

    def _cancel_timer(self) -> None:
        if self._timer:
            self._timer.cancel()
            self._timer = None
