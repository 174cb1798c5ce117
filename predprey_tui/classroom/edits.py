"""Notices the teacher's edits to their lessons, and serves each version that has no new fault."""

import asyncio
import os
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path

from predprey_tui.classroom.processes.launcher import Launcher, LauncherError
from predprey_tui.classroom.records.journal import log
from predprey_tui.classroom.ssh.room import Room
from predprey_tui.course.format import step_setup
from predprey_tui.course.format.library import Course, Sources
from predprey_tui.course.practice.templates import load_templates
from predprey_tui.support.errors import InputError
from predprey_tui.support.toml import FileError

_LOOK_EVERY = 1.0
_DEEPEST = 3  # A course, a lesson, and a folder of its data.
_SUFFIXES = (".toml", ".ode", ".csv", ".tsv", ".txt", ".dat", ".xlsx")

Stamps = frozenset[tuple[str, int, int]]


def stamps_of(sources: Sources) -> Stamps:
    """The name, time and size of each file that a lesson might read."""
    return frozenset(stamp for folder in sources.own for stamp in _stamps(folder, _DEEPEST))


async def follow_edits(room: Room, seen: Stamps, on_new: Callable[[Course], object]) -> None:
    """Visits that are under way keep the version that they began with."""
    sources, latest = room.sources, seen
    if not sources.own:
        return
    known: set[str] = set()
    with suppress(InputError):
        # A step that could not be set up when the class opened is no reason to refuse an edit.
        known = set((await asyncio.to_thread(_read, sources))[1])
    while True:
        await asyncio.sleep(_LOOK_EVERY)
        before, latest = latest, await asyncio.to_thread(stamps_of, sources)
        # An editor may take several writes to save.
        if latest == seen or latest != before:
            continue
        seen, launcher = latest, Launcher(sources, room.caches)
        try:
            course, faults = await asyncio.to_thread(_read, sources)
            if new := [fault for problem, fault in faults.items() if problem not in known]:
                raise new[0]
            await launcher.ready()
            if await asyncio.to_thread(stamps_of, sources) == seen:
                known, launcher = set(faults), room.serve_from(launcher)
                on_new(course)
                log.info("the lessons have changed, and new visits get them")
        except (InputError, LauncherError) as error:
            room.lessons_trouble = str(error)
            log.error("the edit is NOT served, and the last good lessons are: %s", error)
        finally:
            room.retire(launcher)


def _read(sources: Sources) -> tuple[Course, dict[str, InputError]]:
    """A fault in a file's shape is raised. Those in setting up a step are given, by their words."""
    step_setup.forget_models()
    course, faults = sources.load(), {}
    load_templates(*course.folders)
    for step in (x for lesson in course.lessons for x in lesson.steps if x.setup.model):
        try:
            step_setup.try_out(step.setup)
        except InputError as error:
            faults[error.problem if isinstance(error, FileError) else str(error)] = error
    return course, faults


def _stamps(folder: Path, depth: int) -> Iterator[tuple[str, int, int]]:
    with suppress(OSError), os.scandir(folder) as entries:
        for entry in (x for x in entries if x.name[0] not in ".~#"):
            with suppress(OSError):
                if entry.is_dir() and depth > 1:
                    yield from _stamps(Path(entry.path), depth - 1)
                elif entry.name.lower().endswith(_SUFFIXES):
                    yield entry.path, entry.stat().st_mtime_ns, entry.stat().st_size
