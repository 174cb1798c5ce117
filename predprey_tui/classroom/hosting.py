"""`predprey serve` from start to stop: the server, and the teacher's screen or else a log."""

import asyncio
import os
import signal
import socket
import sys
import termios
from contextlib import suppress
from dataclasses import asdict

from predprey_tui.classroom.board import Board
from predprey_tui.classroom.edits import follow_edits, stamps_of
from predprey_tui.classroom.limits import Limits
from predprey_tui.classroom.processes.link import ServerEnd
from predprey_tui.classroom.records.journal import LOG_NAME, LogPrinter, Narrator, log, logging_to
from predprey_tui.classroom.records.overview import Overview
from predprey_tui.classroom.records.roster import Roster
from predprey_tui.classroom.ssh.room import Room
from predprey_tui.classroom.ssh.server import open_class
from predprey_tui.classroom.ssh.session import RESTORE_TERMINAL
from predprey_tui.course.format.library import Sources
from predprey_tui.plots.look import look_for_stream
from predprey_tui.support.errors import InputError
from predprey_tui.support.processes import python_running

_SCREEN_EVERY = 0.5
_LOG_EVERY = 1.0
_TIME_TO_CLOSE_SCREEN = 3.0


async def host_class(host: str, port: int, code: str, sources: Sources, limits: Limits) -> None:
    roster = Roster()
    stamps = stamps_of(sources)
    overview = Overview(roster, sources.load())
    stop = asyncio.Event()
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        # Under nohup, the teacher has asked for the class to outlive their terminal.
        if number != signal.SIGHUP or signal.getsignal(number) != signal.SIG_IGN:
            asyncio.get_running_loop().add_signal_handler(number, stop.set)
    with logging_to(roster.folder) as printer:
        async with open_class(roster, host, port, code, sources, limits) as (room, board):
            print(look_for_stream(sys.stdout).text("\n".join(board.lines())), flush=True)
            narrating = asyncio.create_task(_narrate(room, overview))
            following = asyncio.create_task(follow_edits(room, stamps, overview.use))
            if _has_terminal():
                await _show_screen(room, board, printer, stop)
            else:
                log.info("the class is open; Ctrl+C or SIGTERM ends it")
            await stop.wait()
            narrating.cancel()
            following.cancel()
        log.info("the class has ended; 'predprey report' shows who has done what")


def _has_terminal() -> bool:
    """A server put in the background with & must leave the terminal to the shell."""
    usable = os.isatty(0) and os.isatty(1) and os.environ.get("TERM") != "dumb"
    with suppress(OSError):
        return usable and os.tcgetpgrp(0) == os.getpgrp()
    return usable


async def _narrate(room: Room, overview: Overview) -> None:
    narrator = Narrator(overview)
    while True:
        await asyncio.sleep(_LOG_EVERY)
        with suppress(InputError):
            standings = await asyncio.to_thread(overview.standings, room.presences())
            for line in narrator.news(standings):
                log.info("%s", line)


async def _show_screen(room: Room, board: Board, printer: LogPrinter, stop: asyncio.Event) -> None:
    """In a process of its own, so that the teacher's solving or crash never touches the class."""
    modes = termios.tcgetattr(0)
    ours, theirs = socket.socketpair()
    printer.silent = True
    with theirs:
        command = python_running("predprey_tui.classroom.teacher.process", theirs.fileno())
        screen = await asyncio.create_subprocess_exec(
            *command, pass_fds=[theirs.fileno()], stderr=asyncio.subprocess.PIPE
        )
    link = await ServerEnd.open(ours)
    link.send(board=asdict(board), folder=str(room.roster.folder), lessons=room.sources.texts)
    closed = asyncio.create_task(screen.communicate())
    chores = [asyncio.create_task(each) for each in (_brief(room, link), _obey(room, link))]
    stopped = asyncio.create_task(stop.wait())
    await asyncio.wait([closed, stopped], return_when=asyncio.FIRST_COMPLETED)
    for task in (*chores, stopped):
        task.cancel()
    link.close()
    if not (await asyncio.wait([closed], timeout=_TIME_TO_CLOSE_SCREEN))[0]:
        screen.kill()
    complaints = (await closed)[1].decode(errors="replace")
    printer.silent = False
    if screen.returncode == 0:
        stop.set()
        return
    with suppress(termios.error, OSError):
        termios.tcsetattr(0, termios.TCSAFLUSH, modes)
        os.write(1, RESTORE_TERMINAL.encode())
    if not stop.is_set():
        log.error("the teacher's screen ended with status %s\n%s", screen.returncode, complaints)
        log.info("the class goes on, with this log (also in %s); Ctrl+C ends it", LOG_NAME)


async def _brief(room: Room, link: ServerEnd) -> None:
    while True:
        if not link.backed_up:
            present = [(who, asdict(where)) for who, where in room.presences().items()]
            link.send(
                present=present, warning=room.warning(), notices=room.notices, edition=room.edition
            )
        await asyncio.sleep(_SCREEN_EVERY)


async def _obey(room: Room, link: ServerEnd) -> None:
    async for message in link.messages():
        room.invite(message["invitation"])
