"""The quantities of the Jacobian at rest, as signs of its characteristic polynomial.

Stability is the test of Routh and Hurwitz (Gantmacher, The Theory of Matrices, 1959, chapter 15).
"""

from collections.abc import Sequence
from functools import cached_property
from itertools import combinations

from predprey_tui.dynamics.vocabulary import Kind
from predprey_tui.symbolic.proving import formulas, powers
from predprey_tui.symbolic.proving.conditions import (
    NEGATIVE,
    NOT_NEGATIVE,
    NOT_ZERO,
    POSITIVE,
    ZERO,
    Condition,
    all_of,
    any_of,
    negated,
)
from predprey_tui.symbolic.proving.operations import Amount, Truth
from predprey_tui.symbolic.proving.problem import OutOfReach
from predprey_tui.symbolic.proving.rational import Rational
from predprey_tui.symbolic.proving.rest import Rest
from predprey_tui.symbolic.proving.system import State, System

Matrix = Sequence[Sequence[Rational]]

_MOST_STATES = 4


class Linearisation:
    def __init__(self, system: System, rest: Rest) -> None:
        self.system, self.reals, self.rest = system, system.reals, rest
        self.size = len(rest.state)
        if self.size > _MOST_STATES:
            raise OutOfReach(f"the prover takes Jacobians of at most {_MOST_STATES} states")
        self.matrix, smooth = self._jacobian(rest.state)
        self.trace, self.det = self._minors(1), self._minors(self.size)
        self.valid = all_of(rest.valid, smooth, self._conserves_nothing())

    def quantity(self, name: str) -> Amount | Truth:
        if name == "stable":
            return self._truth(self._is_stable())
        return self._amount(name).provided(self.valid, self.rest.none)

    def is_kind(self, kind: Kind) -> Truth:
        has, trace, det = self.reals.has, self.trace, self.det
        if kind is Kind.DEGENERATE:
            self._require_plane("kind")
            return self._truth(has(det, ZERO))
        turns = self._turns("kind")
        no_saddle = self.size == 1 or has(det, POSITIVE)
        tests = {
            Kind.SADDLE: (self.size == 2, has(det, NEGATIVE)),
            Kind.CENTER: (turns, has(trace, ZERO)),
            Kind.STABLE_SPIRAL: (turns, has(trace, NEGATIVE)),
            Kind.UNSTABLE_SPIRAL: (turns, has(trace, POSITIVE)),
            Kind.STABLE_NODE: (negated(turns), no_saddle, has(trace, NEGATIVE)),
            Kind.UNSTABLE_NODE: (negated(turns), no_saddle, has(trace, POSITIVE)),
        }
        return self._truth(all_of(*tests[kind]))

    def growth_has(self, signs: frozenset[int]) -> Truth:
        """The sign of growth_rate, which needs no root."""
        self._require_plane("growth_rate")
        has = self.reals.has
        grows = any_of(has(self.trace, POSITIVE), self.size == 2 and has(self.det, NEGATIVE))
        tests = {1: grows, -1: self._is_stable(), 0: negated(any_of(grows, self._is_stable()))}
        return self._truth(any_of(*(tests[sign] for sign in sorted(signs))))

    def _truth(self, test: Condition) -> Truth:
        return Truth(test, negated(test)).provided(self.valid, self.rest.none)

    def _amount(self, name: str) -> Amount:
        reals = self.reals
        if name in ("trace", "det") or (name == "growth_rate" and self.size == 1):
            return Amount(self.det if name == "det" else self.trace)
        turns = self._turns(name)
        if name == "growth_rate":
            is_real = reals.has(self._discriminant, NOT_NEGATIVE)
            spread = powers.root(reals, self._discriminant) if is_real else reals.number(0)
            return Amount((self.trace + reals.choice(is_real, spread, reals.number(0))) / 2)
        if turns is False:
            return Amount(reals.number(0), False, True)
        omega = powers.root(reals, -self._discriminant) / 2
        value = omega if name == "omega_1" else powers.constant(reals, "pi") * 2 / omega
        return Amount(value, turns, negated(turns))

    def _turns(self, name: str) -> Condition:
        self._require_plane(name)
        return self.size == 2 and self.reals.has(self._discriminant, NEGATIVE)

    def _require_plane(self, name: str) -> None:
        if self.size > 2:
            raise OutOfReach(f"the prover has a formula for {name} only with one or two states")

    @cached_property
    def _discriminant(self) -> Rational:
        return self.trace**2 - self.det * 4

    def _is_stable(self) -> Condition:
        """In the form of Liénard and Chipart: all coefficients positive, and one determinant."""
        size, zero = self.size, self.reals.number(0)
        terms = {k: self._minors(k) * (-1) ** k for k in range(1, size + 1)}
        terms[0] = zero + 1
        hurwitz = [[terms.get(2 * j - i, zero) for j in range(1, size)] for i in range(1, size)]
        tested = [*terms.values(), *([_determinant(hurwitz)] if size > 2 else [])]
        return all_of(*(self.reals.has(x, POSITIVE) for x in tested))

    def _minors(self, order: int) -> Rational:
        return self.reals.numbers.total(
            _determinant([[self.matrix[i][j] for j in rows] for i in rows])
            for rows in combinations(range(self.size), order)
        )

    def _jacobian(self, state: State) -> tuple[Matrix, Condition]:
        system, model = self.system, self.system.model
        entries = [
            [system.mean(formulas.slope(rate, name), state) for name in model.state_names]
            for rate in formulas.rates(model)
        ]
        smooth = [x.valid for row in entries for x in row]
        for corner in formulas.corners(model):
            gap = system.mean(corner, state)
            smooth += [gap.valid, self.reals.has(gap.value, NOT_ZERO)]
        return [[x.value for x in row] for row in entries], all_of(*smooth)

    def _conserves_nothing(self) -> Condition:
        """The engine leaves a conserved total out of the Jacobian, which changes all that is said
        here. With one, the whole Jacobian is singular at every state."""
        if self.det.is_zero:
            raise OutOfReach("the model conserves a total, or its Jacobian is always singular")
        here = self.reals.has(self.det, NOT_ZERO)
        if here is True or self.rest.is_solved:
            return here
        matrix, smooth = self._jacobian([self.reals.number(1)] * self.size)
        return any_of(here, all_of(smooth, self.reals.has(_determinant(matrix), NOT_ZERO)))


def _determinant(matrix: Matrix) -> Rational:
    first, *others = matrix
    if not others:
        return first[0]
    return first[0].field.total(
        x * (-1) ** j * _determinant([[*row[:j], *row[j + 1 :]] for row in others])
        for j, x in enumerate(first)
        if not x.is_zero
    )
