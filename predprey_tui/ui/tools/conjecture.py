"""State something about the model, for a search to break or the solver to prove."""

import os
import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path

from textual.binding import Binding

from predprey_tui.claims.conjecture import (
    Conjecture,
    conjecture,
    read_statement,
    usual_range,
    usually_varied,
)
from predprey_tui.claims.findings import Findings, Tally
from predprey_tui.claims.standing import settled
from predprey_tui.claims.writer import with_claim
from predprey_tui.lab.state import showing
from predprey_tui.models.editing import EDITED_ID
from predprey_tui.models.library import built_in_ids
from predprey_tui.plots.palette import Role
from predprey_tui.support.errors import InputError
from predprey_tui.support.toml import parse_document
from predprey_tui.ui.base.app import app_of
from predprey_tui.ui.base.keys import BOX, PINNED
from predprey_tui.ui.base.pen import QUIET, Pen, TextRow
from predprey_tui.ui.dialogs.form import Form, FormEntry, blaming
from predprey_tui.ui.lab.workspace import Workspace
from predprey_tui.ui.tools.saving import offer_to_save, opens_by_its_id
from predprey_tui.ui.widgets.findings import findings_rows, progress_rows

EXAMPLES = 200
SECONDS = 20
CLAIMS_FILE = "my-claims.toml"

_BETWEEN_ITEMS = re.compile(r"[,;](?![^()]*\))")


def open_tool(workspace: Workspace) -> None:
    workspace.app.push_screen(ConjectureForm(workspace))


class ConjectureForm(Form):
    DEFAULT_CSS = "ConjectureForm #about { height: 9; }"
    BINDINGS = [
        BOX.key("escape", "stop", "stop the search", "stop", keep=PINNED),
        Binding("enter", "load", "see it in the lab", tooltip="load it into the lab"),
        Binding("ctrl+s", "save", "save", tooltip="add it to a file for 'predprey verify'"),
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
            f"Break or prove a statement: {self.base.model.title}", entries, self._search, "search"
        )
        self.tally: Tally | None = None
        self.findings: Findings | None = None
        self.is_searching = self.is_proving = False
        self._saved = ""
        self._searched: Mapping[str, str] = {}

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        if action == "load":
            return bool(self.findings and self.findings.counterexample)
        return (action == "stop") == self.is_searching

    def about_rows(self, pen: Pen, width: int) -> list[TextRow]:
        if self._saved:
            return [pen.rule(width), *pen.paragraph(self._saved, width, Role.ACCENT)]
        if self.is_searching and self.is_proving:
            words = "The search found no counterexample. Trying to prove it…"
            return [pen.rule(width), pen.bar(1, width), *pen.paragraph(words, width, QUIET)]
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
        self.workspace.state_changed()

    def _draft(self, field: str) -> str:
        return f"{self.base.model.id} {field}"

    def _search(self, fields: Mapping[str, str]) -> None:
        self._searched = fields
        stated = self._conjecture(fields)
        report = self.worker.reporter(self._advanced)

        def work() -> Iterator[Findings | None]:
            from predprey_tui.claims.search import search

            findings = search(stated, EXAMPLES, seconds=SECONDS, on_progress=report)
            if not findings.counterexample:
                yield None
            yield settled(stated, findings, SECONDS)

        self.is_searching, self.tally, self.findings = True, None, None
        self.is_proving, self._saved = False, ""
        self.worker.start(work, lambda found: self._show(found) if found else self._proving())

    def _proving(self) -> None:
        self.is_proving = True
        self.about.redraw()

    def _conjecture(self, fields: Mapping[str, str]) -> Conjecture:
        model = self.base.model
        with blaming("claim"):
            statement = read_statement(model, fields["claim"])
        with blaming("assume"):
            assumed = [read_statement(model, fields["assume"])] if fields["assume"].strip() else []
        items = [item.partition("=") for item in _BETWEEN_ITEMS.split(fields["vary"])]
        vary = {name.strip(): span or None for name, _, span in items if name.strip()}
        with blaming("vary"):
            return conjecture(self.base, statement, vary or None, assumed)

    def _advanced(self, tally: Tally) -> None:
        self.tally = tally
        self.about.redraw()

    def _show(self, findings: Findings | None) -> None:
        self.is_searching, self.findings, self._saved = False, findings, ""
        self.about.redraw()
        self.refresh_bindings()

    def failed(self, problem: str) -> None:
        self.problem = problem
        self._show(None)

    def action_stop(self) -> None:
        self.worker.cancel()
        self._show(None)

    def action_save(self) -> None:
        try:
            stated = self._conjecture(self.texts())
        except InputError as error:
            self.failed(str(error))
            return
        app, model, findings = app_of(self), self.base.model, self.findings
        is_at_hand = opens_by_its_id(model, hosted=app.hosted)

        def added_to(path: Path, text: str) -> str:
            name = model.id if is_at_hand else EDITED_ID
            if is_at_hand and name not in built_in_ids():
                name = _seen_from(path.parent, name)
            return with_claim(parse_document(text, str(path)), name, stated, findings)

        note = "It is added to that file, for 'predprey verify'. "
        note += "" if is_at_hand else f"Export the model beside it too, as {EDITED_ID}. "
        alone = added_to(Path(CLAIMS_FILE), "")
        offer_to_save(app, self._say, "Save the claim", CLAIMS_FILE, alone, note, added_to)

    def _say(self, text: str) -> None:
        self._saved = text
        self.about.redraw()

    def action_load(self) -> None:
        assert self.findings and self.findings.counterexample
        found = self.findings.counterexample
        self.dismiss()
        self.workspace.adopt(showing(self.workspace.lab.state, found.settings, found.statement))
        self.workspace.say(f"The counterexample: {found}.")


def _seen_from(folder: Path, model: str) -> str:
    try:
        return Path(os.path.relpath(os.path.realpath(model), folder.resolve())).as_posix()
    except ValueError:
        # On Windows no path leads to another drive.
        return os.path.abspath(model)
