"""Lines out and lines in. Nothing that was written is ever changed."""

import textwrap
from collections.abc import Callable, Sequence
from typing import TextIO

from predprey_tui.course.format import prose
from predprey_tui.expressions.parser import MOST_CHARACTERS
from predprey_tui.plain.speech import spoken
from predprey_tui.support.text import plain

Choice = tuple[str, Callable[[], object]]
_LONGEST_LINE = 4 * MOST_CHARACTERS


class Leave(Exception):
    """The student has typed quit, or the input has ended."""


class Console:
    """With no `width`, a paragraph is one line. `news` is asked before each prompt."""

    def __init__(self, source: TextIO, sink: TextIO, width: int = 0) -> None:
        self._source, self._sink, self._width = source, sink, width
        self.is_echoed = source.isatty()
        """Whether what is typed ends its own line in the output."""
        self.news: Callable[[], str] = str

    def write(self, text: str = "") -> None:
        """As it stands: for what is to be typed, and for names."""
        text = plain(text)
        rows = textwrap.wrap(text, self._width, break_on_hyphens=False) if self._width else []
        print("\n".join(rows) or text, file=self._sink, flush=True)

    def say(self, text: str) -> None:
        if text:
            self.write(spoken(text))

    def prose(self, text: str) -> None:
        for block in prose.blocks(text):
            self.say(block.prefix * block.prefix[:1].isdecimal() + block.text)

    def ask(self, prompt: str) -> str:
        if news := self.news():
            self.write(news)
        print(f"{spoken(prompt)}: ", end="", file=self._sink, flush=True)
        line = self._source.readline(_LONGEST_LINE)
        if not (line and self.is_echoed):
            self.write()
        if not line or line.strip().casefold() in ("quit", "exit"):
            raise Leave
        return plain(line.strip())

    def confirm(self, question: str) -> bool:
        return self.ask(f"{question} Type yes or no").casefold() in ("y", "yes")

    def numbered(self, texts: Sequence[str]) -> None:
        for number, text in enumerate(texts, 1):
            self.say(f"{number}. {''.join(phrase.text for phrase in prose.spans(text))}")

    def menu(self, heading: str, choices: Sequence[Choice], summary: str = "") -> bool:
        """Whether one was chosen."""
        self.write()
        self.say(heading)
        if summary:
            self.write(summary)
        self.numbered([label for label, _ in choices])
        while (line := self.ask("Number, or back").casefold()) != "back":
            if (index := picked(line, len(choices))) is not None:
                choices[index][1]()
                return True
            self.write(f"Type a number from 1 to {len(choices)}, or back, or quit.")
        return False


def picked(line: str, count: int) -> int | None:
    numbers = [str(number) for number in range(1, count + 1)]
    return numbers.index(line.rstrip(".")) if line.rstrip(".") in numbers else None
