"""Key bindings, which also feed the bar at the foot of the screen and the help.

A binding's description is its word on the bar, and its tooltip is its line in the help. In these
and in its display, `{self.name}` stands for an attribute of the binding's owner.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from enum import IntEnum
from functools import cache
from typing import TypeVar

from textual import actions
from textual.binding import ActiveBinding, Binding
from textual.dom import DOMNode
from textual.keys import format_key, key_to_character
from textual.screen import Screen

Result = TypeVar("Result")

Keep = IntEnum("Keep", ["SPARE", "USUAL", "PINNED"])
"""When the bar is short of room, the lowest go first."""
SPARE, USUAL, PINNED = Keep


@dataclass(frozen=True)
class Section(Binding.Group):
    """A heading in the help, and a stretch of the bar."""

    order: int = 0
    keep: Keep = USUAL

    def key(
        self, keys: str, action: str, help: str, bar: str = "", shown: str = "", keep: Keep = USUAL
    ) -> Binding:
        group = replace(self, keep=keep)
        return Binding(keys, action, bar, key_display=shown or None, tooltip=help, group=group)


NOW, TYPING, BOX, STEP = map(Section, ("Now", "Typing", "This box", "This step"))
KNOBS, PLOTS = Section("Knobs", order=1), Section("Plots", order=2)
TOOLS, MORE_TOOLS = Section("Tools", order=3), Section("Tools", order=4)
STEPS, ANYWHERE = Section("Steps", order=5), Section("Anywhere", order=6)
LAST = Section("Anywhere", order=7)


class KeyedScreen(Screen[Result]):
    """Textual looks for bindings only from the focus upwards. But knobs, plots and a task all
    answer to keys at once, so here a screen names the owners of its keys."""

    DEFAULT_CSS = "KeyedScreen, KeyedScreen:ansi { background: $background; color: $foreground; }"
    AUTO_FOCUS = ""
    takes_sentences = False

    def on_screen_resume(self) -> None:
        self.refresh_bindings()

    def key_owners(self) -> list[DOMNode]:
        """Of two with the same key, the first wins."""
        return (self.focused or self).ancestors_with_self

    def bindings_for_help(self) -> Iterable[ActiveBinding]:
        return offered_by(self.key_owners())

    def is_typed(self, key: str) -> bool:
        """Whether the key goes into a field. No formula has a ?, so there that asks for help."""
        character = key_to_character(key)
        is_help = character == "?" and not self.takes_sentences
        return bool(self.focused and not is_help and self.focused.check_consume_key(key, character))

    def is_typed_ahead(self) -> bool:
        """Asked as each character arrives: whether it was meant for a field that has closed."""
        return False

    @property
    def active_bindings(self) -> dict[str, ActiveBinding]:
        offered = [x for x in offered_by(self.key_owners()) if not self.is_typed(x.binding.key)]
        if self.focused:
            offered += [x for x in super().active_bindings.values() if x.node is self.focused]
        active: dict[str, ActiveBinding] = {}
        for each in offered:
            active.setdefault(each.binding.key, each)
        return active


def offered_by(owners: Iterable[DOMNode]) -> Iterator[ActiveBinding]:
    for owner in owners:
        for binding in _declared_in(owner.__class__):
            if owner.check_action(*actions.parse(binding.action)[1:]):
                yield ActiveBinding(owner, binding, True)


@cache
def _declared_in(owner: type) -> list[Binding]:
    """A subclass's bindings come before those it inherits, which take over when they are off."""
    ours = [each for each in owner.__mro__ if not each.__module__.startswith("textual.")]
    return [x for each in ours for x in Binding.make_bindings(vars(each).get("BINDINGS", ()))]


def section_of(active: ActiveBinding) -> Section:
    return active.binding.group if isinstance(active.binding.group, Section) else BOX


def labelled(bindings: Iterable[ActiveBinding], text: str) -> dict[str, tuple[str, ActiveBinding]]:
    """By the key as shown, in the order of the sections: those that have this `text` attribute."""
    found: dict[str, tuple[str, ActiveBinding]] = {}
    for each in sorted(bindings, key=lambda each: section_of(each).order):
        if words := getattr(each.binding, text).format(self=each.node):
            shown = each.binding.key_display or _name_of(each.binding.key)
            found.setdefault(shown.format(self=each.node), (words, each))
    return found


def _name_of(key: str) -> str:
    if key.startswith("ctrl+"):
        return f"^{key[-1].upper()}"
    return key if key in ("enter", "tab") else format_key(key)
