"""The working as plain data: sections of prose, formulas and tables."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum, auto
from itertools import chain, zip_longest

from predprey_tui.expressions import Node
from predprey_tui.support.errors import unknown

STAR = "*"
"""Ends the name of a state's value at an equilibrium."""
BRACKETS = ""
"""A function with no name prints as a pair of brackets."""


class Topic(StrEnum):
    """In the order in which they are worked."""

    MODEL = auto()
    NULLCLINES = auto()
    EQUILIBRIA = auto()
    JACOBIAN = auto()
    STABILITY = auto()
    INVASION = auto()
    CYCLING = auto()


def topics_named(words: Sequence[str]) -> list[Topic]:
    """As a user types them. None at all means every one."""
    known = [topic.value for topic in Topic]
    for word in words:
        if word not in known:
            raise unknown("topic", word, known)
    return [Topic(word) for word in words or known]


Phrase = tuple[str | Node, ...]
"""Words, with formulas among them."""


@dataclass(frozen=True)
class Prose:
    phrase: Phrase


@dataclass(frozen=True)
class Heading:
    phrase: Phrase


@dataclass(frozen=True)
class Matrix:
    rows: tuple[tuple[Node, ...], ...]


@dataclass(frozen=True)
class Chain:
    """A displayed line such as a = b ≈ c: the first member, then each relation and member."""

    first: Node
    links: tuple[tuple[str, Node | Matrix], ...]


@dataclass(frozen=True)
class Table:
    headings: tuple[str, ...]
    rows: tuple[tuple[Phrase, ...], ...]


Block = Prose | Heading | Chain | Table


@dataclass(frozen=True)
class Section:
    topic: Topic
    title: str
    blocks: tuple[Block, ...]


def phrase(template: str, *parts: str | Node | Phrase) -> Phrase:
    """Each {} takes a part. Users' text goes in as a part, never as the template."""
    spread = (part if isinstance(part, tuple) else (part,) for part in parts)
    pairs = zip_longest(((words,) for words in template.split("{}")), spread, fillvalue=())
    return tuple(part for part in chain.from_iterable(chain(*pairs)) if part != "")


def prose(template: str, *parts: str | Node | Phrase) -> Prose:
    return Prose(phrase(template, *parts))


def listed(items: Sequence[str | Node | Phrase], last: str = " and ") -> Phrase:
    """a, b and c."""
    return phrase(last.join(filter(None, (", ".join(["{}"] * (len(items) - 1)), "{}"))), *items)
