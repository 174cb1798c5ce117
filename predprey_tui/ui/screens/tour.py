"""A minute with the keys, on a real lab. Each card waits for its key."""

from collections.abc import Callable
from dataclasses import dataclass

from textual.app import ComposeResult

from predprey_tui.lab.state import LabState
from predprey_tui.models.library import load_model
from predprey_tui.models.settings import Settings
from predprey_tui.plots.palette import Role
from predprey_tui.plots.views.spec import views_for
from predprey_tui.ui.base.keys import PINNED, Section
from predprey_tui.ui.base.pen import GOOD, KEY, QUIET, Pen, TextRow
from predprey_tui.ui.lab.workspace import Workspace
from predprey_tui.ui.widgets.lines import Lines
from predprey_tui.ui.widgets.text import Text

_WELCOME = (
    "**Welcome to predprey.** These are prey and predators, living and dying by two equations."
)


@dataclass(frozen=True)
class _Card:
    ask: str
    done: str
    is_done: Callable[["TourScreen"], bool]


_CARDS = (
    _Card(
        "Press the **right arrow** a few times, so that the prey breed faster.",
        "←→ turn a knob",
        lambda tour: tour.lab.state.settings != tour.before.settings,
    ),
    _Card(
        "Press the **down arrow** to pick another knob.",
        "↑↓ pick a knob",
        lambda tour: tour.knobs.index != 0,
    ),
    _Card(
        "Press **enter**, type **1/2**, and press **enter** again. Formulas work too.",
        "enter types a value",
        lambda tour: tour.lab.state != tour.before,
    ),
    _Card(
        "Press **u** to undo that. **r** would reset everything.",
        "u undoes, r resets",
        lambda tour: tour.lab.state != tour.before,
    ),
    _Card(
        "Press **v** for the other view: predators against prey.",
        "v changes the view",
        lambda tour: tour.plot_tabs.active != 0,
    ),
)
_LAST_WORDS = """
That is all you need. In a lesson **h** gives a hint, **g** the glossary, **m** the menu, and **?**
every key.

Press **n** to begin.
"""


class TourScreen(Workspace):
    BINDINGS = [Section("Tour").key("n,escape", "end", "{self.verb}", "{self.verb}", "n", PINNED)]

    def __init__(self, on_end: Callable[[], object]) -> None:
        super().__init__(readouts_in_full=False)
        self.on_end = on_end
        self.card = 0
        self.cards = Lines(self._card_rows)
        self.cards.styles.height = "1fr"

    @property
    def verb(self) -> str:
        return "begin" if self.card == len(_CARDS) else "skip the tour"

    def side(self) -> ComposeResult:
        yield from (Text(lambda pen, width: [pen.rule(width)]), self.cards)

    def below_plots(self) -> ComposeResult:
        yield from (self.knobs, self.knobs.field, self.status)

    def on_mount(self) -> None:
        settings = Settings(load_model("lv"))
        self.before: LabState = LabState(settings, views_for(settings.model)[:2])
        self.open_lab(self.before)
        self.bindings_updated_signal.subscribe(self, self._after_key, immediate=True)

    def knob_names(self) -> tuple[str, ...]:
        return ("a", "b", "n0")

    def wants_equilibria(self) -> bool:
        return False

    def header_row(self, pen: Pen, width: int) -> TextRow:
        count = pen(f"{min(self.card + 1, len(_CARDS))} of {len(_CARDS)} ", QUIET)
        return pen.spread(pen(" A one-minute tour of the keys", KEY, bold=True), count, width)

    def action_end(self) -> None:
        self.on_end()

    def _after_key(self, screen: object) -> None:
        if self.card < len(_CARDS) and _CARDS[self.card].is_done(self):
            self.card, self.before = self.card + 1, self.lab.state
            self.cards.redraw()
            self.redraw()

    def _card_rows(self, pen: Pen, width: int) -> list[TextRow]:
        rows = [*pen.prose(_WELCOME, width), []]
        rows += [pen(f"✓ {card.done}", GOOD) for card in _CARDS[: self.card]]
        ask = _CARDS[self.card].ask if self.card < len(_CARDS) else _LAST_WORDS
        return rows + [[]] * bool(self.card) + pen.prose(ask, width, Role.ACCENT)
