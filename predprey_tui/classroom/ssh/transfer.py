"""A student's folder over SFTP and SCP.

Every call that asyncssh would pass to the disk is answered here by name alone. An upload is held
in memory until it is whole, so that a dropped line never costs the file that it would replace.
"""

import io
import posixpath
import stat
import time
from collections.abc import AsyncIterator, Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any, NoReturn

import asyncssh
from asyncssh import SFTPAttrs, SFTPName

from predprey_tui.support.errors import InputError
from predprey_tui.support.student_folder import PROGRESS_FILE, Absent, StudentFolder

_MOST_OPEN_FILES = 4
_A_FILE = stat.S_IFREG | 0o644


class _OpenFile(io.BytesIO):
    def __init__(self, name: str, data: bytes, is_upload: bool) -> None:
        super().__init__(data)
        self.name, self.is_upload = name, is_upload
        self.refusal: asyncssh.SFTPError | None = None

    @property
    def size(self) -> int:
        return self.seek(0, io.SEEK_END)


class FolderServer(asyncssh.SFTPServer):
    """`is_cut_off` tells a file that the client closes from one that it leaves behind."""

    def __init__(
        self,
        channel: asyncssh.SSHServerChannel[bytes],
        folder: StudentFolder,
        progress: Callable[[], str],
        is_cut_off: Callable[[], bool],
    ) -> None:
        super().__init__(channel)
        self._folder, self._progress, self._is_cut_off = folder, progress, is_cut_off
        self._open_files: list[_OpenFile] = []

    def map_path(self, path: bytes) -> NoReturn:
        """So a call that a later asyncssh adds cannot reach the disk either."""
        _refuse()

    def realpath(self, path: bytes) -> bytes:
        return f"/{_name(path)}".encode()

    def stat(self, path: bytes) -> SFTPAttrs:
        name = _name(path)
        if not name:
            return _attributes(stat.S_IFDIR | 0o755, 0, time.time())
        for file in self._open_files:
            if file.name == name:
                return self.fstat(file)
        with _explained():
            if name == PROGRESS_FILE:
                return _attributes(_A_FILE, len(self._content(name)), time.time())
            found = self._folder.status(name)
        return _attributes(_A_FILE, found.st_size, found.st_mtime)

    lstat = stat

    def fstat(self, file_obj: Any) -> SFTPAttrs:
        return _attributes(_A_FILE, file_obj.size, time.time())

    async def scandir(self, path: bytes) -> AsyncIterator[SFTPName]:
        if _name(path):
            raise asyncssh.SFTPNoSuchFile("Your folder has no folders in it.")
        with _explained():
            names = [PROGRESS_FILE, *self._folder.sizes()]
        for name in map(str.encode, names):
            with suppress(asyncssh.SFTPError):
                yield SFTPName(name, attrs=self.stat(name))

    def open(self, path: bytes, pflags: int, attrs: SFTPAttrs) -> _OpenFile:
        name, is_upload = _name(path), bool(pflags & asyncssh.FXF_WRITE)
        if len(self._open_files) >= _MOST_OPEN_FILES:
            raise asyncssh.SFTPFailure("Too many files are open at once.")
        with _explained():
            is_new = is_upload and name not in self._folder.sizes()
            if is_upload:
                self._folder.check_room(name, 0)
            if pflags & asyncssh.FXF_EXCL and not is_new:
                raise InputError(f"{name} exists.")
            data = b"" if is_new or pflags & asyncssh.FXF_TRUNC else self._content(name)
        self._open_files.append(_OpenFile(name, data, is_upload))
        return self._open_files[-1]

    def read(self, file_obj: Any, offset: int, size: int) -> bytes:
        file_obj.seek(min(offset, file_obj.size))
        return bytes(file_obj.read(min(size, self._folder.quota)))

    def write(self, file_obj: Any, offset: int, data: bytes) -> int:
        if not file_obj.is_upload:
            raise asyncssh.SFTPPermissionDenied("The file is open for reading.")
        try:
            with _explained():
                self._folder.check_room(file_obj.name, offset + len(data))
        except asyncssh.SFTPError as refusal:
            file_obj.refusal = refusal
            raise
        file_obj.seek(offset)
        return int(file_obj.write(data))

    def fsetstat(self, file_obj: Any, attrs: SFTPAttrs) -> None:
        """scp writes over a file, and then cuts it to length. Modes and times are not kept."""
        if attrs.size is not None and file_obj.is_upload:
            file_obj.truncate(min(attrs.size, file_obj.size))

    def setstat(self, path: bytes, attrs: SFTPAttrs) -> None:
        self.stat(path)

    def fsync(self, file_obj: Any) -> None:
        """Closing it does that."""

    def close(self, file_obj: Any) -> None:
        self._open_files.remove(file_obj)
        if file_obj.is_upload and not self._is_cut_off():
            try:
                if file_obj.refusal:
                    raise file_obj.refusal
                with _explained():
                    self._folder.save(file_obj.name, file_obj.getvalue(), overwrite=True)
            except asyncssh.SFTPError as refusal:
                # OpenSSH shows only "Failure" of the reply itself.
                self.channel.write_stderr(f"{refusal.reason}\n".encode())
                raise

    def exit(self) -> None:
        """scp takes a channel that closes with no status for a failure."""
        if self.channel.get_subsystem():
            self.channel.exit(0)

    def remove(self, path: bytes) -> None:
        with _explained():
            self._folder.remove(_name(path))

    def rename(self, oldpath: bytes, newpath: bytes) -> None:
        with _explained():
            self._folder.rename(_name(oldpath), _name(newpath))

    posix_rename = rename

    def symlink(self, oldpath: bytes, newpath: bytes) -> NoReturn:
        _refuse()

    link = symlink

    def fstatvfs(self, file_obj: Any) -> NoReturn:
        _refuse()

    def _content(self, name: str) -> bytes:
        return self._progress().encode() if name == PROGRESS_FILE else self._folder.read(name)


def _name(path: bytes) -> str:
    """What the client calls ~, or anything above it, is the folder itself, whose name is ""."""
    text = path.decode(errors="surrogateescape")
    text = text[1:] if text.partition("/")[0] == "~" else text
    name = posixpath.normpath(f"/{text}").lstrip("/")
    if "/" in name or not name.isprintable():
        raise asyncssh.SFTPNoSuchFile("No such file in your folder, which has no folders in it.")
    return name


def _attributes(mode: int, size: int, changed: float) -> SFTPAttrs:
    kind = (
        asyncssh.FILEXFER_TYPE_DIRECTORY if stat.S_ISDIR(mode) else asyncssh.FILEXFER_TYPE_REGULAR
    )
    return SFTPAttrs(kind, size, permissions=mode, atime=int(changed), mtime=int(changed))


def _refuse() -> NoReturn:
    raise asyncssh.SFTPPermissionDenied("Your folder holds plain files only.")


@contextmanager
def _explained() -> Iterator[None]:
    try:
        yield
    except Absent as error:
        raise asyncssh.SFTPNoSuchFile(str(error)) from None
    except InputError as error:
        raise asyncssh.SFTPFailure(str(error)) from None
