"""Adding work to a student's record: from a file of theirs, or from another name."""

import shlex
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from predprey_tui.classroom.records.credentials import name_key
from predprey_tui.classroom.records.roster import Roster
from predprey_tui.classroom.records.student import Student
from predprey_tui.course.progress.log import as_imported, unlogged
from predprey_tui.course.progress.progress import Progress, read_history
from predprey_tui.course.progress.records import History
from predprey_tui.course.progress.transfer import read_export
from predprey_tui.support.errors import InputError
from predprey_tui.support.text import counted, plain

_LONGEST_NAME = 60
_NOBODYS_FILE_NAMES = ("progress", "export", "predprey", "predprey-progress")


@dataclass(frozen=True)
class Incoming:
    path: Path
    whose: str
    history: History
    question: str
    """What to ask first, if it would change the record of a student whom the class has."""


def read_files(roster: Roster, paths: Sequence[Path], name: str = "") -> list[Incoming]:
    """It changes nothing, so that one faulty file stops them all."""
    exports = [read_export(path) for path in paths]
    names = [name or each.student or path.stem for path, each in zip(paths, exports, strict=True)]
    names = [plain(each).strip()[:_LONGEST_NAME] for each in names]
    keys, found = list(map(name_key, names)), []
    for path, export, whose in zip(paths, exports, names, strict=True):
        unclear = name_key(whose) in ("", *_NOBODYS_FILE_NAMES) or keys.count(name_key(whose)) > 1
        if unclear and not (name.strip() or export.student):
            raise InputError(f"{path} names no student. Import it alone, with --name NAME.")
        history = as_imported(export.history)
        found.append(Incoming(path, whose, history, _question(roster, path, whose, history)))
    return found


def import_files(roster: Roster, files: Sequence[Incoming]) -> Iterator[str]:
    """Says what it did with each."""
    for file in files:
        is_new = roster.find(file.whose) is None
        student = roster.enrol(file.whose)
        if trouble := _merge(roster, student, file.history):
            raise InputError(f"{file.path} was not imported. {trouble}")
        how = "as a new student," if is_new else "into the work of"
        yield plain(f"Imported {file.path} {how} {student.name}.")


def reunite(roster: Roster, unnamed: str, name: str) -> str:
    """Adds the work in a file that names nobody to that of its owner. Says what it did."""
    stray, name = roster.known(unnamed), plain(name).strip()[:_LONGEST_NAME]
    if not stray.is_unnamed:
        raise InputError(f"{stray.name} has a name already. For that, use 'predprey class merge'.")
    # A file that cannot be read must leave no new name behind.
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
    if trouble := _merge(
        roster, owner, replace(history, owner={}, log=unlogged(history) | history.log)
    ):
        raise InputError(f"{stray.name} is left as it was. {trouble}")
    roster.remove(stray.name)
    return f"The work of {stray.name} is now {owner.name}'s."


def _question(roster: Roster, path: Path, whose: str, incoming: History) -> str:
    if not (student := roster.only(whose)):
        return ""
    try:
        before = read_history(roster.store_of(student))
    except InputError:
        before = History()
    after = before.copy()
    after.absorb(incoming)
    new = after.without(before)
    if not (changed := {*new.steps, *(event.key for event in new.log.values())}):
        return ""
    return plain(
        f"{path} would add to the record of {student.name}, in {counted(len(changed), 'step')}."
    )


def _merge(roster: Roster, student: Student, history: History) -> str:
    """What went wrong, or ""."""
    progress = Progress(roster.store_of(student))
    # What only the old records tell must reach the log before better ones replace them.
    progress.absorb(History(log=unlogged(progress.history())))
    progress.absorb(history)
    progress.close()
    return "" if progress.saving else progress.warning
