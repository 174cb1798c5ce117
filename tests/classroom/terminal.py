"""A program on a pseudo-terminal, and as much of a terminal as it takes to read its screen."""

import codecs
import os
import re
import signal
import subprocess
import termios
import threading
import time
from contextlib import suppress

PATIENCE = 120

_TOKEN = re.compile(r"\x1b\[([0-?]*)[ -/]*([@-~])|\x1b\][^\x07]*\x07|([\r\n\b])|([^\x00-\x1f]+)")
_STYLE = re.compile(r"\x1b\[[0-9;]*m")
_UNFINISHED = re.compile(r"\x1b(\[[0-?]*[ -/]*|\][^\x07]*)?\Z")
_BRAILLE = re.compile("[\u2801-\u28ff]")
# Opening a terminal in a new session makes it the controlling one, where ssh asks for passwords.
_ON_TERMINAL = 'exec "$@" <>"$0" >&0 2>&0'


def until(condition, explain=lambda: ""):
    """Waits for something true, and returns it."""
    deadline = time.monotonic() + PATIENCE
    while not (found := condition()):
        assert time.monotonic() < deadline, f"waited in vain\n{explain()}"
        time.sleep(0.02)
    return found


class Screen:
    """Every character is one cell wide, and lines neither wrap nor scroll away."""

    def __init__(self):
        self.lines = self._main = {}
        self._x = self._y = 0
        self._decoder = codecs.getincrementaldecoder("utf-8")("replace")
        self._unfinished = ""

    def __str__(self):
        return "\n".join(self.lines.get(y, "") for y in range(max(self.lines, default=-1) + 1))

    @property
    def is_full_screen(self):
        return self.lines is not self._main

    @property
    def curves(self):
        """The braille dots of the plots, with their places."""
        lines = sorted(self.lines.items())
        return [(y, dot.start(), dot[0]) for y, line in lines for dot in _BRAILLE.finditer(line)]

    def feed(self, data):
        text = self._unfinished + self._decoder.decode(data)
        cut = found.start() if (found := _UNFINISHED.search(text)) else len(text)
        text, self._unfinished = _STYLE.sub("", text[:cut]), text[cut:]
        for numbers, command, control, printed in _TOKEN.findall(text):
            if printed:
                line = self.lines.get(self._y, "").ljust(self._x)
                self.lines[self._y] = line[: self._x] + printed + line[self._x + len(printed) :]
                self._x += len(printed)
            elif control:
                self._x = {"\r": 0, "\b": max(self._x - 1, 0)}.get(control, self._x)
                self._y += control == "\n"
            elif command == "H":
                self._y, self._x = (int(each) - 1 for each in (numbers or "1;1").split(";"))
            elif (numbers, command) == ("?1049", "h"):
                self.lines = {}
            elif (numbers, command) == ("?1049", "l"):
                self.lines, self._x = self._main, 0
                self._y = max(self._main, default=-1) + 1


class Terminal:
    def __init__(self, command, environment, size=(80, 24), folder=None):
        self._outside, inside = os.openpty()
        termios.tcsetwinsize(inside, size[::-1])
        self.process = subprocess.Popen(
            ["sh", "-c", _ON_TERMINAL, os.ttyname(inside), *map(str, command)],
            stdin=inside,
            env={"TERM": "xterm-256color", "LANG": "C.UTF-8"} | environment,
            cwd=folder,
            start_new_session=True,
        )
        os.close(inside)
        self.received = []
        """Each piece of output, with the time at which it came."""
        self._screen, self._shown = Screen(), 0
        self._reader = threading.Thread(target=self._read, daemon=True)
        self._reader.start()

    @property
    def screen(self):
        while self._shown < len(self.received):
            self._screen.feed(self.received[self._shown][1])
            self._shown += 1
        return self._screen

    @property
    def text(self):
        """The screen's words, whatever the spacing."""
        return " ".join(str(self.screen).split())

    @property
    def everything(self):
        """All that was ever sent, with its escape codes."""
        return b"".join(data for _, data in self.received).decode(errors="replace")

    def type(self, keys):
        os.write(self._outside, keys.encode() if isinstance(keys, str) else keys)

    def until(self, condition):
        def met():
            is_over = not self._reader.is_alive()
            found = condition()
            assert found or not is_over, f"the program has ended\n{self.screen}"
            return found

        return until(met, lambda: self.screen)

    def sees(self, text):
        self.until(lambda: text in self.text)

    def press(self, keys, then):
        self.type(keys)
        self.sees(then)

    def choose(self, label):
        """In the menu that is open, from where it starts downwards."""

        def rows_to_go():
            """None while the menu is half drawn."""
            lines = str(self.screen).splitlines()
            for row, line in enumerate(lines):
                if found := re.search(f"│ [ ▸] {re.escape(label)}", line):
                    marked = [i for i, x in enumerate(lines) if x.startswith("│ ▸", found.start())]
                    return [row - marked[0]] if len(marked) == 1 else None
            return None

        while (before := self.until(rows_to_go)) != [0]:
            self.type("\x1b[B")
            self.until(lambda before=before: rows_to_go() not in (None, before))
        self.type("\r")

    def leave(self, keys, text):
        """Presses keys that close whatever shows this text."""
        self.type(keys)
        self.until(lambda: text not in self.text)

    def resize(self, columns, rows):
        self.screen.lines.clear()
        termios.tcsetwinsize(self._outside, (rows, columns))

    def ends(self):
        """Its exit status, once all its output has been read."""
        until(lambda: not self._reader.is_alive(), lambda: self.screen)
        return self.process.wait(PATIENCE)

    def close(self):
        if self.process.poll() is None:
            self.process.send_signal(signal.SIGKILL)
        self.process.wait()

    def _read(self):
        with suppress(OSError):
            while data := os.read(self._outside, 1 << 16):
                self.received.append((time.monotonic(), data))
        self.process.wait()
        os.close(self._outside)
