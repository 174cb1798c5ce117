"""The SSH server of one class, from opening its port to sending everyone home."""

import asyncio
import errno
import resource
import socket
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from pathlib import Path

import asyncssh

from predprey_tui.classroom.board import Board, board_for
from predprey_tui.classroom.limits import SAVED, Limits
from predprey_tui.classroom.processes.launcher import LauncherError
from predprey_tui.classroom.records.credentials import new_code
from predprey_tui.classroom.records.roster import Roster
from predprey_tui.classroom.ssh.host_key import host_key
from predprey_tui.classroom.ssh.login import Login
from predprey_tui.classroom.ssh.room import CLASS_ENDED, Room
from predprey_tui.support.errors import InputError

# A link that has not answered for two minutes is dead, and its seat is freed.
_KEEPALIVE_INTERVAL, _KEEPALIVES_MISSED = 30, 3
_TYPE_AHEAD_BYTES = 1 << 16
_DESCRIPTORS_PER_SEAT = 8
_TIME_TO_HANG_UP = 2.0
_PIN_RESET = f"Your teacher reset your PIN. {SAVED} Connect again with the class code."
_REMOVED = "Your teacher has taken this name off the class list."


@asynccontextmanager
async def open_class(
    roster: Roster, host: str, port: int, code: str, lessons: Path | None, limits: Limits
) -> AsyncIterator[tuple[Room, Board]]:
    """With no `code`, the class keeps the one that it had."""
    room = Room(roster, code or roster.setting("code") or new_code(), lessons, limits)
    roster.create()
    key = host_key(roster.folder)
    _allow_descriptors(limits.seats * _DESCRIPTORS_PER_SEAT + 2 * limits.arrivals)
    listener = await _listen(room, host, port, key)
    chores = asyncio.create_task(_do_chores(room))
    try:
        roster.keep(code=room.code, lessons=str(lessons or ""))
        try:
            await room.launcher.ready()
        except LauncherError as error:
            raise InputError(f"No class: {error}. 'predprey check' may say why.") from None
        bound = listener.sockets[0].getsockname()[:2]
        yield room, board_for(host, bound, room.code, key.get_fingerprint())
    finally:
        chores.cancel()
        listener.close()
        await _dismiss(room)
        await room.launcher.close()


async def _listen(room: Room, host: str, port: int, key: asyncssh.SSHKey) -> asyncssh.SSHAcceptor:
    try:
        return await asyncssh.listen(
            host,
            port,
            server_factory=lambda: Login(room),
            server_host_keys=[key],
            config=None,
            backlog=room.limits.arrivals,
            reuse_address=True,
            encoding=None,
            line_editor=False,
            window=_TYPE_AHEAD_BYTES,
            login_timeout=0,
            keepalive_interval=_KEEPALIVE_INTERVAL,
            keepalive_count_max=_KEEPALIVES_MISSED,
            kbdint_auth=False,
            public_key_auth=False,
            host_based_auth=False,
            gss_host=None,
            agent_forwarding=False,
            x11_forwarding=False,
        )
    except (socket.gaierror, UnicodeError):
        raise InputError(f"Unknown host '{host}'. Try --host 0.0.0.0.") from None
    except OSError as error:
        problems = {
            errno.EADDRINUSE: f"Port {port} is in use. Pick another, or --port 0 for any free one.",
            errno.EACCES: f"Port {port} needs root. Pick one above 1023.",
        }
        not_ours = f"This machine cannot listen on {host}. Try --host 0.0.0.0."
        raise InputError(problems.get(error.errno or 0, not_ours)) from None


async def _do_chores(room: Room) -> None:
    while True:
        await asyncio.sleep(1)
        room.guesses.forget_old()
        seated = dict(room.seats)
        with suppress(InputError):
            pins = {x.id: x.pin_hash for x in await asyncio.to_thread(room.roster.students)}
            for number, each in seated.items():
                # A reset may be meant to take a name back from whoever is using it.
                if pins.get(number) != each.student.pin_hash:
                    each.end(_PIN_RESET if number in pins else _REMOVED)


async def _dismiss(room: Room) -> None:
    for connection in list(room.connections):
        connection.turn_away(CLASS_ENDED)
    await asyncio.gather(*(seated.ended() for seated in room.seats.values()))
    with suppress(TimeoutError):
        async with asyncio.timeout(_TIME_TO_HANG_UP):
            while room.connections:
                await asyncio.sleep(0.02)
    for connection in list(room.connections):
        connection.hang_up()


def _allow_descriptors(wanted: int) -> None:
    """macOS starts a process with 256."""
    allowed, most = resource.getrlimit(resource.RLIMIT_NOFILE)
    if 0 <= allowed < wanted:
        with suppress(ValueError, OSError):
            wanted = wanted if most == resource.RLIM_INFINITY else min(wanted, most)
            resource.setrlimit(resource.RLIMIT_NOFILE, (wanted, most))
