"""A step's lab by typed commands: its settings, readouts and plots."""

import re
from collections.abc import Collection
from contextlib import closing
from typing import TYPE_CHECKING

from predprey_tui.course.format.lesson import Part
from predprey_tui.course.marking.attempt import Attempt
from predprey_tui.course.marking.disclosure import readouts_of
from predprey_tui.course.marking.sketchpad import Overlay
from predprey_tui.dynamics.readouts import eigenvalue_text, state_text, value_text
from predprey_tui.expressions import parse, pretty, symbol
from predprey_tui.expressions.symbols import canonical
from predprey_tui.lab.request import Request, Slot
from predprey_tui.lab.state import Lab, LabState
from predprey_tui.models import knobs
from predprey_tui.models.settings import Settings
from predprey_tui.plain.console import Console, picked
from predprey_tui.plots.look import Look
from predprey_tui.plots.views.spec import views_for
from predprey_tui.support.errors import InputError, unknown
from predprey_tui.support.text import number
from predprey_tui.symbolic.working import Topic

if TYPE_CHECKING:
    from predprey_tui.dynamics.study import Study
    from predprey_tui.plots.figure.figure import Figure

_ROWS, _MOST_ROWS = 11, 200


class Bench:
    def __init__(self, console: Console, attempt: Attempt, part: Part, settings: Settings) -> None:
        self.console, self.attempt = console, attempt
        views = attempt.views or views_for(settings.model)[:2]
        state = LabState(settings, views, readouts_of(attempt, part), attempt.observations)
        self.lab = Lab(state, lambda: attempt.remember(self.lab.state.settings))
        self.lab.first = LabState(attempt.start or settings, views)

    @property
    def study(self) -> "Study":
        from predprey_tui.lab.frames import study_of

        return study_of(self.lab.state.settings, self.lab.state.observations)

    def turn(self, words: str) -> None:
        self._must_be_uncovered()
        if not self.attempt.knobs:
            raise InputError("This step has no setting to change.")
        if not (given := re.fullmatch(r"([^\s=]+)(?:\s*=\s*|\s+to\s+|\s+)(.+)", words)):
            raise InputError(f"Give a name and a value, as in: set {self.attempt.knobs[0]} 2")
        name, value, settings = canonical(given[1]), given[2], self.lab.state.settings
        if name not in self.attempt.knobs:
            raise unknown("setting", name, self.attempt.knobs)
        if value in ("up", "down"):
            self.lab.change(settings=knobs.nudged(settings, name, 1 if value == "up" else -1))
        else:
            self.lab.change(settings=knobs.typed(settings, name, value))
        self.console.say(f"{self._setting(name)}.")

    def tell_settings(self) -> None:
        self._must_be_uncovered()
        for name in self.attempt.knobs:
            meaning = self.lab.state.model.settings[name].meaning
            usual = knobs.slider(self.lab.state.settings, name)
            span = f"usually {number(usual.low)} to {number(usual.high)}"
            self.console.say(f"Setting {self._setting(name)}: {meaning}, {span}.")
        if not self.attempt.knobs:
            self.console.write("This step has no setting to change.")

    def tell_equations(self, unless_in: str = "") -> None:
        for line in self.attempt.equation_lines():
            if line not in unless_in:
                self.console.say(f"Equation: {line.replace('= ?', 'is for you to find')}")

    def tell_readouts(self) -> None:
        for readout in () if self.attempt.plot_hidden else self.lab.state.readouts:
            label = readout.label or pretty(parse(readout.expression))
            self.console.say(f"{label}: {value_text(self.study.result(readout.expression))}.")

    def tell_equilibria(self) -> None:
        from predprey_tui.dynamics.equilibrium_notes import equilibrium_notes

        self._must_be_uncovered()
        for each in self.study.equilibria[::-1]:
            where = state_text(self.lab.state.model, each)
            self.console.say(f"{each.kind} at {where}; eigenvalues {eigenvalue_text(each)}.")
        for note in equilibrium_notes(self.study):
            self.console.say(note)

    def tell_working(self, topics: Collection[Topic]) -> None:
        from predprey_tui.symbolic.request import working_of
        from predprey_tui.symbolic.typeset.sentences import as_sentences

        self.console.write("Working it out. Control C stops.")
        with closing(working_of(self.lab.state.settings, topics)) as sections:
            for section in sections:
                self.console.write()
                for line in as_sentences(section):
                    self.console.say(line)
        self.console.write("That is the end of the working.")

    def tell_plot(self, words: str = "1", *, in_full: bool = False) -> None:
        from predprey_tui.plain.figures import told
        from predprey_tui.plain.plane_curves import curves_told

        views = self.lab.state.views
        for index in [self._index(words)] if words else range(len(views)):
            self.console.say(f"Plot {index + 1} of {len(views)}, {views[index].title}.")
            figure = self._figure(index)
            lines = list(told(figure))
            if views[index].kind == "phase" and views[index]["y"]:
                lines += curves_told(figure, views[index], in_full=in_full)
            for line in lines:
                self.console.say(line)

    def tell_table(self, words: str) -> None:
        from predprey_tui.plain.figures import tabulated

        plot, _, rows = words.partition(" ")
        count = picked(rows.strip() or str(_ROWS), _MOST_ROWS)
        if count is None:
            raise InputError(f"Give the plot, then up to {_MOST_ROWS} rows, as in: table 1 30")
        lines = list(tabulated(self._figure(self._index(plot or "1")), count + 1))
        for line in lines or ["There is nothing in this plot yet."]:
            self.console.say(line)

    def _index(self, words: str) -> int:
        if (index := picked(words, len(self.lab.state.views))) is None:
            raise InputError(f"Give a plot's number, from 1 to {len(self.lab.state.views)}.")
        return index

    def _figure(self, index: int) -> "Figure":
        from predprey_tui.lab.frames import figures

        slot = Slot(index, self.lab.state.views[index], 0, 0, 0, 0)
        pad = self.attempt.pad
        overlay = Overlay((), withheld=pad.overlay(drawing=False).withheld) if pad else None
        request = Request(
            self.lab.state, (slot,), Look(), uncovered=self.attempt.uncovered, overlay=overlay
        )
        *_, figure = figures(request, slot)
        return figure

    def _setting(self, name: str) -> str:
        settings = self.lab.state.settings
        formula = f" = {pretty(settings.formula(name))}" * knobs.follows(settings, name)
        return f"{symbol(name)}{formula} = {number(settings.value(name))}"

    def _must_be_uncovered(self) -> None:
        if self.attempt.plot_hidden:
            raise InputError("Answer first. Until then, the outcome is covered.")
