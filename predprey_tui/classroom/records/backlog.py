"""Students' work that their stores would not take, which the server holds until they do.

Each lab reports what it could not save. While the student is there, the lab itself tries again.
Once they have left, the server does, and it hands the work to their next lab.
"""

import asyncio
from collections.abc import Container
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from predprey_tui.classroom.records.journal import log
from predprey_tui.classroom.records.roster import Roster, RosterError
from predprey_tui.classroom.records.student import Student
from predprey_tui.course.progress.progress import Progress
from predprey_tui.course.progress.records import Unsaved
from predprey_tui.course.progress.transfer import export_text, parse_export, spare_copy

Packed = list[str] | None
"""Unsaved work, as it travels between processes."""


def saving_report(progress: Progress) -> dict[str, Any]:
    """What a lab tells the server, for `Backlog.note`."""
    unsaved = None if progress.saving else progress.unsaved
    texts = [export_text(history) for history in unsaved] if unsaved else None
    return {"trouble": progress.trouble, "unsaved": texts}


def unpacked(texts: list[str]) -> Unsaved:
    return Unsaved(*(parse_export(text, "unsaved work").history for text in texts))


@dataclass(frozen=True)
class Held:
    student: Student
    trouble: str
    unsaved: Packed


class Backlog:
    def __init__(self, roster: Roster) -> None:
        self._roster = roster
        self.held: dict[int, Held] = {}
        """By student number."""

    def note(self, student: Student, trouble: str, unsaved: Packed) -> None:
        earlier = self.held.pop(student.id, None)
        if trouble:
            self.held[student.id] = Held(student, trouble, unsaved)
            if not earlier or earlier.trouble != trouble:
                log.error("%s's work is NOT being saved: %s", student.name, trouble)
        elif earlier:
            log.info("%s's work is saved again, with all that was held", student.name)

    async def retry(self, seated: Container[int]) -> None:
        for number, held in list(self.held.items()):
            if number not in seated:
                trouble = await asyncio.to_thread(self._save, held)
                # They may have come back meanwhile, and then their lab knows best.
                if number not in seated and self.held.get(number) is held:
                    self.note(held.student, trouble, held.unsaved)

    def give_up(self) -> None:
        """As the server stops: each student's work goes to a file elsewhere, if any takes it."""
        for held in self.held.values():
            name = held.student.name
            if not held.unsaved:
                continue
            if copy := spare_copy(unpacked(held.unsaved).after, name):
                mend = f"predprey report --import {copy}"
                log.error("%s's latest work is NOT saved (%s). Later: %s", name, held.trouble, mend)
            else:
                log.error("%s's latest work is LOST: %s", name, held.trouble)

    def _save(self, held: Held) -> str:
        unsaved = unpacked(held.unsaved) if held.unsaved else None
        progress = Progress(self._roster.store_of(held.student), unsaved)
        progress.close()
        if progress.saving:
            with suppress(RosterError):
                self._roster.relabel(held.student.id)
        return progress.trouble
