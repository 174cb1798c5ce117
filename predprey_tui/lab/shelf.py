"""The student's saved labs, and keeping the open one among them.

A lab that the student has changed stays until they forget it, whatever they open next. One that
is still as it was opened stays only until the next is.
"""

import os
from dataclasses import replace

from predprey_tui.course.progress.progress import Progress
from predprey_tui.course.progress.records import SavedLab
from predprey_tui.lab.saved import LabWork, pack, unpack
from predprey_tui.support.errors import InputError
from predprey_tui.support.text import plain

UNCHANGED = "unchanged"


class Shelf:
    def __init__(self, progress: Progress) -> None:
        self._progress = progress
        self._id = ""
        self._fresh: LabWork | None = None
        """The open lab as it began, for as long as it is unchanged."""
        self._kept: tuple[LabWork, SavedLab] | None = None
        self._replaced: dict[str, SavedLab] = {}

    @property
    def has_kept_one(self) -> bool:
        """Whether a lab that was open in this window holds work."""
        return self._kept is not None and self._fresh is None

    @property
    def holds_work(self) -> bool:
        return any(lab_id != UNCHANGED for lab_id in self.labs())

    def labs(self) -> dict[str, SavedLab]:
        """By id, the latest first."""
        return self._progress.labs()

    def latest(self) -> str | None:
        return next(iter(self.labs()), None)

    def begin(self, work: LabWork) -> None:
        """A new lab is open."""
        self._open(work, {})
        self.keep(work)

    def resume(self, lab_id: str) -> tuple[LabWork, str]:
        """Opens a saved lab, and says what of it was left out. Raises InputError."""
        if not (saved := self.labs().get(lab_id)):
            raise InputError("That lab has been changed or forgotten in another window.")
        try:
            work, left_out = unpack(saved)
        except InputError as error:
            title = plain(saved.title)[:60]
            raise InputError(f"The lab “{title}” cannot be opened, but is kept. {error}") from None
        if left_out:
            self.begin(work)
            return work, f"The saved lab is kept, but part of it does not open: {left_out[0]}"
        self._open(work if lab_id == UNCHANGED else None, {lab_id: saved})
        self.keep(work)
        return work, ""

    def keep(self, work: LabWork) -> None:
        """The open lab is now like this."""
        last, saved = self._kept or (None, None)
        if work == last:
            return
        same_data = last and last.state.observations is work.state.observations
        saved = pack(work, saved.data if saved and same_data else None)
        self._kept = work, saved
        if self._fresh and replace(work, shown=self._fresh.shown) == self._fresh:
            self._replaced = {UNCHANGED: saved}
            self._progress.save_lab(UNCHANGED, saved, {})
        else:
            self._fresh = None
            self._progress.save_lab(self._id, saved, self._replaced)

    def _open(self, fresh: LabWork | None, replaced: dict[str, SavedLab]) -> None:
        # A new id each time, so that two windows on one lab do not write over each other.
        self._id, self._kept = os.urandom(8).hex(), None
        self._fresh, self._replaced = fresh, replaced
