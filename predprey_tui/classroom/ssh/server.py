"""The SSH server of one class, from opening its port to sending everyone home."""

import asyncio
import errno
import resource
import socket
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress

import asyncssh

from predprey_tui.classroom.board import Board, board_for
from predprey_tui.classroom.limits import Limits, Parting
from predprey_tui.classroom.processes.launcher import LauncherError
from predprey_tui.classroom.records.credentials import new_code
from predprey_tui.classroom.records.journal import log
from predprey_tui.classroom.records.roster import JOIN_COMMAND, RECOVERY, Roster, RosterError
from predprey_tui.classroom.ssh.host_key import host_key
from predprey_tui.classroom.ssh.login import Login
from predprey_tui.classroom.ssh.room import CLASS_ENDED, Room
from predprey_tui.course.format.library import Sources
from predprey_tui.support.errors import InputError

# A link that has not answered for two minutes is dead, and its seat is freed.
_KEEPALIVE_INTERVAL, _KEEPALIVES_MISSED = 30, 3
_TYPE_AHEAD_BYTES = 1 << 16
_DESCRIPTORS_PER_SEAT = 8
_TIME_TO_HANG_UP = 2.0
_PIN_RESET = Parting("Your teacher reset your PIN.", "Connect again with the class code.")
_NEW_CODE = Parting(_PIN_RESET.why, "Ask them for your new code.")
_REMOVED = Parting("Your teacher has taken this name off the class list.")


@asynccontextmanager
async def open_class(
    roster: Roster, host: str, port: int, code: str, sources: Sources, limits: Limits
) -> AsyncIterator[tuple[Room, Board]]:
    """With no `code`, the class keeps the one that it had."""
    roster.prepare()
    kept_code = roster.setting("code")
    room = Room(roster, code or kept_code or new_code(), sources, limits)
    folder, *added = sources.texts
    settings = {"code": room.code, "lessons": folder, "added lessons": "\n".join(added)}
    if recovery := roster.setting(RECOVERY):
        room.tell(recovery)
        if not (code or kept_code):
            room.tell("The class code was lost with it, so the one on show is new.")
    key = host_key(roster.folder)
    _allow_descriptors(limits.seats * _DESCRIPTORS_PER_SEAT + 2 * limits.arrivals)
    listener = await _listen(room, host, port, key)
    board = board_for(host, listener.sockets[0].getsockname()[:2], room.code, key.get_fingerprint())
    settings[JOIN_COMMAND], room.address = board.command, board.address
    chores = [asyncio.create_task(each) for each in (_do_chores(room, settings), _catch_up(room))]
    try:
        _keep_roster(room, settings)
        try:
            await room.launcher.ready()
        except LauncherError as error:
            raise InputError(f"No class: {error}. 'predprey check' may say why.") from None
        yield room, board
    finally:
        for chore in chores:
            chore.cancel()
        listener.close()
        await _dismiss(room)
        await room.close_launchers()
        await room.backlog.retry(seated=())
        room.backlog.give_up()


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


async def _do_chores(room: Room, settings: dict[str, str]) -> None:
    while True:
        await asyncio.sleep(1)
        room.guesses.forget_old()
        await asyncio.to_thread(_keep_roster, room, settings)
        seated = dict(room.seats)
        with suppress(InputError):
            students = {x.id: x for x in await asyncio.to_thread(room.roster.students)}
            room.has_list = any(student.first_code for student in students.values())
            for number, each in seated.items():
                if not (student := students.get(number)):
                    each.end(_REMOVED)
                # A reset may be meant to take a name back from whoever is using it.
                elif student.pin_hash != each.student.pin_hash:
                    each.end(_NEW_CODE if student.listing else _PIN_RESET)


def _keep_roster(room: Room, settings: dict[str, str]) -> None:
    """Passes on a recovery, whoever made it, and gives a new roster the class's settings."""
    try:
        if recovery := room.roster.setting(RECOVERY):
            room.tell(recovery)
        room.roster.keep(**settings, **{RECOVERY: ""})
        if room.roster_trouble:
            room.roster.try_writing()
            room.roster_trouble = ""
            log.info("the class list works again")
    except RosterError as error:
        if error.cause != room.roster_trouble:
            room.roster_trouble = error.cause
            log.error("%s", error)


async def _catch_up(room: Room) -> None:
    while True:
        await asyncio.sleep(1)
        await room.backlog.retry(room.seats)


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
