"""The catalogue of claims, with their proofs. Each can be put to the search."""

from collections.abc import Iterator, Sequence
from functools import partial

from textual.widget import Widget

from predprey_tui.claims.catalogue import Claim, catalogue
from predprey_tui.claims.verify import Check, check
from predprey_tui.lab.state import free_lab, showing
from predprey_tui.plots.palette import Role
from predprey_tui.ui.dialogs import Dialog, Item, ItemList
from predprey_tui.ui.findings import findings_rows
from predprey_tui.ui.keys import Key, key
from predprey_tui.ui.lines import Lines, app_of
from predprey_tui.ui.pen import BAD, GOOD, QUIET, Pen, Row

_OUTCOMES = {"holds": "✓ stands", "refuted": "✗ broken", "inconclusive": "? inconclusive"}


class ClaimsScreen(Dialog[None]):
    DEFAULT_CSS = """
    ClaimsScreen > #box { width: 100%; height: 100%; }
    ClaimsScreen ItemList { height: 2fr; }
    ClaimsScreen #claim { height: 3fr; }
    """

    def __init__(self, lesson: str = "") -> None:
        super().__init__("The theory's claims")
        self.checks: dict[str, Check] = {}
        self.waiting: list[Claim] = []
        self.rows: list[Claim | None] = []
        for claim in catalogue().values():
            is_new_model = not self.rows or not self.rows[-1] or self.rows[-1].model != claim.model
            self.rows += [None, claim] if is_new_model else [claim]
        start = next((i for i, x in enumerate(self.rows) if x and x.lesson == lesson), 0)
        self.list = ItemList(self._items(), lambda item: self._run([self.claim]), start)
        self.details = Lines(self._detail_rows, id="claim")
        self.list.on_move = self._moved

    @property
    def claim(self) -> Claim:
        claim = self.rows[self.list.index]
        assert claim
        return claim

    def body(self) -> Sequence[Widget]:
        return [self.list, Lines(self._summary_rows, id="summary"), self.details]

    def own_keys(self) -> list[Key]:
        pages = {"pageup": -1, "pagedown": 1}
        scroll = {name: partial(self.details.scroll_pages, by) for name, by in pages.items()}
        jumps = {"left": partial(self._jump, -1), "right": partial(self._jump, 1)}
        keys = [
            Key("PgDn", "scroll the proof", scroll),
            *self.list.keys("test it"),
            key("a", "test them all", lambda: self._run([x for x in self.rows if x]), "test all"),
            key("l", "see it in the lab", self._to_the_lab, "lab"),
            Key("←→", "the last or next model", jumps, "model"),
        ]
        return [key("escape", "stop", self._stop, "stop", pinned=True)] * bool(self.waiting) + keys

    def _items(self) -> list[Item]:
        items = []
        for index, claim in enumerate(self.rows):
            if claim is None:
                first = self.rows[index + 1]
                items.append(Item(first.model if first else "", role=QUIET))
                continue
            done = self.checks.get(claim.id)
            outcome = "…" if claim in self.waiting else _OUTCOMES[done.outcome] if done else ""
            ink = BAD if done and not done.passed else Role.TEXT
            items.append(Item(claim.says, lambda: None, outcome, role=ink))
        return items

    def _summary_rows(self, pen: Pen, width: int) -> list[Row]:
        surprises = sum(not each.passed for each in self.checks.values())
        text = f"{len(self.checks)} of {len(catalogue())} tested"
        text += (
            f", {surprises} not as expected"
            if surprises
            else ", all as expected" * bool(self.checks)
        )
        return [pen.rule(width, pen(text, BAD if surprises else QUIET))]

    def _detail_rows(self, pen: Pen, width: int) -> list[Row]:
        claim = self.claim
        rows = pen.wrap(pen(claim.says, Role.PATH, bold=True), width)
        if done := self.checks.get(claim.id):
            rows += findings_rows(pen, width, done.findings)
        elif claim.expected == "refuted":
            rows += pen.paragraph("This one is false as it stands.", width, BAD)
        else:
            rows += pen.paragraph("This one should stand.", width, GOOD)
        for label, text in claim.details():
            shown = catalogue()[text].says if label == "Repair" else text
            rows += pen.wrap(pen(shown), width, pen.fit(pen(label, QUIET), 10))
        return rows

    def _moved(self) -> None:
        self.details.top = 0
        self.details.redraw()

    def _jump(self, direction: int) -> None:
        firsts = [index + 1 for index, claim in enumerate(self.rows) if claim is None]
        ahead = [i for i in firsts[::direction] if (i - self.list.index) * direction > 0]
        if ahead:
            self.list.move(ahead[0] - self.list.index)

    def _run(self, claims: list[Claim]) -> None:
        def checks() -> Iterator[Check]:
            yield from map(check, claims)

        self.worker.cancel()
        self.waiting = list(claims)
        self.worker.start(checks, self._checked)
        self._redraw()

    def _checked(self, done: Check) -> None:
        self.checks[done.claim.id] = done
        self.waiting.remove(done.claim)
        self._redraw()

    def _stop(self) -> None:
        self.worker.cancel()
        self.waiting = []
        self._redraw()

    def _redraw(self) -> None:
        self.list.items = self._items()
        for widget in self.query(Lines):
            widget.redraw()

    def _to_the_lab(self) -> None:
        stated, done = self.claim.conjecture, self.checks.get(self.claim.id)
        found = done.findings.counterexample if done else None
        settings = found.settings if found else stated.base.changed(self.claim.known or {})
        state = showing(free_lab(settings), settings, stated.statement)
        app_of(self).open_lab_state(state, self.claim.says)
