"""Plain text as a student in a class has it."""

import os
import termios
import tty
from collections.abc import Callable

from predprey_tui.classroom.processes.link import Message
from predprey_tui.course.format.lesson import Step
from predprey_tui.course.format.library import Course
from predprey_tui.course.progress.progress import Progress
from predprey_tui.course.progress.records import StepKey
from predprey_tui.plain.app import PlainApp
from predprey_tui.plain.console import Console

# Linux's flag for rubbing out a whole character, which Python's termios lacks.
_IUTF8 = 0x4000


class PlainStudent(PlainApp):
    """Without a terminal at the student's end, their own machine echoes and edits each line."""

    return_code = 0

    def __init__(self, course: Course, progress: Progress, has_terminal: bool) -> None:
        source = open(0, encoding="utf-8", errors="replace", closefd=False)  # noqa: SIM115
        sink = open(1, "w", encoding="utf-8", errors="replace", closefd=False)  # noqa: SIM115
        width = os.get_terminal_size(1).columns - 1 if has_terminal else 0
        super().__init__(course, progress, Console(source, sink, width), hosted=True)
        self.has_screen = self.console.is_echoed = has_terminal
        self.whereabouts: tuple[StepKey | None, str] | None = None
        self._invited: Step | None = None
        self._notice = ""

    def run(self, opening: Callable[[PlainApp], object] | None = None) -> None:
        raw, modes = termios.tcgetattr(0), termios.tcgetattr(0)
        if self.has_screen:
            modes[tty.IFLAG] |= termios.ICRNL | _IUTF8
            modes[tty.LFLAG] |= termios.ICANON | termios.ECHO | termios.ECHOE
        else:
            modes[tty.OFLAG] &= ~termios.OPOST
        termios.tcsetattr(0, termios.TCSANOW, modes)
        try:
            super().run(opening)
        finally:
            termios.tcsetattr(0, termios.TCSADRAIN, raw)

    def step_opened(self, step: Step) -> None:
        self.whereabouts = step.key, ""

    def tell(self, news: Message) -> None:
        """From another thread. It is said before the next prompt."""
        key = (news.get("invitation") or {}).get("step")
        if key and (step := self.course.step(StepKey(*key))):
            self._invited = step
            self._notice = f"Your teacher invites you to {step.title}. Type invitation to go."

    def news(self) -> str:
        notice, self._notice = self._notice, ""
        return f"{super().news()} {notice}".strip()

    def leads_elsewhere(self, word: str) -> bool:
        if word == "invitation" and self._invited:
            self.open_step(self._invited)
            return True
        return super().leads_elsewhere(word)
