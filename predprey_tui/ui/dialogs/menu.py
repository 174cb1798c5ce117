"""A list to choose from, with a few words about the highlighted item."""

from collections.abc import Sequence

from textual.app import ComposeResult
from textual.widgets import OptionList

from predprey_tui.ui.base.pen import QUIET, Pen, TextRow
from predprey_tui.ui.dialogs.dialog import Dialog
from predprey_tui.ui.widgets.menu_list import Item, MenuList
from predprey_tui.ui.widgets.text import Text

# About as many characters as a row of wrapped text holds.
_ROW = 66


class Menu(Dialog[None]):
    def __init__(
        self, heading: str, items: Sequence[Item], start: int = 0, summary: str = ""
    ) -> None:
        super().__init__(heading)
        self.summary = summary
        self.choices, self.about = MenuList(items, start), Text(self._about_rows)
        self.about.display = any(item.about for item in items)
        self.about.styles.height = 4 * self.about.display
        self.rows_below = 4 * self.about.display + (len(summary) // _ROW + 2) * bool(summary)

    def body(self) -> ComposeResult:
        if self.summary:
            yield Text(lambda pen, width: [*pen.paragraph(self.summary, width), pen.rule(width)])
        yield from (self.choices, self.about)

    def on_option_list_option_highlighted(self) -> None:
        self.about.redraw()

    def on_option_list_option_selected(self, event: OptionList.OptionSelected) -> None:
        if self is self.app.screen and (action := self.choices.items[event.option_index].action):
            self.dismiss()
            # In the app's own queue, since answers to what it opens would go to this closed box.
            self.app.call_next(action)

    def _about_rows(self, pen: Pen, width: int) -> list[TextRow]:
        about = self.choices.items[self.choices.index].about
        return [pen.rule(width), *pen.paragraph(about, width, QUIET)[:3]]
