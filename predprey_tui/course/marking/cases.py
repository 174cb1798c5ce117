"""The cases that a claim speaks of within some ranges, and those that test an assumption best."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from itertools import islice, pairwise, product
from random import Random

from predprey_tui.claims.conjecture import Conjecture, Range, conjecture
from predprey_tui.claims.findings import Counterexample
from predprey_tui.claims.shrink import improvements
from predprey_tui.claims.space import Example
from predprey_tui.claims.trial import TrialResult, attempt
from predprey_tui.course.format.lesson import Break
from predprey_tui.course.marking.reach import Ranges, past_the_ends
from predprey_tui.course.marking.sampling import draw
from predprey_tui.dynamics.study import Study
from predprey_tui.expressions import Node, NoValue, Number, walk
from predprey_tui.models.settings import Settings
from predprey_tui.support.errors import InputError
from predprey_tui.support.work import checkpoint

_EDGE_PROBES = 30
# Ten halvings stop a thousandth short of the edge. On the edge itself a true repair, such as
# that of a bifurcation point, would be at the mercy of rounding.
_HALVINGS = 10
_MOST_DIGITS = 6


class Cases:
    def __init__(self, task: Break, start: Settings, ranges: Ranges, size: int) -> None:
        self.start, self.ranges, self.size = start, ranges, size
        spans = {name: Range(*map(Number, ends)) for name, ends in ranges.items()}
        self.conjecture = conjecture(start, task.statement, spans, task.assume)

    @cached_property
    def sample(self) -> list[Example]:
        """A seeded sample of all that the claim speaks of."""
        random = Random(1926)
        points = (
            {name: draw(random, *ends) for name, ends in self.ranges.items()}
            for _ in range(10 * self.size)
        )
        return list(islice((point for point in points if self.meets(None, point)), self.size))

    def kept(self, assumption: Node) -> list[Example]:
        return [point for point in self.sample if self.meets(assumption, point)]

    def meets(self, assumption: Node | None, point: Mapping[str, float]) -> bool:
        """Whether the point is allowed, and meets the step's assumptions and this one."""
        checkpoint()
        try:
            study = Study(self.start.changed(point))
        except InputError:
            return False
        with suppress(NoValue):
            return all(study.value(a) for a in (*self.conjecture.assumptions, assumption) if a)
        return False

    def point(self, settings: Settings) -> Example:
        return {name: settings.value(name) for name in self.ranges}

    def assuming(self, assumption: Node) -> Conjecture:
        return replace(self.conjecture, assumptions=(*self.conjecture.assumptions, assumption))

    def suspects(self, assumption: Node, known: list[Example]) -> Iterator[Example]:
        """Where an assumption that is only a little too generous would fail."""
        random, kept = Random(1931), self.kept(assumption)
        yield from known
        yield from self._corners
        if not kept:
            return
        left_out = [p for p in (*known, *self._corners) if not self.meets(assumption, p)]
        # The edge is often worst where it meets the side of the ranges.
        for inside, outside in product(self._corners, repeat=2):
            one_step_apart = sum(inside[name] != outside[name] for name in self.ranges) == 1
            if one_step_apart and outside in left_out and inside not in left_out:
                yield self._edge(assumption, inside, outside)
        dropped = [point for point in self.sample if point not in kept]
        left_out += random.sample(dropped, min(len(dropped), _EDGE_PROBES))
        for outside in left_out[:_EDGE_PROBES]:
            yield self._edge(assumption, random.choice(kept), outside)
        yield from self._islands(assumption, kept[0])

    def extremes(self, assumption: Node) -> Iterator[Example]:
        """Each setting in turn at zero and past its ends, from a few cases that are kept."""
        for inside in (self.point(self.start), *self.kept(assumption)[:2]):
            for name, ends in self.ranges.items():
                yield from ({**inside, name: value} for value in past_the_ends(*ends))

    def rounded(self, assumption: Node, found: Counterexample) -> Counterexample:
        """The same failure, in as few digits as still show it."""
        # Rounding keeps within the ranges, and this case may lie past their ends.
        spans = {}
        for name, (low, high) in self.ranges.items():
            if not low <= (value := found.values[name]) <= high:
                low, high = min(low, value - abs(value)), max(high, value + abs(value))
            spans[name] = Range(Number(low), Number(high))
        repaired = replace(self.assuming(assumption), vary=spans)
        trial = attempt(repaired, dict(found.values).copy)
        better = list(improvements(repaired, trial, {})) if trial.counterexample else []
        return (better[-1].counterexample if better else None) or found

    def spared(self, assumption: Node, sharper: Node) -> Example | None:
        """A case in few digits where the claim holds, which only the sharper assumption keeps."""
        inside = self.kept(sharper)
        outside = [point for point in (*self._corners, *self.sample) if point not in inside]
        along_the_edge = (self._edge(sharper, *ends) for ends in zip(inside, outside, strict=False))
        left_out = [
            point
            for point in (*inside, *islice(along_the_edge, _EDGE_PROBES))
            if not self.meets(assumption, point)
        ]
        repaired = self.assuming(sharper)
        candidates = (x for x in _by_digits(left_out) if self.meets(sharper, x))
        for point in islice((x for x in candidates if not self.meets(assumption, x)), 5):
            if attempt(repaired, point.copy).result is TrialResult.HOLDS:
                return point
        return None

    @cached_property
    def _corners(self) -> list[Example]:
        corners = islice(product(*self.ranges.values()), 16)
        return [dict(zip(self.ranges, ends, strict=True)) for ends in corners]

    def _islands(self, assumption: Node, inside: Example) -> Iterator[Example]:
        """Slivers, as in `a < 1 or a == 5`, that no random point would hit."""
        numbers = sorted({part.value for part in walk(assumption) if isinstance(part, Number)})
        numbers += [(low + high) / 2 for low, high in pairwise(numbers)]
        for name, (low, high) in self.ranges.items():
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
            if self.meets(assumption, between(share + 0.5**halving)):
                share += 0.5**halving
        return between(share)


def distinct(points: Iterable[Example]) -> list[Example]:
    return list({tuple(point.values()): point for point in points}.values())


def _by_digits(points: list[Example]) -> Iterator[Example]:
    for digits in range(2, _MOST_DIGITS + 1):
        yield from distinct(
            {name: float(f"{x:.{digits}g}") for name, x in point.items()} for point in points
        )
