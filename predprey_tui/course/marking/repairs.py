"""A break-it step: counterexamples found by hand or by the search, and the judging of a repair."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from itertools import chain, islice

from predprey_tui.claims.conjecture import read_statement
from predprey_tui.claims.findings import Conclusion, Counterexample, Findings, Proof, Tally
from predprey_tui.claims.search import EXAMPLES, search
from predprey_tui.claims.space import Example, contains
from predprey_tui.claims.standing import settled
from predprey_tui.claims.trial import TrialResult, attempt
from predprey_tui.course.format.lesson import Break
from predprey_tui.course.marking.cases import Cases, distinct
from predprey_tui.course.marking.circularity import objection
from predprey_tui.course.marking.reach import in_words, reach
from predprey_tui.course.marking.typed.echo import echo, likeliest_first
from predprey_tui.course.marking.typed.repair_text import RepairText
from predprey_tui.expressions import Apply, Node, pretty, symbol
from predprey_tui.models.settings import Settings
from predprey_tui.support.errors import InputError
from predprey_tui.support.text import number
from predprey_tui.symbolic.proving.problem import Cover

FAIR_SHARE = 1 / 3
"""Of the cases that the stored repair keeps."""

_CASES, _CASES_BEYOND = 400, 100
_FEWEST_KEPT = 8
_MOST_PROBES = 90
_EXAMPLES, _EXAMPLES_BEYOND = 80, 24
_SECONDS = 20.0

Watcher = Callable[[Tally], object]


@dataclass(frozen=True)
class Ruling:
    right: bool
    feedback: str
    counterexample: Settings | None = None
    reading: str = ""
    """The reading that was judged, where the text had more than one."""
    fails_beyond: Counterexample | None = None
    """For an accepted repair: a case outside `vary` that it lets in, as the stored one does."""
    findings: Findings | None = None
    """For an accepted repair: what the search saw within `vary`."""


class Referee:
    """Without `text`, the knobs are the settings in `vary`, and there are no readouts."""

    def __init__(self, task: Break, start: Settings, text: RepairText | None = None) -> None:
        self.task, self.start = task, start
        self.text = text or RepairText(start, task.vary, (), "")
        self.stored = read_statement(start.model, task.repair)
        self.within = Cases(task, start, task.vary, _CASES)
        self.beyond = Cases(task, start, reach(task, start, self.text.knobs), _CASES_BEYOND)
        self.found: list[Counterexample] = []
        """Those that the student has met, by hand or by the search."""

    def by_hand(self, settings: Settings) -> tuple[bool, str]:
        """Whether the lab's settings break the claim, and a sentence that says how it stands."""
        point = self.beyond.point(settings)
        trial = attempt(replace(self.beyond.conjecture, base=settings), point.copy)
        if trial.counterexample:
            if point not in [each.values for each in self.found]:
                self.found.append(trial.counterexample)
            return True, "Broken: the claim is false here."
        if trial.result is TrialResult.HOLDS:
            return False, "The claim holds here."
        return False, f"This does not count: {trial.reason.rstrip('.')}."

    def search(self, on_progress: Watcher | None = None) -> Findings:
        claim, examples = self.within.conjecture, self.task.examples or EXAMPLES
        seconds = _SECONDS * max(1, examples / EXAMPLES)
        findings = settled(claim, search(claim, examples, 0, seconds, on_progress), _SECONDS)
        if findings.counterexample:
            self.found.append(findings.counterexample)
        return findings

    def judge(self, typed: str, on_progress: Watcher | None = None) -> Ruling:
        """Raises InputError for text that is no assumption at all."""
        readings, rulings = self.text.readings(typed), []
        for assumption in likeliest_first(readings, echo):
            reading = echo(assumption) * (len(readings) > 1)
            rulings.append(replace(self.ruling_on(assumption, on_progress), reading=reading))
            if rulings[-1].right:
                return rulings[-1]
        if likeliest := rulings[0].reading:
            return replace(rulings[0], feedback=f"Read as {likeliest}.\n\n{rulings[0].feedback}")
        return rulings[0]

    def ruling_on(
        self, assumption: Node, on_progress: Watcher | None = None, *, proves: bool = True
    ) -> Ruling:
        model = self.start.model
        if why := objection(model, self.within.conjecture.statement, assumption, self.stored):
            return Ruling(False, why)
        kept = self.within.kept(assumption)
        ruling = self._too_narrow(kept) or self._tested(assumption, on_progress)
        if ruling.right and proves:
            ruling = self._with_proof(assumption, ruling)
        if ruling.right:
            return replace(ruling, feedback=ruling.feedback + self._sharp_edge(assumption))
        for wrong in self.task.wrong:
            if kept == self.within.kept(read_statement(model, wrong.answer)):
                return replace(ruling, feedback=wrong.feedback)
        return ruling

    def _too_narrow(self, kept: list[Example]) -> Ruling | None:
        fair = len(self.within.kept(self.stored))
        if fair < _FEWEST_KEPT:
            raise InputError("The stored repair keeps too few of the cases. Narrow the ranges.")
        if not kept:
            return Ruling(False, "That leaves next to no cases, so the claim would say nothing.")
        if len(kept) < FAIR_SHARE * fair:
            return Ruling(False, "That leaves too few cases. Find a more generous assumption.")
        return None

    def _tested(self, assumption: Node, on_progress: Watcher | None) -> Ruling:
        within = self.within
        known = [point for point in self._known(within) if contains(within.conjecture, point)]
        suspects = within.suspects(assumption, known)
        findings = _hunt(within, assumption, suspects, _EXAMPLES, on_progress)
        if findings.counterexample:
            return self._refuted(within, assumption, findings.counterexample)
        if findings.outcome is not Conclusion.HOLDS:
            return Ruling(False, findings.summary)
        tries = findings.tally.decided
        if self.task.limited:
            return Ruling(True, _holding(tries, within), findings=findings)
        further = self._hunt_beyond(assumption, on_progress)
        if not (found := further.counterexample):
            return Ruling(
                True, _holding(tries + further.tally.decided, self.beyond), findings=findings
            )
        # A lesson's own repair may fail out here too, and no student need do better than that.
        if self.beyond.meets(self.stored, found.values):
            unlike_stored = Apply("and", (assumption, Apply("not", (self.stored,))))
            if not (worse := self._hunt_beyond(unlike_stored, on_progress).counterexample):
                found = self.beyond.rounded(assumption, found)
                words = f"{_holding(tries, within)} Beyond that it can still fail, as at {found}."
                return Ruling(True, words, fails_beyond=found, findings=findings)
            found = worse
        return self._refuted(self.beyond, assumption, found)

    def _with_proof(self, assumption: Node, ruling: Ruling) -> Ruling:
        """For a repair that the search could not break, over the ranges that it passed in."""
        cases = self.within if self.task.limited or ruling.fails_beyond else self.beyond
        assert ruling.findings
        findings = settled(cases.assuming(assumption), ruling.findings, _SECONDS)
        if proof := findings.proof:
            words = _proved(proof, cases)
            if ruling.fails_beyond:
                words += f" Beyond that it can still fail, as at {ruling.fails_beyond}."
            return replace(ruling, feedback=words)
        if not (found := findings.counterexample):
            why = f" Not proved: {findings.why_unproved}."
            return replace(ruling, feedback=ruling.feedback + why)
        # As beyond the ranges, no student need do better than the lesson's own repair.
        if assumption == self.stored or cases.meets(self.stored, found.values):
            return replace(
                ruling,
                feedback=f"{ruling.feedback} Yet the solver finds that it still fails at {found}.",
            )
        return self._refuted(cases, assumption, found)

    def _hunt_beyond(self, assumption: Node, on_progress: Watcher | None) -> Findings:
        cases = self.beyond
        suspects = cases.suspects(assumption, self._known(cases))
        likely = chain(islice(suspects, _MOST_PROBES // 2), cases.extremes(assumption))
        return _hunt(cases, assumption, likely, _EXAMPLES_BEYOND, on_progress)

    def _known(self, cases: Cases) -> list[Example]:
        settings = [found.settings for found in self.found[-5:]]
        return [cases.point(x) for x in (*settings, self.start.changed(self.task.counterexample))]

    def _refuted(self, cases: Cases, assumption: Node, found: Counterexample) -> Ruling:
        found = cases.rounded(assumption, found)
        self.found.append(found)
        rules_out_nothing = all(
            len(each.kept(assumption)) == len(each.sample) for each in (self.within, cases)
        )
        opening = "That rules nothing out: the" if rules_out_nothing else "The"
        return Ruling(False, f"{opening} claim still fails at {found}.", found.settings)

    def _sharp_edge(self, assumption: Node) -> str:
        if assumption == self.stored or not (case := self.within.spared(assumption, self.stored)):
            return ""
        where = ", ".join(f"{symbol(name)} = {number(x, 6)}" for name, x in case.items())
        return (
            f"\n\nYours asks for more than it needs: the claim also holds at {where}."
            f" A sharper edge is {pretty(self.stored)}."
        )


def _hunt(
    cases: Cases,
    assumption: Node,
    suspects: Iterable[Example],
    examples: int,
    on_progress: Watcher | None,
) -> Findings:
    probes = distinct(islice((x for x in suspects if cases.meets(assumption, x)), _MOST_PROBES))
    repaired = cases.assuming(assumption)
    return search(repaired, examples + len(probes), 0, _SECONDS, on_progress, known=probes)


def _proved(proof: Proof, cases: Cases) -> str:
    ranges = f" They are {in_words(cases.ranges)}." * (proof.cover is Cover.RANGES)
    return f"{proof}{ranges}"


def _holding(tries: int, cases: Cases) -> str:
    return f"No counterexample in {tries} tries, with {in_words(cases.ranges)}."
