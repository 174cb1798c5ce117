"""Drives the real app with Textual's Pilot, and reads its screen."""

import asyncio
import math
import time
from contextlib import contextmanager

from textual import events
from textual.keys import _character_to_key

from predprey_tui.course.format.library import load_course
from predprey_tui.course.progress.progress import Progress
from predprey_tui.course.progress.records import StepKey
from predprey_tui.models.library import load_model
from predprey_tui.models.settings import Settings
from predprey_tui.plots.look import Look
from predprey_tui.ui.app import PredpreyApp
from predprey_tui.ui.background import Background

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
        async def in_the_app():
            with self.app._context():
                await coroutine

        self._runner.run(in_the_app())
        if settle:
            self.settle()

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
        items = self.app.screen.list
        self.press("home")
        for _ in items.items:
            if label not in items.current.label:
                self.press("down")
        assert label in items.current.label
        self.press("enter")

    @property
    def settings(self):
        return self.app.place.settings

    @property
    def strips(self):
        async def read():
            with self.app._context():
                return self.app.screen._compositor.render_strips()

        return self._runner.run(read())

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
        self._runner.run(self._settle())

    def breathe(self):
        """Lets the app go on for a moment, without waiting for long work to end."""
        self._runner.run(self._settle(most_turns=25))

    async def _send(self, keys):
        for key in keys:
            is_char = len(key) == 1
            name = _character_to_key(key) if is_char else key
            self.app.post_message(events.Key(name, key if is_char else None))
        await self.pilot._wait_for_screen()

    async def _settle(self, most_turns=math.inf):
        deadline, calm = time.monotonic() + _HANG, 0
        while calm < 2 and most_turns and self.app.is_running and self.app._exception is None:
            assert time.monotonic() < deadline, "the app never came to rest"
            await self.pilot._wait_for_screen()
            with self.app._context():
                self.app.screen._on_timer_update()
            await asyncio.sleep(0.001)
            most_turns -= 1
            calm = 0 if self._is_busy() else calm + 1
        if self.app._exception:
            raise self.app._exception

    def _is_busy(self):
        stack, workspace = self.app.screen_stack, self.app.workspace
        workers = [
            x for screen in stack for x in vars(screen).values() if isinstance(x, Background)
        ]
        unpainted = stack and workspace is stack[-1] and not workspace.is_idle
        return unpainted or any(x.busy for x in workers) or (stack and stack[-1]._callbacks)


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
