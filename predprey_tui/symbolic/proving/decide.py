"""From a problem to a decision: the widest cover that can be proved, or places to look."""

from collections.abc import Iterable, Iterator
from contextlib import closing, suppress
from fractions import Fraction
from functools import cached_property

from predprey_tui.expressions import Number, names_in
from predprey_tui.symbolic.proving.barrier import ALONG_A_PATH
from predprey_tui.symbolic.proving.conditions import (
    NOT_NEGATIVE,
    NOT_POSITIVE,
    POSITIVE,
    ZERO,
    Condition,
    HasSign,
    all_of,
    any_of,
    negated,
    rewritten,
    strictly,
    unknowns_of,
)
from predprey_tui.symbolic.proving.operations import Truth, as_typed, decided
from predprey_tui.symbolic.proving.problem import (
    Answer,
    Cover,
    Decision,
    OutOfReach,
    Point,
    Problem,
    obstacle,
)
from predprey_tui.symbolic.proving.rational import TOO_LARGE
from predprey_tui.symbolic.proving.reals import Reals
from predprey_tui.symbolic.proving.solver import FULL_EFFORT, GLANCE, Possible, Reply, Solver
from predprey_tui.symbolic.proving.world import Shared, World

NOTHING_MEETS = "no allowed settings in the ranges meet the assumptions"

_SOME_EFFORT = FULL_EFFORT[:2]
_FEW_TERMS = 8
_MOST_POINTS = 3
# A further point to try differs from each earlier one by this share, in some setting.
_APART = Fraction(1, 8)


def decisions(problems: Iterable[Problem]) -> Iterator[Decision]:
    return map(decide, problems)


def decide(problem: Problem) -> Decision:
    if why := obstacle(problem.base.model, problem.statement):
        return Decision(Answer.UNKNOWN, why)
    try:
        with closing(Solver()) as solver:
            return _decision(problem, solver)
    except OutOfReach as error:
        return Decision(Answer.UNKNOWN, str(error))
    except RecursionError:
        return Decision(Answer.UNKNOWN, TOO_LARGE)


def _decision(problem: Problem, solver: Solver) -> Decision:
    stated = _Question(problem, Cover.RANGES, solver)
    witness = stated.reals.meet(negated(stated.truth.none), _SOME_EFFORT)
    if witness.possible is Possible.NO:
        if stated.reals.meet(True, _SOME_EFFORT).possible is Possible.NO:
            return Decision(Answer.VACUOUS, NOTHING_MEETS)
        return Decision(Answer.VACUOUS, "it has no value at any of these settings")
    if stated.reals.meet(stated.truth.no, GLANCE).possible is Possible.YES:
        return stated.doubts()
    points = (stated.point(witness),) if witness.possible is Possible.YES else ()
    for cover in (Cover.ALLOWED, Cover.POSITIVE):
        # What this cover leaves out of the ranges must be proved as well.
        rest = cover is Cover.POSITIVE and stated.not_positive
        with suppress(OutOfReach):
            wider = _Question(problem, cover, solver)
            if wider.is_safe() and stated.is_safe(rest):
                has_gaps = wider.has_gaps() or stated.has_gaps(rest)
                return Decision(Answer.PROVED, "", points, cover, has_gaps, wider.is_at_rest)
            if wider.not_positive is False:
                break
    if stated.is_safe():
        return Decision(
            Answer.PROVED, "", points, Cover.RANGES, stated.has_gaps(), stated.is_at_rest
        )
    return stated.doubts()


class _Question:
    def __init__(self, problem: Problem, cover: Cover, solver: Solver) -> None:
        self.problem, self.reals = problem, Reals(solver)
        reals, model = self.reals, problem.base.model
        self.shared = Shared(reals, problem.base, reals.fresh().value)
        self.varied = {name: reals.fresh().value for name in problem.ranges}
        given = dict(self.varied)
        for name, (low, high) in problem.ranges.items() if cover is Cover.RANGES else ():
            # As a number, an exponent that is assumed to be 2 makes a plain square.
            if isinstance(low, Number) and low == high:
                given[name] = reals.number(as_typed(low))
        self.world = World(self.shared, given)
        self.left_out = ""
        """Why a range or an assumption could not be used. To leave one out only asks for more."""
        # The plainest premises first, since known signs simplify all that comes after.
        for name, value in self.varied.items():
            reals.assume(cover is not Cover.POSITIVE or reals.has(value, POSITIVE))
            if (rule := model.settings[name].allowed) and names_in(rule) == (name,):
                reals.assume(self.world.rule(name).may_hold)
        for name in problem.ranges if cover is Cover.RANGES else ():
            self._keep_in_range(name)
        for name in model.constants:
            reals.assume(self.world.rule(name).may_hold)
        for assumption in problem.assumptions:
            try:
                reals.assume(self.world.scope.truth(assumption).may_hold)
            except OutOfReach as error:
                self.left_out = str(error)

    @cached_property
    def truth(self) -> Truth:
        return self.world.scope.truth(self.problem.statement)

    @cached_property
    def not_positive(self) -> Condition:
        """Where some varied setting is at or below zero."""
        tests = [self.reals.has(x, NOT_POSITIVE) for x in self.varied.values()]
        return any_of(*(x for x in tests if x and not self._never(x, _SOME_EFFORT)))

    @property
    def is_at_rest(self) -> bool:
        return bool(self.shared.anywhere)

    def is_safe(self, where: Condition = True) -> bool:
        """Whether the statement is true or has no value, throughout."""
        truth = self.truth
        doubt = all_of(where, negated(any_of(truth.yes, truth.none)))
        # A doubt with a plain cause, such as a zero divisor, is found without the long formulas.
        plain = rewritten(doubt, lambda x: sum(map(len, x.factors)) <= _FEW_TERMS and x)
        if plain not in (False, doubt) and self.reals.meet(plain, GLANCE).possible is Possible.YES:
            return False
        return self._never(doubt, FULL_EFFORT)

    def has_gaps(self, where: Condition = True) -> bool:
        return not self._never(all_of(where, self.truth.none), _SOME_EFFORT)

    def doubts(self) -> Decision:
        reals, truth = self.reals, self.truth
        points = tuple(self._failures())
        loose = reals.followed(unknowns_of(truth.no)) - reals.numbers.roots.keys()
        if not points:
            unsure = negated(any_of(truth.yes, truth.no, truth.none))
            found = reals.meet(unsure, _SOME_EFFORT)
            if found.possible is not Possible.YES:
                return Decision(Answer.UNKNOWN, "the solver reached its limit of work")
            points = (self.point(found),)
            why = "in places a divisor may be zero, a root not real, or the equilibrium degenerate"
        elif self.shared.has_unsolved_rest:
            why = "it may fail at an equilibrium other than the one that the lab picks"
        elif any(reals.unknowns[x].function for x in loose):
            why = "the solver knows too little about powers, logarithms and waves"
        else:
            why = "in exact arithmetic it can fail, but by too little for the lab to confirm"
        if fed := next((x.name for x in self.problem.base.model.states if x.inferred), None):
            doubt = f"the prover cannot tell that {fed} is positive. Give it signed = false"
            why = doubt if self.shared.anywhere else why
        why = ALONG_A_PATH if self.shared.follows_a_path else why
        return Decision(Answer.DOUBTED, self.left_out or why, points)

    def point(self, reply: Reply) -> Point:
        base = self.problem.base
        return {
            name: _as_float(reply.values.get(min(x.unknowns), base.value(name)))
            for name, x in self.varied.items()
        }

    def _never(self, condition: Condition, efforts: tuple[int, ...]) -> bool:
        reals = self.reals
        if reals.contradicts(condition) or reals.rules_out(condition, efforts[:1]):
            return True
        return reals.meet(condition, efforts).possible is Possible.NO

    def _failures(self) -> Iterator[Point]:
        """Those inside a region of failure first, since rounding may hide one on its edge."""
        reals, fails = self.reals, self.truth.no

        def inside(test: HasSign) -> Condition:
            return test if test.signs == ZERO else strictly(test)

        for wanted in dict.fromkeys((rewritten(fails, inside), fails)):
            for _ in range(_MOST_POINTS):
                found = reals.meet(wanted, _SOME_EFFORT)
                if found.possible is not Possible.YES:
                    break
                yield (point := self.point(found))
                apart = []
                for name, x in self.varied.items():
                    old = reals.number(Fraction(f"{point[name]:.3g}"))
                    gap = (x - old) ** 2 - (old * reals.number(_APART)) ** 2
                    apart.append(reals.has(gap, POSITIVE))
                wanted = all_of(wanted, any_of(*apart))

    def _keep_in_range(self, name: str) -> None:
        names = list(self.varied)
        earlier = World(self.shared, {x: self.varied[x] for x in names[: names.index(name)]})
        for signs, end in zip((NOT_NEGATIVE, NOT_POSITIVE), self.problem.ranges[name], strict=True):
            try:
                bound = earlier.scope.amount(end)
                inside = self.reals.has(self.varied[name] - bound.value, signs, asks=False)
                self.reals.assume(decided(inside, bound).may_hold)
            except OutOfReach as error:
                self.left_out = str(error)


def _as_float(value: Fraction | float) -> float:
    return float(min(max(value, -1e300), 1e300))
