"""The catalogue of claims, with their proofs. Their standing is worked out while it is open."""

from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from itertools import groupby

from textual.app import ComposeResult
from textual.binding import Binding

from predprey_tui.claims.catalogue import catalogue
from predprey_tui.claims.claim import Claim
from predprey_tui.claims.findings import Conclusion, Standing
from predprey_tui.claims.survey import survey
from predprey_tui.claims.verify import Check, check, with_proofs
from predprey_tui.lab.state import free_lab, showing
from predprey_tui.plots.palette import Role
from predprey_tui.symbolic.child import ChildFailed
from predprey_tui.ui.base.app import app_of
from predprey_tui.ui.base.keys import BOX, PINNED
from predprey_tui.ui.base.pen import BAD, GOOD, QUIET, Pen, TextRow
from predprey_tui.ui.base.work import WorkerGroup
from predprey_tui.ui.dialogs.dialog import Dialog
from predprey_tui.ui.widgets.findings import findings_rows
from predprey_tui.ui.widgets.menu_list import Item, MenuList
from predprey_tui.ui.widgets.text import ScrollingText, Text

SURVEY = "survey"

_OUTCOMES = {
    Standing.PROVED: "✓ proved",
    Standing.TESTED: "○ tested",
    Standing.REFUTED: "✗ refuted",
    Standing.INCONCLUSIVE: "? inconclusive",
    Standing.ERROR: "! error",
}


class _ClaimList(MenuList):
    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        """The page keys are for the proof."""
        return action != "page"


class ClaimsScreen(Dialog[None]):
    DEFAULT_CSS = """
    ClaimsScreen > #box { width: 100%; height: 100%; }
    ClaimsScreen MenuList { height: 2fr; }
    ClaimsScreen ScrollingText { height: 3fr; }
    """
    BINDINGS = [
        BOX.key("escape", "stop", "stop", "stop", keep=PINNED),
        Binding("pagedown", "page(1)", key_display="PgDn", tooltip="scroll the proof"),
        Binding("pageup", "page(-1)"),
        Binding("a", "test_all", "test all", tooltip="test them all"),
        Binding("l", "to_the_lab", "lab", tooltip="see it in the lab"),
        Binding("left", "jump(-1)", "model", key_display="←→", tooltip="the last or next model"),
        Binding("right", "jump(1)"),
    ]

    def __init__(self, lesson: str = "") -> None:
        super().__init__("The theory's claims")
        self.checks: dict[str, Check] = {}
        self.waiting: list[Claim] = []
        self.surveyor = WorkerGroup(self, SURVEY, self.failed)
        self.is_surveying = True
        self.claims: dict[int, Claim] = {}
        """By their place in the list, which also has a heading for each model."""
        items: list[Item] = []
        for model, claims in groupby(catalogue().values(), lambda claim: claim.model):
            items.append(Item(model, role=QUIET))
            for claim in claims:
                self.claims[len(items)] = claim
                items.append(self._item(claim))
        start = next((index for index, x in self.claims.items() if x.lesson == lesson), 0)
        self.choices = _ClaimList(items, start, "test it")
        self.summary, self.details = Text(self._summary_rows), ScrollingText(self._detail_rows)

    @property
    def claim(self) -> Claim:
        return self.claims[self.choices.index]

    def body(self) -> ComposeResult:
        yield from (self.choices, self.summary, self.details)

    def on_mount(self) -> None:
        self.surveyor.start(partial(self._survey, self.claim.model), self._surveyed)

    def _survey(self, first_model: str) -> Iterator[Check | None]:
        """None marks its end. What a failed child leaves can still be tested by a key."""
        with suppress(ChildFailed):
            yield from survey(list(self.claims.values()), first_model)
        yield None

    def _surveyed(self, done: Check | None) -> None:
        if done:
            self.checks.setdefault(done.claim.id, done)
            self._redraw(done.claim)
        else:
            self.is_surveying = False
            self._redraw()

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return action != "stop" or bool(self.waiting)

    def _item(self, claim: Claim) -> Item:
        done = self.checks.get(claim.id)
        outcome = _OUTCOMES[done.findings.standing] if done else "…" * self.is_surveying
        outcome = "…" if claim in self.waiting else outcome
        ink = BAD if done and not done.passed else Role.TEXT
        return Item(claim.says, partial(self._test, [claim]), outcome, role=ink)

    def _summary_rows(self, pen: Pen, width: int) -> list[TextRow]:
        surprises = sum(not each.passed for each in self.checks.values())
        text = f"{len(self.checks)} of {len(catalogue())} checked"
        if self.checks:
            counts = Counter(each.findings.standing for each in self.checks.values())
            text += ": " + ", ".join(f"{counts[x]} {x}" for x in Standing if counts[x])
            text += f", {surprises} not as expected" if surprises else ", all as expected"
        return [pen.rule(width, pen(text, BAD if surprises else QUIET))]

    def _detail_rows(self, pen: Pen, width: int) -> list[TextRow]:
        claim = self.claim
        rows = pen.wrap(pen(claim.says, Role.PATH, bold=True), width)
        if done := self.checks.get(claim.id):
            rows += findings_rows(pen, width, done.findings)
        elif claim.expected is Conclusion.REFUTED:
            rows += pen.paragraph("This one is false as it stands.", width, BAD)
        else:
            rows += pen.paragraph(
                "This one should stand. Press enter to test it now and try a proof.", width, GOOD
            )
        for label, text in claim.details():
            shown = catalogue()[text].says if label == "Repair" else text
            rows += pen.wrap(pen(shown), width, pen.fit(pen(label, QUIET), 10))
        return rows

    def on_option_list_option_highlighted(self) -> None:
        self.details.start_again()

    def on_option_list_option_selected(self) -> None:
        self._test([self.claim])

    def action_page(self, count: int) -> None:
        self.details.action_page(count)

    def action_jump(self, direction: int) -> None:
        firsts = [index for index in self.claims if index - 1 not in self.claims]
        ahead = [i for i in firsts[::direction] if (i - self.choices.index) * direction > 0]
        self.choices.highlighted = ahead[0] if ahead else self.choices.index

    def action_test_all(self) -> None:
        self.surveyor.cancel()
        self.is_surveying = False
        self._test(list(self.claims.values()))

    def action_stop(self) -> None:
        self._test([])

    def _test(self, claims: list[Claim]) -> None:
        self.waiting = list(claims)
        self.worker.start(lambda: with_proofs(claims, map(check, claims)), self._checked)
        self._redraw()

    def _checked(self, done: Check) -> None:
        self.checks[done.claim.id] = done
        self.waiting.remove(done.claim)
        self._redraw(done.claim)

    def _redraw(self, only: Claim | None = None) -> None:
        for index, claim in self.claims.items():
            if only is None or claim.id == only.id:
                self.choices.change(index, self._item(claim))
        self.summary.redraw()
        self.details.text.redraw()
        self.refresh_bindings()

    def action_to_the_lab(self) -> None:
        stated, done = self.claim.conjecture, self.checks.get(self.claim.id)
        found = done.findings.counterexample if done else None
        settings = found.settings if found else stated.base.changed(self.claim.known or {})
        state = showing(free_lab(settings), settings, stated.statement)
        app_of(self).open_lab_state(state, self.claim.says)
