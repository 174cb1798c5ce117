"""How a search and its result are shown."""

from predprey_tui.claims.findings import Findings, Standing, Tally
from predprey_tui.dynamics.readouts import value_text
from predprey_tui.expressions import pretty
from predprey_tui.plots.palette import Role
from predprey_tui.ui.base.pen import BAD, GOOD, QUIET, Pen, TextRow

_INKS = {
    Standing.PROVED: GOOD,
    Standing.TESTED: Role.TEXT,
    Standing.REFUTED: BAD,
    Standing.INCONCLUSIVE: Role.ACCENT,
    Standing.ERROR: BAD,
}


def progress_rows(pen: Pen, width: int, tally: Tally | None, wanted: int) -> list[TextRow]:
    text = f"Searching… {tally or ''}"
    return [pen.bar(tally.met / wanted if tally else 0, width), *pen.paragraph(text, width, QUIET)]


def findings_rows(pen: Pen, width: int, findings: Findings) -> list[TextRow]:
    rows = pen.paragraph(findings.summary, width, _INKS[findings.standing])
    if found := findings.counterexample:
        parts = [f"{pretty(node)} is {value_text(value, 6)}" for node, value in found.parts]
        rows += pen.paragraph(f"There {', and '.join(parts)}.", width) if parts else []
    counts = "" if found or findings.proof else f"{findings.tally}. "
    words = counts + findings.remark
    return rows + (pen.paragraph(words, width, QUIET) if words else [])
