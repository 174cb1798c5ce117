"""The server's handle on the preloaded parent, which forks one process for each student."""

import asyncio
import os
import signal
import socket
import struct
from collections.abc import Sequence
from contextlib import suppress
from itertools import count
from pathlib import Path

from predprey_tui.course.format.library import Sources
from predprey_tui.support.processes import python_running

# A lab's number and a value: START or KILL on the way there, its exit status on the way back.
ORDER = struct.Struct("!ii")
START, KILL = 1, 2
READY = ORDER.pack(0, 0)
OUT_OF_MEMORY = 12
_TIME_TO_START = 2.0

# Neither the teacher's terminal nor their secrets reach a student.
_INHERITED = ("PATH", "HOME", "TMPDIR", "LD_LIBRARY_PATH", "PYTHONHOME", "PYTHONPYCACHEPREFIX")
_ENVIRONMENT = {
    "PYTHONUTF8": "1",
    "OPENBLAS_NUM_THREADS": "1",
    "VECLIB_MAXIMUM_THREADS": "1",
    "MALLOC_ARENA_MAX": "1",
    "TEXTUAL_ANIMATIONS": "none",
}


class LauncherError(Exception):
    pass


class Launcher:
    """If the parent dies, its labs are ended, and the next student to come gets a new one."""

    def __init__(self, sources: Sources, caches: Path) -> None:
        self._sources, self._caches = sources, caches
        self._control: socket.socket | None = None
        self._watcher: asyncio.Task[None] | None = None
        self._numbers = count(1)
        self._statuses: dict[int, asyncio.Future[int]] = {}

    async def ready(self) -> None:
        if self._control is None:
            self._loaded: asyncio.Future[bool] = asyncio.get_running_loop().create_future()
            self._control, theirs = socket.socketpair()
            self._watcher = asyncio.create_task(self._run(self._control, theirs, self._loaded))
        if not await asyncio.shield(self._loaded):
            raise LauncherError("the process that starts the labs has failed")

    def start(self, descriptors: Sequence[int]) -> tuple[int, asyncio.Future[int]]:
        """Call when ready. Gives the lab's number, and its exit status to come."""
        if self._control is None:
            raise LauncherError("the process that starts the labs has stopped")
        number = next(self._numbers)
        socket.send_fds(self._control, [ORDER.pack(number, START)], descriptors)
        self._statuses[number] = asyncio.get_running_loop().create_future()
        return number, self._statuses[number]

    def kill(self, number: int) -> None:
        """By number, since only the parent knows that a process id is still that lab's."""
        if self._control and number in self._statuses:
            with suppress(OSError):
                self._control.send(ORDER.pack(number, KILL))

    async def close_when_idle(self) -> None:
        """A visit that chose this launcher a moment ago still gets its lab."""
        try:
            await asyncio.sleep(_TIME_TO_START)
            while self._statuses:
                await asyncio.wait(self._statuses.values())
        finally:
            await self.close()

    async def close(self) -> None:
        if self._watcher:
            self._watcher.cancel()
            await asyncio.wait([self._watcher])

    async def _run(
        self, ours: socket.socket, theirs: socket.socket, loaded: asyncio.Future[bool]
    ) -> None:
        reader, writer = await asyncio.open_connection(sock=ours)
        parent = None
        try:
            with theirs:
                parent = await self._spawn(theirs.fileno())
            loaded.set_result(await reader.readexactly(ORDER.size) == READY)
            while True:
                number, status = ORDER.unpack(await reader.readexactly(ORDER.size))
                self._statuses.pop(number).set_result(status)
        except (asyncio.IncompleteReadError, OSError):
            pass
        finally:
            self._control = None
            writer.close()
            if not loaded.done():
                loaded.set_result(False)
            while self._statuses:
                self._statuses.popitem()[1].set_result(-signal.SIGKILL)
            if parent:
                with suppress(ProcessLookupError, PermissionError):
                    os.killpg(parent.pid, signal.SIGKILL)
                await parent.wait()

    async def _spawn(self, control: int) -> asyncio.subprocess.Process:
        inherited = {name: os.environ[name] for name in _INHERITED if name in os.environ}
        # A session of its own keeps the teacher's Ctrl+C from reaching the labs before the news.
        return await asyncio.create_subprocess_exec(
            *python_running(
                "predprey_tui.classroom.processes.parent",
                control,
                self._caches,
                *self._sources.texts,
            ),
            stdin=asyncio.subprocess.DEVNULL,
            stdout=asyncio.subprocess.DEVNULL,
            env=inherited | _ENVIRONMENT | {"PREDPREY_HOME": str(self._caches)},
            pass_fds=[control],
            start_new_session=True,
            umask=0o077,
        )
