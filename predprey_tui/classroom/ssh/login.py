"""One SSH connection: its password, and the refusal of all but one channel."""

import asyncio
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NoReturn

import asyncssh

from predprey_tui.classroom.limits import Parting
from predprey_tui.classroom.records import credentials
from predprey_tui.classroom.records.journal import log
from predprey_tui.classroom.records.roster import RosterError
from predprey_tui.classroom.records.student import Student
from predprey_tui.classroom.ssh.channel import Channel
from predprey_tui.classroom.ssh.room import Room
from predprey_tui.classroom.ssh.session import ONLY_THE_LAB, TELL_TEACHER, Session

_MOST_TRIES = 6
_TIME_TO_READ_LAST_WORDS = 5.0
_GREETING = "predprey: the password is the class code the first time, and then your PIN."
_LISTED_GREETING = "On the class list? Then use your own code in place of the class code."
_OWN_CODE = "This name is on the class list, so it needs its own code. Your teacher has it."
_NOT_LISTED = (
    "The class code cannot open this name. Press Ctrl+C, and connect with the login\n"
    "or e-mail address that is on the class list. Your teacher can tell you which."
)
_NAME_TAKEN = (
    "That name is taken. If it is yours, type your PIN (your teacher can reset it).\n"
    "If not, press Ctrl+C and connect with another name."
)


class Login(asyncssh.SSHServer):
    def __init__(self, room: Room) -> None:
        self._room = room
        self._name = ""
        self._student: Student | None = None
        self._session: Session | None = None
        self._tries = 0
        self.waiting = True

    def connection_made(self, conn: asyncssh.SSHServerConnection) -> None:
        self._connection = conn
        self.address = str((conn.get_extra_info("peername") or ["?"])[0])
        self._allow(self._room.limits.login_time)
        self._room.arrive(self)

    def connection_lost(self, exc: Exception | None) -> None:
        self._stop_waiting()
        self._room.connections.remove(self)

    def turn_away(self, reason: Parting) -> None:
        self._stop_waiting()
        if not (self._session and self._session.end(reason)):
            self._connection.disconnect(asyncssh.DISC_BY_APPLICATION, reason.words())

    def hang_up(self) -> None:
        self._connection.abort()

    def begin_auth(self, username: str) -> bool:
        if problem := _problem_with(username):
            self._say(problem)
            self.turn_away(Parting("That name cannot be used."))
        else:
            self._say(_GREETING + f"\n{_LISTED_GREETING}" * self._room.has_list)
        return True

    def password_auth_supported(self) -> bool:
        return True

    async def validate_password(self, username: str, password: str) -> bool:
        self._tries += 1
        if self._tries > _MOST_TRIES or _problem_with(username):
            self.turn_away(Parting("Too many wrong passwords.", "Your teacher can reset your PIN."))
            return False
        room = self._room
        student: Student | None = None
        is_code, why_not = credentials.is_code(password, room.code), _NAME_TAKEN

        async def is_right() -> bool:
            nonlocal student, why_not
            student = await asyncio.to_thread(room.roster.find, username)
            if student and student.first_code:
                why_not = _OWN_CODE
                return credentials.is_code(password, student.first_code)
            if student is None and await self._is_barred(username):
                why_not = _NOT_LISTED
                await room.guesses.at_code(self.address, is_code)
                return False
            if student is None or student.needs_pin:
                return await room.guesses.at_code(self.address, is_code)
            return await asyncio.to_thread(credentials.is_pin, password, student.pin_hash)

        try:
            with self._clock_stopped():
                name = credentials.name_key(username)
                right = await room.guesses.at_name(name, is_right, self.address)
        except RosterError as error:
            log.error("%s", error)
            room.roster_trouble = error.cause
            self.turn_away(TELL_TEACHER)
            return False
        if right:
            self._name, self._student = username, student
            return True
        log.info("wrong password for %s from %s", username, self.address)
        if is_code:
            self._say(why_not)
        return False

    async def _is_barred(self, name: str) -> bool:
        return credentials.is_address(name) or await asyncio.to_thread(self._room.roster.bars, name)

    def session_requested(self) -> Channel:
        if self._session:
            self._refuse()
        session = self._session = Session(
            self._room, self._name, self._student, self._stop_waiting, self._hang_up_soon
        )
        channel = Channel(self._room, self._student, session, self._allow_transfer)
        # asyncssh heeds only the window that the client grants, not a full socket.
        self._connection.pause_writing = session.pause_writing  # type: ignore[method-assign]
        self._connection.resume_writing = session.resume_writing  # type: ignore[method-assign]
        return channel

    def connection_requested(self, *_: object) -> NoReturn:
        self._refuse()

    def unix_connection_requested(self, dest_path: str) -> NoReturn:
        self._refuse()

    # Listening ports and tunnels are refused by SSHServer itself; agent and X11, by listen().

    def _refuse(self) -> NoReturn:
        raise asyncssh.ChannelOpenError(asyncssh.OPEN_ADMINISTRATIVELY_PROHIBITED, ONLY_THE_LAB)

    def _say(self, text: str) -> None:
        self._connection.send_auth_banner(f"{text}\n")

    def _allow_transfer(self) -> None:
        self._timer.cancel()
        self._allow(self._room.limits.transfer_time, self._room.limits.transfer_too_slow)

    def _allow(self, seconds: float, too_slow: Parting | None = None) -> None:
        too_slow = too_slow or self._room.limits.login_too_slow
        self._timer = asyncio.get_running_loop().call_later(seconds, self.turn_away, too_slow)

    @contextmanager
    def _clock_stopped(self) -> Iterator[None]:
        """A wait that others' wrong passwords cause must not use up the time to join."""
        left = self._timer.when() - asyncio.get_running_loop().time()
        self._timer.cancel()
        try:
            yield
        finally:
            self._timer.cancel()
            if self.waiting:
                self._allow(left)

    def _stop_waiting(self) -> None:
        self._timer.cancel()
        self.waiting = False

    def _hang_up_soon(self) -> None:
        """A client hangs up by itself once its session is over, unless it has stalled."""
        asyncio.get_running_loop().call_later(_TIME_TO_READ_LAST_WORDS, self.hang_up)


def _problem_with(name: str) -> str:
    return "" if credentials.is_address(name) else credentials.name_problem(name)
