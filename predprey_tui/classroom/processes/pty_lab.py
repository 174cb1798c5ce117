"""One student's lab as the server sees it: a process behind a pseudo-terminal."""

import asyncio
import os
import socket
import termios
import tty
from collections.abc import Callable
from contextlib import ExitStack, suppress
from typing import Protocol

from predprey_tui.classroom.processes.launcher import Launcher
from predprey_tui.classroom.processes.link import ServerEnd

_TIME_TO_SAVE = 3.0
_MOST_COMPLAINT_BYTES = 20_000


class Keyboard(Protocol):
    def pause_reading(self) -> None: ...
    def resume_reading(self) -> None: ...


class PtyLab:
    """Nothing here blocks or buffers without bound: whichever side is slow holds up the other."""

    link: ServerEnd
    status: asyncio.Future[int]

    def __init__(self, launcher: Launcher, keyboard: Keyboard, show: Callable[[bytes], None]):
        self._launcher, self._keyboard, self._show = launcher, keyboard, show
        self._loop = asyncio.get_running_loop()
        self._held = ExitStack()
        self._untyped = bytearray()
        self._attached = False
        self.complaints = b""
        """The end of what it wrote to its standard error, which the student never sees."""

    async def start(self, window: tuple[int, int]) -> None:
        """Raises OSError or LauncherError. Call stop() whether or not it does."""
        await self._launcher.ready()
        with ExitStack() as theirs:
            self._terminal, inside = os.openpty()
            self._held.callback(os.close, self._terminal)
            theirs.callback(os.close, inside)
            self._errors, their_errors = os.pipe()
            self._held.callback(os.close, self._errors)
            theirs.callback(os.close, their_errors)
            our_link, their_link = socket.socketpair()
            theirs.enter_context(their_link)
            self.link = await ServerEnd.open(our_link)
            self._held.callback(self.link.close)
            _make_raw(inside)
            termios.tcsetwinsize(inside, window[::-1])
            descriptors = [inside, their_errors, their_link.fileno()]
            self._number, self.status = self._launcher.start(descriptors)
        os.set_blocking(self._terminal, False)
        os.set_blocking(self._errors, False)
        self._loop.add_reader(self._errors, self._read_complaints)
        self._attached = True
        self.let_draw(True)

    def let_draw(self, allowed: bool) -> None:
        """While the student's link is stalled, the terminal fills up and only their lab waits."""
        if self._attached and allowed:
            self._loop.add_reader(self._terminal, self._read_screen)
        elif self._attached:
            self._loop.remove_reader(self._terminal)

    def type(self, keys: bytes) -> None:
        self._untyped += keys
        self._type_more()

    def resize(self, window: tuple[int, int], warning: str) -> None:
        if self._attached:
            termios.tcsetwinsize(self._terminal, window[::-1])
            if not self.link.backed_up:
                self.link.send(resized=True, warning=warning)

    async def stop(self, listener: asyncio.Task[None] | None) -> None:
        """Hanging up tells the lab to save and exit. It is killed if it does not.

        The task that listens to its link is left to hear the last of it.
        """
        with self._held:
            if not self._attached:
                return
            while self.status.done() and self._read_screen():
                pass
            self._attached = False
            self._loop.remove_reader(self._terminal)
            self._loop.remove_writer(self._terminal)
            self.link.finish()
            await asyncio.wait([self.status], timeout=_TIME_TO_SAVE)
            self._launcher.kill(self._number)
            await asyncio.wait([self.status], timeout=_TIME_TO_SAVE)
            if listener:
                await asyncio.wait([listener], timeout=_TIME_TO_SAVE)
            self._read_complaints()
            self._loop.remove_reader(self._errors)

    def _type_more(self) -> None:
        if not self._attached:
            return
        try:
            del self._untyped[: os.write(self._terminal, self._untyped)]
        except BlockingIOError:
            pass
        except OSError:
            self._untyped.clear()
        if self._untyped:
            self._loop.add_writer(self._terminal, self._type_more)
            self._keyboard.pause_reading()
        elif self._loop.remove_writer(self._terminal):
            self._keyboard.resume_reading()

    def _read_screen(self) -> bool:
        # A terminal gives 4 KB at a time. One SSH packet for a whole redraw is much cheaper.
        drawn = b""
        while len(drawn) < 1 << 16 and (more := self._read(self._terminal)):
            drawn += more
        if drawn:
            self._show(drawn)
        return bool(drawn)

    def _read_complaints(self) -> None:
        self.complaints = (self.complaints + self._read(self._errors))[-_MOST_COMPLAINT_BYTES:]

    def _read(self, descriptor: int) -> bytes:
        with suppress(OSError):
            try:
                if data := os.read(descriptor, 1 << 16):
                    return data
            except BlockingIOError:
                return b""
        self._loop.remove_reader(descriptor)
        return b""


def _make_raw(terminal: int) -> None:
    """So that keys typed before the lab is up are neither echoed nor changed."""
    output_flags = termios.tcgetattr(terminal)[tty.OFLAG]
    tty.setraw(terminal)
    modes = termios.tcgetattr(terminal)
    modes[tty.OFLAG] = output_flags
    termios.tcsetattr(terminal, termios.TCSANOW, modes)
