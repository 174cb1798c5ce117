"""A student's visit: picking a PIN, taking a seat, the lab, and one last line that says why."""

import asyncio
import codecs
import os
import signal
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import asdict
from typing import Any

import asyncssh

from predprey_tui.classroom.limits import COME_BACK, Parting
from predprey_tui.classroom.processes.launcher import OUT_OF_MEMORY, LauncherError
from predprey_tui.classroom.processes.link import Message
from predprey_tui.classroom.processes.pty_lab import PtyLab
from predprey_tui.classroom.records.credentials import hash_pin
from predprey_tui.classroom.records.journal import log
from predprey_tui.classroom.records.overview import Presence
from predprey_tui.classroom.records.roster import RosterError
from predprey_tui.classroom.records.student import Student
from predprey_tui.classroom.ssh.pin_prompt import PinPrompt
from predprey_tui.classroom.ssh.room import CLASS_ENDED, Room
from predprey_tui.plots.look import Look, detect_look
from predprey_tui.support.errors import InputError

ONLY_THE_LAB = "This server offers the predprey lab and nothing else."
TELL_TEACHER = Parting("The server could not open your lab.", "Tell your teacher.")

# Undoes what a Textual app does to a terminal, for one that could not do so itself.
RESTORE_TERMINAL = (
    "\x1b[?2026l\x1b[?1000l\x1b[?1003l\x1b[?1015l\x1b[?1006l\x1b[?1004l\x1b[?2004l"
    "\x1b[<u\x1b[0m\x1b[?7h\x1b[?1049l\x1b[?25h"
)

_NO_COMMAND = Parting(ONLY_THE_LAB, "Connect with no command, or with plain for plain text.")
_NO_FILES = Parting("Your teacher has turned file transfers off.")
_PIN_FIRST = Parting("Files need your PIN.", "First join with ssh, and pick one.")
_NO_TERMINAL = Parting("The lab needs a terminal.", "Connect from one, with ssh -t if need be.")
_NO_PIN = Parting("No PIN was set.", "Connect again with the same code.")
_NAME_LOST = Parting("Someone else has just taken that name.", "Connect again with another.")
_MOVED = Parting("You have connected from another window, and your work goes on there.")
_CRASHED = Parting("Sorry, the lab stopped unexpectedly.", COME_BACK)
_DROPPED = Parting("The connection dropped.")
_GOODBYE = Parting("", "Next time, your password is your PIN.")
_MOST_TYPED_AHEAD = 1000
_LOOK_VARIABLES = ("LANG", "LC_ALL", "LC_CTYPE", "COLORTERM", "COLORFGBG", "NO_COLOR")


def look_of(terminal: str, sent: Mapping[str, str]) -> Look:
    """All that a client's environment can affect."""
    variables = {name: sent[name] for name in _LOOK_VARIABLES if name in sent}
    return detect_look(variables | {"TERM": terminal})


class Session(asyncssh.SSHServerSession[bytes]):
    student: Student

    def __init__(
        self,
        room: Room,
        name: str,
        known: Student | None,
        on_seated: Callable[[], None],
        on_closed: Callable[[], None],
    ) -> None:
        self._room, self._name, self._known = room, name, known
        self._on_seated, self._on_closed = on_seated, on_closed
        self.presence = Presence()
        self._reason: asyncio.Future[Parting] = asyncio.get_running_loop().create_future()
        self._visit: asyncio.Task[None] | None = None
        self._lab: PtyLab | None = None
        self._on_keys: Callable[[str], None] = self._keep_keys
        self._typed_ahead = ""
        # Textual's reader stops at the first byte that is not UTF-8.
        self._decoder = codecs.getincrementaldecoder("utf-8")(errors="ignore")
        self._last_key = time.monotonic()
        self._stalls = 0
        self._had_lab = False

    def end(self, reason: Parting) -> bool:
        """The first reason given is the student's last line. False if nobody will show it."""
        if not self._reason.done():
            self._reason.set_result(reason)
        return self._visit is not None and not self._visit.done()

    async def ended(self) -> None:
        if self._visit:
            await asyncio.wait([self._visit])

    def invite(self, invitation: Message) -> None:
        if self._lab:
            self._lab.link.send(invitation=invitation)

    def connection_made(self, chan: asyncssh.SSHServerChannel[bytes]) -> None:
        self._channel = chan

    def connection_lost(self, exc: Exception | None) -> None:
        if not self.end(_DROPPED):
            self._on_closed()

    @property
    def is_for_files(self) -> bool:
        is_scp = (self._channel.get_command() or "").startswith("scp ")
        return is_scp or self._channel.get_subsystem() == "sftp"

    def session_started(self) -> None:
        self._visit = asyncio.create_task(self._run())

    def data_received(self, data: bytes, datatype: int | None) -> None:
        self._last_key = time.monotonic()
        self._on_keys(self._decoder.decode(data))

    def eof_received(self) -> bool:
        """Keys may be piped in; the screen stays until the student leaves."""
        if self._is_plain:
            self._on_keys("\nquit\n")
        return True

    @property
    def _is_plain(self) -> bool:
        return (self._channel.get_command() or "").strip() == "plain"

    def terminal_size_changed(self, width: int, height: int, *_: int) -> None:
        if self._lab:
            self._lab.resize(*self._window())

    def pause_writing(self) -> None:
        self._stall(1)

    def resume_writing(self) -> None:
        self._stall(-1)

    def _keep_keys(self, keys: str) -> None:
        self._typed_ahead = (self._typed_ahead + keys)[:_MOST_TYPED_AHEAD]

    def _hand_keys_to(self, receiver: Callable[[str], None]) -> None:
        keys, self._typed_ahead, self._on_keys = self._typed_ahead, "", receiver
        receiver(keys)

    def _stall(self, change: int) -> None:
        self._stalls += change
        if self._lab:
            self._lab.let_draw(self._stalls <= 0)

    async def _run(self) -> None:
        try:
            if self.is_for_files:
                self.end(_PIN_FIRST if self._room.limits.folder else _NO_FILES)
            elif self._channel.get_command() is not None and not self._is_plain:
                self.end(_NO_COMMAND)
            elif self._channel.get_subsystem() is not None:
                self.end(Parting(ONLY_THE_LAB))
            elif self._channel.get_terminal_type() is None and not self._is_plain:
                self.end(_NO_TERMINAL)
            elif not self._room.has_seat_for(self._known):
                self.end(self._room.limits.no_seat)
            elif student := await self._identify():
                await self._sit(student)
                return
            log.info("%s was turned away: %s", self._name, self._reason.result().why)
        except RosterError as error:
            log.error("%s could not join: %s", self._name, error)
            self._room.roster_trouble = error.cause
            self.end(Parting(f"Your PIN could not be saved: {error.cause}.", "Tell your teacher."))
        except (InputError, LauncherError, OSError) as error:
            log.error("%s could not be given a lab: %s", self._name, error)
            self.end(TELL_TEACHER)
        finally:
            self.end(TELL_TEACHER)
            self._close(self._reason.result())

    async def _identify(self) -> Student | None:
        if self._known and not self._known.needs_pin:
            return self._known
        known = self._known
        own_code = known.first_code if known else ""
        called = known.listing.natural_name if known and known.listing else ""
        prompt = PinPrompt(called or self._name, self._room.code, self._say)
        picked = asyncio.get_running_loop().create_future()

        def feed(keys: str) -> None:
            prompt.feed(keys)
            if prompt.abandoned:
                self.end(_NO_PIN)
            elif prompt.pin and not picked.done():
                picked.set_result(None)

        self._hand_keys_to(feed)
        await asyncio.wait([picked, self._reason], return_when=asyncio.FIRST_COMPLETED)
        if self._reason.done():
            self._say("\n")
            return None
        claim = self._room.roster.claim
        student = await asyncio.to_thread(lambda: claim(self._name, hash_pin(prompt.pin), own_code))
        if student is None:
            self.end(_NAME_LOST)
        return student

    async def _sit(self, student: Student) -> None:
        room, self.student = self._room, student
        if not room.has_seat_for(student):
            self.end(room.limits.no_seat)
            return
        self._on_keys = self._keep_keys
        earlier, room.seats[student.id] = room.seats.get(student.id), self
        self._on_seated()
        try:
            if earlier:
                earlier.end(_MOVED)
                await earlier.ended()
            log.info("%s joined", student.name)
            if not self._reason.done():
                await self._host_lab()
                with suppress(RosterError):
                    await asyncio.to_thread(room.roster.relabel, student.id)
            reason = self._reason.result()
            why = "" if reason == _GOODBYE else f": {reason.why.removesuffix('.')}"
            if reason != CLASS_ENDED:
                log.info("%s left%s", student.name, why)
        finally:
            if room.seats.get(student.id) is self:
                del room.seats[student.id]

    async def _host_lab(self) -> None:
        room = self._room
        lab = PtyLab(room.launcher, self._channel, self._write)
        look = look_of(self._channel.get_terminal_type() or "", self._sent_variables())
        listener = None
        try:
            await lab.start(self._window()[0])
            held = room.backlog.held.get(self.student.id)
            lab.link.send(
                store=str(room.roster.store_of(self.student)),
                class_folder=str(room.roster.folder),
                student=self.student.id,
                unsaved=held and held.unsaved,
                folder=room.limits.folder and asdict(room.folder_of(self.student)),
                look=asdict(look),
                plain=self._is_plain,
                has_terminal=self._channel.get_terminal_type() is not None,
                limits=asdict(room.limits),
            )
            self._lab, self._had_lab = lab, True
            self._stall(0)
            lab.resize(*self._window())
            self._hand_keys_to(lambda keys: lab.type(keys.encode()))
            listener = asyncio.create_task(self._listen(lab))
            await self._until_over(lab)
        finally:
            await lab.stop(listener)
            self._lab = None
        if self._reason.result() != _GOODBYE and not self._is_plain:
            self._say(RESTORE_TERMINAL)
        if lab.complaints or self._reason.result() == _CRASHED:
            status = lab.status.result() if lab.status.done() else "unknown"
            said = lab.complaints.decode(errors="replace")
            log.error("%s's lab ended with status %s\n%s", self.student.name, status, said)

    async def _until_over(self, lab: PtyLab) -> None:
        limits = self._room.limits
        while not self._reason.done():
            patience = self._last_key + limits.idle_time - time.monotonic()
            if lab.status.done():
                reasons = {
                    os.EX_OK: _GOODBYE,
                    os.EX_OSERR: TELL_TEACHER,
                    OUT_OF_MEMORY: limits.out_of_memory,
                    -signal.SIGXCPU: limits.out_of_computing_time,
                }
                self.end(reasons.get(lab.status.result(), _CRASHED))
            elif patience <= 0:
                self.end(limits.idle)
            else:
                either: list[asyncio.Future[Any]] = [self._reason, lab.status]
                await asyncio.wait(either, timeout=patience, return_when=asyncio.FIRST_COMPLETED)

    async def _listen(self, lab: PtyLab) -> None:
        async for message in lab.link.messages():
            if "saving" in message:
                self._room.backlog.note(self.student, **message["saving"])
                self.presence = self.presence.refreshed()
            else:
                self.presence = self.presence.moved(message["step"], message["elsewhere"])
                self._room.pass_on_invitation(self)

    def _sent_variables(self) -> dict[str, str]:
        sent = self._channel.get_environment_bytes()
        return {name.decode("latin-1"): value.decode("latin-1") for name, value in sent.items()}

    def _window(self) -> tuple[tuple[int, int], str]:
        """The size that the lab gets, and a warning if the student's window is larger."""
        limits = self._room.limits
        columns, rows, _, _ = self._channel.get_terminal_size()
        too_large = columns > limits.columns or rows > limits.rows
        return limits.window(columns, rows), limits.window_too_large if too_large else ""

    def _say(self, text: str) -> None:
        self._write(text.replace("\n", "\r\n").encode())

    def _write(self, data: bytes) -> None:
        with suppress(BrokenPipeError):
            self._channel.write(data)

    def _about_work(self, reason: Parting) -> str:
        if not self._had_lab:
            return ""
        held = self._room.backlog.held.get(self.student.id)
        if not (held and held.unsaved):
            return "Your work is saved."
        if reason == CLASS_ENDED:
            return f"Your latest work is NOT saved: {held.trouble}. Ask your teacher about it."
        return (
            f"Your latest work is NOT saved yet: {held.trouble}.\n"
            "The server holds it while the class is open, and saves it as soon as it can.\n"
            "Your teacher has been told."
        )

    def _close(self, reason: Parting) -> None:
        self._on_keys = self._keep_keys
        words = reason.words(self._about_work(reason))
        if self._channel.get_terminal_type() is not None:
            self._say(f"{words}\n")
        else:
            with suppress(BrokenPipeError):
                self._channel.write_stderr(f"{words}\n".encode())
        self._channel.exit(0 if reason in (_GOODBYE, CLASS_ENDED) else 1)
        self._on_closed()
