"""How a search and its result are shown."""

from predprey_tui.claims.findings import Conclusion, Findings, Tally
from predprey_tui.dynamics.readouts import value_text
from predprey_tui.expressions import pretty
from predprey_tui.plots.palette import Role
from predprey_tui.ui.base.pen import BAD, GOOD, QUIET, Pen, TextRow

_INKS = {Conclusion.HOLDS: GOOD, Conclusion.REFUTED: BAD, Conclusion.INCONCLUSIVE: Role.ACCENT}


def progress_rows(pen: Pen, width: int, tally: Tally | None, wanted: int) -> list[TextRow]:
    text = f"Searching… {tally or ''}"
    return [pen.bar(tally.met / wanted if tally else 0, width), *pen.paragraph(text, width, QUIET)]


def findings_rows(pen: Pen, width: int, findings: Findings) -> list[TextRow]:
    rows = pen.paragraph(findings.summary, width, _INKS[findings.outcome])
    if found := findings.counterexample:
        parts = [f"{pretty(node)} is {value_text(value, 6)}" for node, value in found.parts]
        return rows + (pen.paragraph(f"There {', and '.join(parts)}.", width) if parts else [])
    caution = " That is evidence, not a proof." * (findings.outcome is Conclusion.HOLDS)
    return rows + pen.paragraph(f"{findings.tally}.{caution}", width, QUIET)
