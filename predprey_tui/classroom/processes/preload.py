"""What the parent does once, so that no lab has to: imports, lessons and first solves."""

import os
import pkgutil
from contextlib import suppress
from importlib import import_module
from pathlib import Path

from predprey_tui.course.format import step_setup
from predprey_tui.course.format.library import Course, built_in_folder
from predprey_tui.lab.frames import frames
from predprey_tui.lab.request import Request, Slot
from predprey_tui.lab.state import LabState
from predprey_tui.models.settings import Settings
from predprey_tui.plots.look import Look
from predprey_tui.plots.views.spec import views_for
from predprey_tui.support.errors import InputError

_PACKAGES = ("dynamics", "fitting", "plots", "claims", "course", "lab", "plain", "ui")


def preload(lessons: Path | None) -> Course:
    """It starts no thread, since the caller goes on to fork."""
    for name in _PACKAGES:
        package = import_module(f"predprey_tui.{name}")
        for module in pkgutil.walk_packages(package.__path__, f"{package.__name__}."):
            # One view that cannot be loaded is no reason to have no class.
            with suppress(ImportError):
                import_module(module.name)
    # From inside their folder, no message about a lesson's file can name a path on the server.
    os.chdir(lessons or built_in_folder())
    course = Course(Path())
    course.all_faults()
    drawn = set()
    for step in (step for lesson in course.lessons for step in lesson.steps if step.setup.model):
        # A step that cannot be set up says so when it is opened.
        with suppress(InputError):
            settings = step_setup.settings_of(step.setup)
            step_setup.observations_of(step.setup)
            if settings.model.id not in drawn:
                drawn.add(settings.model.id)
                _draw(Settings(settings.model))
    return course


def _draw(settings: Settings) -> None:
    views = views_for(settings.model)[:2]
    slots = tuple(Slot(index, view, 0, 0, 44, 16) for index, view in enumerate(views))
    next(frames(Request(LabState(settings, views), slots, Look()), lambda seconds: None))
