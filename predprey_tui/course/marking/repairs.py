"""A break-it step: counterexamples found by hand or by the search, and the judging of a repair."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice, pairwise, product
from random import Random

from predprey_tui.claims.conjecture import Conjecture, Range, conjecture, read_statement
from predprey_tui.claims.findings import Conclusion, Counterexample, Findings, Tally
from predprey_tui.claims.search import search
from predprey_tui.claims.space import Example, contains
from predprey_tui.claims.trial import TrialResult, attempt
from predprey_tui.course.format.lesson import Break
from predprey_tui.course.marking.circularity import objection
from predprey_tui.course.marking.sampling import draw
from predprey_tui.dynamics.study import Study
from predprey_tui.expressions import Node, NoValue, Number, parse, walk
from predprey_tui.models.settings import Settings
from predprey_tui.support.errors import InputError
from predprey_tui.support.work import checkpoint

FAIR_SHARE = 1 / 3
"""Of the cases that the stored repair keeps."""

_CASES = 400
_FEWEST_KEPT = 8
_EDGE_PROBES = 30
_MOST_PROBES = 90
# Ten halvings stop a thousandth short of the edge. On the edge itself a true repair, such as
# that of a bifurcation point, would be at the mercy of rounding.
_HALVINGS = 10
_EXAMPLES = 80
_SECONDS = 20.0

Watcher = Callable[[Tally], object]


@dataclass(frozen=True)
class Ruling:
    right: bool
    feedback: str
    counterexample: Settings | None = None


class Referee:
    def __init__(self, task: Break, start: Settings) -> None:
        self.task, self.start = task, start
        ranges = {name: Range(*map(Number, ends)) for name, ends in task.vary.items()}
        self.conjecture: Conjecture = conjecture(start, task.statement, ranges, task.assume)
        self.found: list[Counterexample] = []
        """Those that the student has met, by hand or by the search."""

    def by_hand(self, settings: Settings) -> tuple[bool, str]:
        """Whether the lab's settings break the claim, and a sentence that says how it stands."""
        point = self._point(settings)
        if not contains(self.conjecture, point):
            return False, "This is outside the claim's range."
        trial = attempt(replace(self.conjecture, base=settings), point.copy)
        if trial.counterexample:
            if point not in [each.values for each in self.found]:
                self.found.append(trial.counterexample)
            return True, "Broken: the claim is false here."
        if trial.result is TrialResult.HOLDS:
            return False, "The claim holds here."
        return False, f"This does not count: {trial.reason.rstrip('.')}."

    def search(self, on_progress: Watcher | None = None) -> Findings:
        findings = search(self.conjecture, seconds=_SECONDS, on_progress=on_progress)
        if findings.counterexample:
            self.found.append(findings.counterexample)
        return findings

    def judge(self, typed: str, on_progress: Watcher | None = None) -> Ruling:
        """Raises InputError for text that is no assumption at all."""
        if not typed.strip():
            raise InputError(f"Type an assumption, such as {next(iter(self.task.vary))} < 1.")
        model = self.start.model
        assumption = read_statement(model, parse(typed))
        stored = read_statement(model, self.task.repair)
        if why := objection(model, self.conjecture.statement, assumption, stored):
            return Ruling(False, why)
        kept = self._kept(assumption)
        ruling = self._too_narrow(kept, stored) or self._tested(assumption, kept, on_progress)
        for wrong in () if ruling.right else self.task.wrong:
            if kept == self._kept(read_statement(model, wrong.answer)):
                return replace(ruling, feedback=wrong.feedback)
        return ruling

    def _too_narrow(self, kept: list[Example], stored: Node) -> Ruling | None:
        fair = len(self._kept(stored))
        if fair < _FEWEST_KEPT:
            raise InputError("The stored repair keeps too few of the cases. Narrow the ranges.")
        if not kept:
            return Ruling(False, "That leaves next to no cases, so the claim would say nothing.")
        if len(kept) < FAIR_SHARE * fair:
            return Ruling(False, "That leaves too few cases. Find a more generous assumption.")
        return None

    def _tested(self, assumption: Node, kept: list[Example], on_progress: Watcher | None) -> Ruling:
        repaired = replace(self.conjecture, assumptions=(*self.conjecture.assumptions, assumption))
        likely = (
            point for point in self._suspects(assumption, kept) if self._meets(assumption, point)
        )
        probes = list({tuple(p.values()): p for p in islice(likely, _MOST_PROBES)}.values())
        examples = _EXAMPLES + len(probes)
        findings = search(repaired, examples, 0, _SECONDS, on_progress, known=probes)
        if found := findings.counterexample:
            self.found.append(found)
            rules_out_nothing = len(kept) == len(self._cases)
            opening = "That rules nothing out" if rules_out_nothing else "Not yet"
            return Ruling(False, f"{opening}: the claim still fails at {found}.", found.settings)
        return Ruling(findings.outcome is Conclusion.HOLDS, findings.summary)

    def _suspects(self, assumption: Node, kept: list[Example]) -> Iterator[Example]:
        """Where an assumption that is only a little too generous would fail."""
        names, random = list(self.task.vary), Random(1931)
        known = [dict(found.values) for found in self.found[-5:]]
        known.append(self._point(self.start.changed(self.task.counterexample)))
        yield from known
        corners = [
            dict(zip(names, ends, strict=True))
            for ends in islice(product(*self.task.vary.values()), 16)
        ]
        yield from corners
        left_out = [p for p in (*known, *corners) if not self._meets(assumption, p)]
        dropped = [point for point in self._cases if point not in kept]
        left_out += random.sample(dropped, min(len(dropped), _EDGE_PROBES))
        for outside in left_out[:_EDGE_PROBES]:
            yield self._edge(assumption, random.choice(kept), outside)
        # The edge is often worst where it meets the side of the ranges.
        for inside, outside in product(corners, repeat=2):
            one_step_apart = sum(inside[name] != outside[name] for name in names) == 1
            if one_step_apart and outside in left_out and inside not in left_out:
                yield self._edge(assumption, inside, outside)
        yield from self._islands(assumption, kept[0])

    def _islands(self, assumption: Node, inside: Example) -> Iterator[Example]:
        """Slivers, as in `a < 1 or a == 5`, that no random point would hit."""
        numbers = sorted({part.value for part in walk(assumption) if isinstance(part, Number)})
        numbers += [(low + high) / 2 for low, high in pairwise(numbers)]
        for name, (low, high) in self.task.vary.items():
            yield from ({**inside, name: value} for value in numbers[:40] if low <= value <= high)

    def _edge(self, assumption: Node, inside: Example, outside: Example) -> Example:
        def between(share: float) -> Example:
            return {
                name: x * (outside[name] / x) ** share
                if min(x, outside[name]) > 0
                else x + share * (outside[name] - x)
                for name, x in inside.items()
            }

        share = 0.0
        for halving in range(1, _HALVINGS + 1):
            if self._meets(assumption, between(share + 0.5**halving)):
                share += 0.5**halving
        return between(share)

    @cached_property
    def _cases(self) -> list[Example]:
        """A seeded sample of all that the claim speaks of."""
        random = Random(1926)
        points = (
            {name: draw(random, *ends) for name, ends in self.task.vary.items()}
            for _ in range(10 * _CASES)
        )
        return list(islice((point for point in points if self._meets(None, point)), _CASES))

    def _kept(self, assumption: Node) -> list[Example]:
        return [point for point in self._cases if self._meets(assumption, point)]

    def _meets(self, assumption: Node | None, point: Mapping[str, float]) -> bool:
        """Whether the point is allowed, and meets the step's assumptions and this one."""
        checkpoint()
        try:
            study = Study(self.start.changed(point))
        except InputError:
            return False
        with suppress(NoValue):
            return all(study.value(a) for a in (*self.conjecture.assumptions, assumption) if a)
        return False

    def _point(self, settings: Settings) -> Example:
        return {name: settings.value(name) for name in self.task.vary}
