"""A connection's one channel, which the client's request makes a visit or a file transfer."""

from collections.abc import Callable
from typing import Any

import asyncssh

from predprey_tui.classroom.records.journal import log
from predprey_tui.classroom.records.student import Student
from predprey_tui.classroom.ssh.room import Room
from predprey_tui.classroom.ssh.session import Session
from predprey_tui.classroom.ssh.transfer import FolderServer
from predprey_tui.course.progress.progress import read_history
from predprey_tui.course.progress.transfer import export_text

_SFTP_VERSION = 3  # OpenSSH's.
# asyncssh holds a packet in memory however long it claims to be, so what may be sent is limited.
_MOST_QUOTAS_SENT = 4


class Channel(asyncssh.SSHServerSession[bytes]):
    """asyncssh's own `sftp_factory` would take every channel, the lab's too.

    A transfer that is not allowed goes to the visit, which says why in a sentence.
    """

    def __init__(
        self, room: Room, student: Student | None, visit: Session, on_transfer: Callable[[], None]
    ) -> None:
        self._room, self._student, self._on_transfer = room, student, on_transfer
        self._visit = visit
        self._handler: asyncssh.SSHServerSession[bytes] = visit
        self._may_send = float("inf")
        self._is_cut_off = False

    def connection_made(self, chan: asyncssh.SSHServerChannel[bytes]) -> None:
        self._channel = chan
        self._visit.connection_made(chan)

    def shell_requested(self) -> bool:
        return True

    def exec_requested(self, command: str) -> bool:
        return True

    def subsystem_requested(self, subsystem: str) -> bool:
        return True

    def session_started(self) -> None:
        student, is_offered = self._student, self._visit.is_for_files and self._room.limits.folder
        if is_offered and student and student.has_pin:
            self._handler = self._transfer(student)
            self._handler.connection_made(self._channel)
            self._may_send = _MOST_QUOTAS_SENT * self._room.limits.folder
            self._on_transfer()
            log.info("%s opened their folder", student.name)
        self._handler.session_started()

    def data_received(self, data: bytes, datatype: int | None) -> None:
        self._may_send -= len(data)
        if self._may_send >= 0:
            self._handler.data_received(data, datatype)
        elif not self._is_cut_off:
            self._is_cut_off = True
            self._channel.write_stderr(f"{self._room.limits.too_much_sent}\n".encode())
            self._channel.exit(1)

    def eof_received(self) -> bool:
        self._is_cut_off = True
        return self._handler.eof_received()

    def connection_lost(self, exc: Exception | None) -> None:
        self._is_cut_off = True
        if self._handler is not self._visit:
            self._handler.connection_lost(exc)
        self._visit.connection_lost(exc)

    def terminal_size_changed(self, width: int, height: int, *pixels: int) -> None:
        self._visit.terminal_size_changed(width, height)

    def pause_writing(self) -> None:
        self._handler.pause_writing()

    def resume_writing(self) -> None:
        self._handler.resume_writing()

    def _transfer(self, student: Student) -> asyncssh.SSHServerSession[bytes]:
        folder, store = self._room.folder_of(student), self._room.roster.store_of(student)

        def server(channel: Any) -> FolderServer:
            return FolderServer(
                channel,
                folder,
                lambda: export_text(read_history(store), student.name),
                lambda: self._is_cut_off,
            )

        return asyncssh.SSHServerProcess(lambda _: None, server, _SFTP_VERSION, allow_scp=True)
