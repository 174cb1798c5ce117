"""Who is in the class just now, and what they all share. It lives in the server's process."""

import asyncio
import time
from collections import Counter
from dataclasses import dataclass, field
from typing import Protocol

from predprey_tui.classroom.limits import Limits, Parting
from predprey_tui.classroom.processes.launcher import Launcher
from predprey_tui.classroom.processes.link import Message
from predprey_tui.classroom.records.backlog import Backlog
from predprey_tui.classroom.records.journal import log
from predprey_tui.classroom.records.overview import Presence
from predprey_tui.classroom.records.roster import Roster
from predprey_tui.classroom.records.student import Student
from predprey_tui.classroom.ssh.guesses import GuessThrottle
from predprey_tui.course.format.library import Sources
from predprey_tui.support.student_folder import StudentFolder

CLASS_ENDED = Parting("Your teacher has ended the class.")
_INVITATION_LASTS = 300.0


class Connection(Protocol):
    address: str
    waiting: bool
    """Whether it has yet to be given a seat."""

    def turn_away(self, reason: Parting) -> None: ...
    def hang_up(self) -> None: ...


class Seated(Protocol):
    student: Student
    presence: Presence

    def end(self, reason: Parting) -> bool: ...
    def invite(self, invitation: Message) -> None: ...
    async def ended(self) -> None: ...


@dataclass
class _Invited:
    invitation: Message
    until: float
    students: set[int] = field(default_factory=set)


class Room:
    def __init__(self, roster: Roster, code: str, sources: Sources, limits: Limits) -> None:
        self.roster, self.code, self.limits = roster, code, limits
        self.sources, self.caches = sources, roster.folder / "cache"
        self.launcher = Launcher(sources, self.caches)
        self.edition = 0
        """How often the lessons have been edited."""
        self.lessons_trouble = ""
        """The fault that keeps their latest edit from being served."""
        self._retiring: set[asyncio.Task[None]] = set()
        self.address = ("", 0)
        self.guesses = GuessThrottle()
        self.backlog = Backlog(roster)
        self.roster_trouble = ""
        """Why the roster last failed a student, until it works again."""
        self.has_list = False
        """Whether any student has a code of their own to join with."""
        self.notices: list[str] = []
        """What the teacher should read once."""
        self.connections: list[Connection] = []
        self.seats: dict[int, Seated] = {}
        self._invited = _Invited({}, 0.0)

    def arrive(self, connection: Connection) -> None:
        """When too many wait, the oldest from the busiest address goes, never the newcomer."""
        self.connections.append(connection)
        waiting = [other for other in self.connections if other.waiting]
        if len(waiting) > self.limits.arrivals:
            crowds = Counter(other.address for other in waiting)
            oldest = max(waiting, key=lambda other: crowds[other.address])
            oldest.turn_away(self.limits.too_many_arrivals)

    def has_seat_for(self, student: Student | None) -> bool:
        seated = student is not None and student.id in self.seats
        return seated or len(self.seats) < self.limits.seats

    def folder_of(self, student: Student) -> StudentFolder:
        """By number, as their store is."""
        host, port = self.address
        remote = f"{student.name}@{f'[{host}]' if ':' in host else host}"
        path = self.roster.folder / "files" / str(student.id)
        return StudentFolder(str(path), self.limits.folder, remote, port)

    def serve_from(self, launcher: Launcher) -> Launcher:
        """Gives the one that it replaces."""
        earlier, self.launcher = self.launcher, launcher
        self.edition, self.lessons_trouble = self.edition + 1, ""
        return earlier

    def retire(self, launcher: Launcher) -> None:
        self._retiring.add(task := asyncio.create_task(launcher.close_when_idle()))
        task.add_done_callback(self._retiring.discard)

    async def close_launchers(self) -> None:
        await asyncio.sleep(0)  # A task that has not begun would not tidy up.
        for task in self._retiring:
            task.cancel()
        await asyncio.gather(self.launcher.close(), *self._retiring, return_exceptions=True)

    def presences(self) -> dict[int, Presence]:
        return {number: seated.presence for number, seated in self.seats.items()}

    def tell(self, notice: str) -> None:
        if notice not in self.notices:
            self.notices.append(notice)
            log.warning("%s", notice)

    def warning(self) -> str:
        """What is wrong just now, or "". It names no student, since the screen may be projected."""
        if held := list(self.backlog.held.values()):
            whose = f"{len(held)} student{'s' * (len(held) > 1)}"
            causes = "; ".join(sorted({each.trouble for each in held}))
            return (
                f"NOT saving the work of {whose}: {causes}."
                " It is held until it can be saved, so keep the class open."
            )
        if self.roster_trouble:
            return f"The class list is NOT working: {self.roster_trouble}."
        trouble = self.lessons_trouble
        return trouble and f"Your edit is NOT served; the last good lessons are. {trouble}"

    def invite(self, invitation: Message) -> None:
        self._invited = _Invited(invitation, time.monotonic() + _INVITATION_LASTS)
        log.info("%d invited to %s", len(self.seats), invitation["title"])
        for seated in self.seats.values():
            self.pass_on_invitation(seated)

    def pass_on_invitation(self, seated: Seated) -> None:
        """Once to each student, and also to one who comes a little late."""
        invited = self._invited
        here = seated.presence.arrived and time.monotonic() < invited.until
        if here and seated.student.id not in invited.students:
            invited.students.add(seated.student.id)
            seated.invite(invited.invitation)
