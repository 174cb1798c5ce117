"""A parsed expression."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True, slots=True)
class Number:
    value: float


@dataclass(frozen=True, slots=True)
class RoundedNumber(Number):
    """Typed with more digits than a float keeps, so its value is not quite what was meant."""


@dataclass(frozen=True, slots=True)
class Text:
    value: str


@dataclass(frozen=True, slots=True)
class Name:
    name: str


@dataclass(frozen=True, slots=True)
class Apply:
    """An operator (`+`, `^`, `<=`, `and`, `neg`) or a function, with its arguments."""

    op: str
    args: tuple["Node", ...]
    depth: int = field(init=False, compare=False, repr=False)
    size: int = field(init=False, compare=False, repr=False)
    _hash: int = field(init=False, compare=False, repr=False)

    def __post_init__(self) -> None:
        branches = [arg for arg in self.args if isinstance(arg, Apply)]
        object.__setattr__(self, "depth", 1 + max((arg.depth for arg in branches), default=0))
        object.__setattr__(self, "size", 1 + sum(arg.size for arg in branches))
        object.__setattr__(self, "_hash", hash((self.op, self.args)))

    def __hash__(self) -> int:
        return self._hash

    def __reduce__(self) -> tuple[type["Apply"], tuple[str, tuple["Node", ...]]]:
        # Hashes of strings differ between processes, so the stored one must not travel.
        return Apply, (self.op, self.args)


Node = Number | Text | Name | Apply

COMPARISONS = ("<", "<=", ">", ">=", "==", "!=")
CONNECTIVES = ("and", "or", "not")


def walk(node: Node) -> Iterator[Node]:
    """The node and all below it, from left to right."""
    waiting = [node]
    while waiting:
        node = waiting.pop()
        yield node
        if isinstance(node, Apply):
            waiting.extend(reversed(node.args))


def names_in(node: Node) -> tuple[str, ...]:
    return tuple(dict.fromkeys(part.name for part in walk(node) if isinstance(part, Name)))


def replace(node: Node, replacements: Mapping[Node, Node]) -> Node:
    """The same tree with some branches swapped, and nothing simplified."""
    if node in replacements:
        return replacements[node]
    if isinstance(node, Apply):
        return Apply(node.op, tuple(replace(arg, replacements) for arg in node.args))
    return node
