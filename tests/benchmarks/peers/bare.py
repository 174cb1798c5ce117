"""The least that Textual can take to show some text."""

from textual.app import App
from textual.widgets import Markdown


class Bare(App):
    def compose(self):
        yield Markdown("# Cycles\n\nHares and lynx boom and crash every **ten** years.")


Bare().run()
