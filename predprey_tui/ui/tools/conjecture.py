"""State something about the model, and watch a search try to break it."""

import re
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import TypeVar

from textual.binding import Binding

from predprey_tui.claims.conjecture import (
    Conjecture,
    conjecture,
    read_statement,
    usual_range,
    usually_varied,
)
from predprey_tui.claims.findings import Findings, Tally
from predprey_tui.lab.state import showing
from predprey_tui.plots.palette import Role
from predprey_tui.support.errors import InputError
from predprey_tui.ui.base.app import app_of
from predprey_tui.ui.base.keys import BOX, PINNED
from predprey_tui.ui.base.pen import Pen, TextRow
from predprey_tui.ui.dialogs.form import FieldError, Form, FormEntry
from predprey_tui.ui.lab.workspace import Workspace
from predprey_tui.ui.widgets.findings import findings_rows, progress_rows

T = TypeVar("T")

EXAMPLES = 200
SECONDS = 20

_BETWEEN_ITEMS = re.compile(r"[,;](?![^()]*\))")


def open_tool(workspace: Workspace) -> None:
    workspace.app.push_screen(ConjectureForm(workspace))


class ConjectureForm(Form):
    DEFAULT_CSS = "ConjectureForm #about { height: 9; }"
    BINDINGS = [
        BOX.key("escape", "stop", "stop the search", "stop", keep=PINNED),
        Binding("enter", "load", "see it in the lab", tooltip="load it into the lab"),
    ]

    def __init__(self, workspace: Workspace) -> None:
        self.workspace, self.base = workspace, workspace.lab.state.settings
        first, varied = self.base.model.state_names[0], usually_varied(self.base)
        ranges = ", ".join(f"{x}={usual_range(self.base, x)}" for x in self.base.model.settings)
        entries = [
            FormEntry(
                "claim",
                "I claim",
                about=f"Something true or false, such as {first}_peak < 3 {first}_eq, stable,"
                ' kind == "center" or close(period, period_lin, 0.1). A state takes _eq, _end,'
                " _peak, _low, _mean, _amp or _lag.",
            ),
            FormEntry(
                "vary",
                "for every",
                ", ".join(varied),
                "The settings that the search may vary; the others stay as in the lab. A name"
                f" alone varies over its usual range: {ranges}.",
            ),
            FormEntry("assume", "provided", about="An optional condition, such as exists(period)."),
        ]
        drafts = app_of(workspace).drafts
        entries = [replace(x, text=drafts.get(self._draft(x.name), x.text)) for x in entries]
        super().__init__(
            f"Try to break a statement: {self.base.model.title}", entries, self._search, "search"
        )
        self.tally: Tally | None = None
        self.findings: Findings | None = None
        self.is_searching = False
        self._searched: Mapping[str, str] = {}

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        if action == "load":
            return bool(self.findings and self.findings.counterexample)
        return (action == "stop") == self.is_searching

    def about_rows(self, pen: Pen, width: int) -> list[TextRow]:
        if self.is_searching:
            return [pen.rule(width), *progress_rows(pen, width, self.tally, EXAMPLES)]
        if not self.findings:
            return super().about_rows(pen, width)
        rows = [pen.rule(width), *findings_rows(pen, width, self.findings)]
        if self.findings.counterexample:
            rows += pen.paragraph("Press enter to see it in the lab.", width, Role.ACCENT)
        return rows

    def action_submit(self) -> None:
        self.try_accepting()

    def on_input_changed(self) -> None:
        if self.texts() != self._searched:
            self.action_stop()
        app_of(self).drafts |= {self._draft(name): text for name, text in self.texts().items()}

    def _draft(self, field: str) -> str:
        return f"{self.base.model.id} {field}"

    def _search(self, fields: Mapping[str, str]) -> None:
        self._searched = fields
        stated = self._conjecture(fields)
        report = self.worker.reporter(self._advanced)

        def work() -> Findings:
            from predprey_tui.claims.search import search

            return search(stated, EXAMPLES, seconds=SECONDS, on_progress=report)

        self.is_searching, self.tally, self.findings = True, None, None
        self.worker.call(work, self._show)

    def _conjecture(self, fields: Mapping[str, str]) -> Conjecture:
        model = self.base.model
        statement = _blaming("claim", lambda: read_statement(model, fields["claim"]))
        assumed = [fields["assume"]] if fields["assume"].strip() else []
        assumptions = _blaming("assume", lambda: [read_statement(model, x) for x in assumed])
        items = [item.partition("=") for item in _BETWEEN_ITEMS.split(fields["vary"])]
        vary = {name.strip(): span or None for name, _, span in items if name.strip()}
        return _blaming("vary", lambda: conjecture(self.base, statement, vary or None, assumptions))

    def _advanced(self, tally: Tally) -> None:
        self.tally = tally
        self.about.redraw()

    def _show(self, findings: Findings | None) -> None:
        self.is_searching, self.findings = False, findings
        self.about.redraw()
        self.refresh_bindings()

    def failed(self, problem: str) -> None:
        self.problem = problem
        self._show(None)

    def action_stop(self) -> None:
        self.worker.cancel()
        self._show(None)

    def action_load(self) -> None:
        assert self.findings and self.findings.counterexample
        found = self.findings.counterexample
        self.dismiss()
        self.workspace.adopt(showing(self.workspace.lab.state, found.settings, found.statement))
        self.workspace.say(f"The counterexample: {found}.")


def _blaming(field: str, read: Callable[[], T]) -> T:
    try:
        return read()
    except InputError as error:
        raise FieldError(field, str(error)) from None
