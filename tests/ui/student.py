"""Drives the real app with Textual's Pilot, and reads its screen."""

import asyncio
import contextvars
import math
import time
from contextlib import contextmanager
from itertools import groupby

from textual import events
from textual.geometry import Region
from textual.strip import Strip

from predprey_tui.course.format.library import load_course
from predprey_tui.course.progress.progress import Progress
from predprey_tui.course.progress.records import StepKey
from predprey_tui.models.library import load_model
from predprey_tui.models.settings import Settings
from predprey_tui.plots.look import Look
from predprey_tui.ui.app import PredpreyApp
from predprey_tui.ui.screens.claims import SURVEY

_HANG = 120


class Student:
    """Each method returns once the app has nothing left to do."""

    def __init__(self, app, size):
        self.app = app
        self._runner = asyncio.Runner()
        self._left = None
        self._session = None
        self._runner.run(self._enter(size))
        self.settle()

    async def _enter(self, size):
        entered, self._left = asyncio.Event(), asyncio.Event()

        async def session():
            async with self.app.run_test(size=size) as self.pilot:
                self._in_the_app = contextvars.copy_context()
                entered.set()
                await self._left.wait()

        self._session = asyncio.create_task(session())
        waiting = asyncio.create_task(entered.wait())
        await asyncio.wait([self._session, waiting], return_when=asyncio.FIRST_COMPLETED)
        if self._session.done():
            self._session.result()

    def leave(self):
        async def end():
            self._left.set()
            await self._session

        try:
            self._runner.run(end())
        finally:
            self._runner.close()
            self.app.progress.close()

    def run(self, coroutine, *, settle=True):
        result = self._runner.run(coroutine, context=self._in_the_app)
        if settle:
            self.settle()
        return result

    def press(self, *keys, settle=True):
        for key in keys:
            self.run(self._send([key]), settle=settle)

    def burst(self, *keys, settle=True):
        """All at once, as a slow link delivers them."""
        self.run(self._send(keys), settle=settle)

    def type(self, text):
        self.burst(*text)

    def paste(self, text):
        self.app.post_message(events.Paste(text))
        self.settle()

    def click(self, widget, x, y):
        self.run(self.pilot.click(widget, offset=(x, y)))

    def resize(self, width, height, settle=True):
        self.run(self.pilot.resize_terminal(width, height), settle=settle)

    def set(self, name, text):
        """Picks a knob with the arrows, and types its value."""
        knobs = self.app.workspace.knobs
        assert name in knobs.names
        for _ in knobs.names:
            if knobs.selected != name:
                self.press("down")
        self.press("=")
        self.type(text)
        self.press("enter")

    def choose(self, label):
        """An item of the menu that is open."""
        choices = self.app.screen.choices
        self.press("home")
        for _ in choices.items:
            if label not in choices.items[choices.index].label:
                self.press("down")
        assert label in choices.items[choices.index].label
        self.press("enter")

    @property
    def settings(self):
        workspace = self.app.workspace
        return workspace.lab.state.settings if workspace.has_lab else None

    @property
    def strips(self):
        async def read():
            screen = self.app.screen
            return [Strip.join(_pieces(screen, y)) for y in range(screen.outer_size.height)]

        return self.run(read(), settle=False)

    @property
    def lines(self):
        return [strip.text for strip in self.strips]

    @property
    def screen(self):
        return "\n".join(self.lines)

    def words(self, widget):
        """A widget's text with its lines joined, whether or not it is scrolled into view."""
        return " ".join(" ".join("".join(x.text for x in row) for row in widget.rows()).split())

    def settle(self):
        self.run(self._settle(), settle=False)

    def breathe(self):
        """Lets the app go on for a moment, without waiting for long work to end."""
        self.run(self._settle(most_turns=25), settle=False)

    async def _send(self, keys):
        for key in keys:
            self.app.post_message(events.Key(key, None))
        await self.pilot.pause(0)

    async def _settle(self, most_turns=math.inf):
        deadline, calm = time.monotonic() + _HANG, 0
        while calm < 2 and most_turns and self.app.is_running and self.app.return_code is None:
            assert time.monotonic() < deadline, "the app never came to rest"
            painted = asyncio.Event()
            self.app.screen.call_after_refresh(painted.set)
            await self.pilot.pause(0.001)
            await self.pilot.pause(0)
            most_turns -= 1
            # Nobody waits for the survey of the claims.
            is_busy = any(worker.group != SURVEY for worker in self.app.workers)
            calm = calm + 1 if painted.is_set() and not is_busy else 0
            # Asking without a rest would take the interpreter from the work that is awaited.
            if is_busy and most_turns == math.inf:
                await asyncio.sleep(min((time.monotonic() - deadline + _HANG) / 5, 0.2))
        if self.app.return_code:
            # Leaving raises what the app died of.
            self._left.set()
            await self._session


def _pieces(screen, y):
    """One row of the screen, from each widget that shows in it."""
    cells = range(screen.outer_size.width)
    for (widget, _), run in groupby(cells, lambda x: screen.get_widget_at(x, y)):
        columns, corner = list(run), widget.region.offset
        yield from widget.render_lines(Region(columns[0], y, len(columns), 1).translate(-corner))


@contextmanager
def student(opening=None, *, size=(80, 24), look=None, course=None, hosted=False):
    course = course or load_course()
    app = PredpreyApp(course, Progress(), look or Look(), hosted=hosted, opening=opening)
    driver = Student(app, size)
    try:
        yield driver
    finally:
        driver.leave()


def in_lab(model="lv", changes=None, **options):
    return student(lambda app: app.open_lab(Settings(load_model(model), changes)), **options)


def in_step(path, **options):
    return student(lambda app: app.open_step(app.course.step(StepKey(*path.split("/")))), **options)
