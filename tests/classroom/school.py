"""A real `predprey serve` on loopback, and students who join it with the real OpenSSH client."""

import os
import re
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

from predprey_tui.classroom.records.roster import Roster
from predprey_tui.course.progress.progress import Progress, read_history
from tests.classroom.terminal import PATIENCE, Terminal, until

CODE, PIN = "lynx-42", "quince"
POND = Path(__file__).parents[1] / "ui" / "pond"
ENTER, DOWN, RIGHT, LEFT = "\r", "\x1b[B", "\x1b[C", "\x1b[D"
CTRL_C, CTRL_O, CTRL_T = "\x03", "\x0f", "\x14"
# Said in full, as kitty says it: a bare escape waits to see whether it starts a longer key.
ESCAPE = "\x1b[27u"

PREDPREY = [sys.executable, "-c", "from predprey_tui.cli.main import main; exit(main())"]


class Classroom:
    """The students' side of a class. Everything that is written is in `folder`."""

    port: int

    def __init__(self, folder):
        self.folder, self.home, self.work = folder, folder / "home", folder / "work"
        self.roster = Roster(self.home / "class")
        self.terminals = []
        self.work.mkdir(parents=True, exist_ok=True)
        self.environment = {
            "PATH": os.environ["PATH"],
            "HOME": str(self.work),
            "PREDPREY_HOME": str(self.home),
        }

    def empty(self):
        while self.terminals:
            self.terminals.pop().close()

    def client(self, program="ssh"):
        """With none of this machine's settings, keys or known hosts."""
        options = {
            "Port": self.port,
            "UserKnownHostsFile": self.folder / "known_hosts",
            "GlobalKnownHostsFile": "/dev/null",
            "StrictHostKeyChecking": "accept-new",
            "HostKeyAlias": "class",
            "IdentityAgent": "none",
            "PubkeyAuthentication": "no",
        }
        return [program, "-F", "/dev/null", *(f"-o{x}={value}" for x, value in options.items())]

    def run(self, command, size=(80, 24), **variables):
        self.terminals.append(Terminal(command, self.environment | variables, size, self.work))
        return self.terminals[-1]

    def dial(self, name, *options, command=(), **more):
        return self.run([*self.client(), *options, "-l", name, "127.0.0.1", *command], **more)

    def log_in(self, name, password, *options, **more):
        student = self.dial(name, *options, **more)
        student.sees("password:")
        student.type(password + ENTER)
        return student

    def enrol(self, name, opening="tour of the keys", **more):
        """A first visit."""
        student = self.log_in(name, CODE, **more)
        student.sees("New PIN:")
        student.press(f"{PIN}{ENTER}{PIN}{ENTER}", opening)
        return student

    def at_step(self, name, key, **more):
        self.expect(name, key)
        return self.enrol(name, "? help", **more)

    def expect(self, name, key):
        """Makes this student's first visit open at a step."""
        self.roster.enrol(name)
        progress = Progress(self.roster.store_of(self.roster.reset_pin(name)))
        progress.save_place(key)
        progress.close()

    def history(self, name):
        return read_history(self.roster.store_of(self.roster.find(name)))


class School(Classroom):
    """With the server as a teacher starts it: on a terminal of a given size, or with none."""

    def __init__(self, folder, code=CODE, lessons=POND, on_terminal=None, flags=()):
        super().__init__(folder)
        command = [*PREDPREY, "serve", "--port", "0", *(["--code", code] if code else [])]
        command += [*(["--lessons", str(lessons)] if lessons else []), *map(str, flags)]
        if on_terminal:
            self.teacher = Terminal(command, self.environment, on_terminal, self.work)
            self.process = self.teacher.process
        else:
            self.teacher = None
            with (folder / "printed").open("wb") as printed:
                self.process = subprocess.Popen(
                    command,
                    stdin=subprocess.DEVNULL,
                    stdout=printed,
                    stderr=subprocess.STDOUT,
                    env=self.environment,
                    cwd=self.work,
                    start_new_session=True,
                )

    def __enter__(self):
        try:
            self.prints("Fingerprint")
        except BaseException:
            self.__exit__()
            raise
        self.port = int(re.search(r"ssh -p (\d+) NAME@127\.0\.0\.1", self.printed)[1])
        return self

    def __exit__(self, *_):
        self.empty()
        self.process.terminate()
        try:
            self.process.wait(PATIENCE)
        finally:
            self.process.kill()

    @property
    def printed(self):
        return self.teacher.everything if self.teacher else (self.folder / "printed").read_text()

    def prints(self, text):
        until(lambda: text in self.printed or self.process.poll() is not None, lambda: self.printed)
        assert text in self.printed, self.printed

    def processes(self):
        """The server's descendants, by generation."""
        parents = {}
        for path in Path("/proc").glob("[0-9]*/stat"):
            with suppress(OSError):
                parents[int(path.parent.name)] = int(path.read_text().rpartition(")")[2].split()[1])
        generations = [{self.process.pid}]
        while children := {each for each, parent in parents.items() if parent in generations[-1]}:
            generations.append(children)
        return generations[1:]

    def descendants(self):
        return set().union(*self.processes())

    def labs(self):
        return set().union(*self.processes()[1:])

    def with_lab(self, join):
        """The student whom `join` seats, and the id of their lab's process."""
        before = self.labs()
        student = join()
        (lab,) = self.labs() - before
        return student, lab


def is_alive(process):
    with suppress(OSError):
        return Path(f"/proc/{process}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    return False
