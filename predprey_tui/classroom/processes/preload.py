"""What the parent does once, so that no lab has to: imports, lessons and first solves."""

import os
import pkgutil
import zlib
from contextlib import suppress
from importlib import import_module
from pathlib import Path

from predprey_tui.course.format import step_setup
from predprey_tui.course.format.library import Course, Sources, built_in_folder
from predprey_tui.course.practice.templates import read_templates
from predprey_tui.lab.frames import frames
from predprey_tui.lab.request import Request, Slot
from predprey_tui.lab.state import LabState
from predprey_tui.models.settings import Settings
from predprey_tui.plots.look import Look
from predprey_tui.plots.views.spec import views_for
from predprey_tui.support.errors import InputError
from predprey_tui.support.files import hold_files

_PACKAGES = ("dynamics", "fitting", "plots", "claims", "course", "lab", "plain", "ui")


def preload(sources: Sources, caches: Path) -> Course:
    """It starts no thread, since the caller goes on to fork."""
    for name in _PACKAGES:
        package = import_module(f"predprey_tui.{name}")
        for module in pkgutil.walk_packages(package.__path__, f"{package.__name__}."):
            # One view that cannot be loaded is no reason to have no class.
            with suppress(ImportError):
                import_module(module.name)
    hold_files()
    first, *added = _under_bare_names([sources.folder or built_in_folder(), *sources.added], caches)
    course = Course(first)
    for folder in added:
        course.add(Course(folder))
    course.all_faults()
    drawn = set()
    for step in (step for lesson in course.lessons for step in lesson.steps if step.setup.model):
        # A step that cannot be set up says so when it is opened.
        with suppress(InputError):
            settings = step_setup.try_out(step.setup)
            if settings.model.id not in drawn:
                drawn.add(settings.model.id)
                _draw(Settings(settings.model))
    for lesson in course.lessons:
        read_templates(lesson.folder)
        read_templates(lesson.folder.parent)
    read_templates(*course.folders)
    return course


def _under_bare_names(folders: list[Path], links: Path) -> list[Path]:
    """So that no message about a lesson's file can name a path on the server."""
    links.mkdir(parents=True, exist_ok=True)
    os.chdir(links)
    names = [Path(f"lessons-{zlib.crc32(bytes(folder)):08x}") for folder in folders]
    for name, folder in zip(names, folders, strict=True):
        with suppress(FileExistsError):
            name.symlink_to(folder)
    return names


def _draw(settings: Settings) -> None:
    views = views_for(settings.model)[:2]
    slots = tuple(Slot(index, view, 0, 0, 44, 16) for index, view in enumerate(views))
    next(frames(Request(LabState(settings, views), slots, Look()), lambda seconds: None))
