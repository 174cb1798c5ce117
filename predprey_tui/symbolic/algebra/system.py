"""A model's equations made ready for algebra: no time, no kinks, and some letters as numbers."""

import math
from collections.abc import Collection, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice

import sympy as sp

from predprey_tui.expressions import Apply, Name, Node, names_in, walk
from predprey_tui.models.settings import Settings
from predprey_tui.models.structure import signed_terms, with_zeros, written_out
from predprey_tui.models.terms import operands
from predprey_tui.symbolic.algebra.averaging import Averager
from predprey_tui.symbolic.algebra.letters import Expr, Letters, NoClosedForm
from predprey_tui.symbolic.algebra.limits import has_value, when_absent
from predprey_tui.symbolic.algebra.pieces import smooth_pieces
from predprey_tui.symbolic.algebra.signs import Inequality, conditions_for, factored
from predprey_tui.symbolic.algebra.trees import Trees
from predprey_tui.symbolic.checks import Probe, Probes
from predprey_tui.symbolic.working import STAR

MOST_STATES = 6
MOST_PIECES = 8


@dataclass(frozen=True)
class Piece:
    bounds: tuple[Inequality, ...]
    terms: tuple[tuple[Expr, ...], ...]
    """Of each state's rate, as the file has them."""
    per_head: tuple[bool, ...]
    """For each state, whether its rate has the population itself as a factor."""

    def rate(self, index: int) -> Expr:
        return sp.Add(*self.terms[index])


class System:
    def __init__(
        self, settings: Settings, fixed: Mapping[str, float], dependents: Mapping[str, bool]
    ) -> None:
        """`dependents` says, of each state that a total has replaced, whether it is signed."""
        model = settings.model
        if len(model.states) > MOST_STATES:
            raise NoClosedForm(f"with more than {MOST_STATES} states, formulas would be no help")
        self.letters = letters = Letters(settings, fixed)
        self.states, self.trees = letters.states, Trees(letters)
        self.starred = Trees(letters, STAR)
        """For formulas that hold at an equilibrium."""
        zeros = {name for name, value in fixed.items() if value == 0}
        rates = tuple(
            tuple(with_zeros(written_out(model, x), zeros) for x in signed_terms(state.equation))
            for state in model.states
        )
        pieces = list(islice(smooth_pieces(rates, letters), MOST_PIECES + 1))
        if len(pieces) > MOST_PIECES:
            raise NoClosedForm(f"its kinks make more than {MOST_PIECES} separate cases")
        averager = Averager(letters)
        self.pieces = [
            self._piece(bounds, [[averager.mean(term) for term in rate] for rate in piece])
            for bounds, piece in pieces
        ]
        self.dependents = {x: letters.expression(model.formulas[x].value) for x in dependents}
        self._pools = [self.dependents[x] for x, is_signed in dependents.items() if not is_signed]
        self.is_exact = averager.is_exact
        """If not, it holds a mean that is right only with the present settings."""
        self.facts = conditions_for(self._allowed()) or ()
        """What the file's rules say of the letters."""
        used = [x for x in model.settings if x in model.names_in_equations and x not in fixed]
        self.probes = Probes(settings, used if averager.is_exact else (), exponents(settings))

    def equation_terms(self, piece: Piece, index: int) -> list[Expr]:
        """The terms of the rate, per head if it has that form."""
        divisor = self.states[index] if piece.per_head[index] else 1
        return [sp.powsimp(term / divisor, combine="exp") for term in piece.terms[index]]

    def pools(self, absent: Collection[Expr]) -> list[Inequality]:
        zeros = dict.fromkeys(absent, sp.S.Zero)
        return [Inequality(pool.xreplace(zeros), strict=False) for pool in self._pools]

    def probes_in(self, piece: Piece) -> Iterator[Probe]:
        return (probe for probe in self.probes.near_and_far() if self.is_in(piece, probe))

    def is_in(self, piece: Piece, probe: Probe) -> bool:
        return all(probe.holds(self.trees.inequality(bound)) for bound in piece.bounds)

    def may_be_in(self, piece: Piece, probe: Probe) -> bool:
        """As `is_in`, but a bound such as p/n < 1 does not count where it has no value."""
        bounds = map(self.trees.inequality, piece.bounds)
        return all(probe.holds(x) or math.isnan(probe.value(x)) for x in bounds)

    def vanishes_with(self, piece: Piece, index: int, population: Expr) -> bool:
        rate = when_absent(piece.rate(index), [population], self.letters)
        return rate is not None and factored(rate) == 0

    def has_value_now(self, expression: Expr) -> bool:
        zeros = {letter: sp.S.Zero for letter, value in self.letters.now.items() if value == 0}
        now = {letter: sp.Float(value) for letter, value in self.letters.now.items()}
        return has_value(expression.xreplace(now | zeros))

    def _piece(self, bounds: tuple[Inequality, ...], rates: list[list[Expr]]) -> Piece:
        terms = tuple(tuple(term for term in rate if term != 0) for rate in rates)
        per_head = tuple(
            bool(state.is_positive) and self._has_factor(rate, state)
            for state, rate in zip(self.states, terms, strict=True)
        )
        return Piece(bounds, terms, per_head)

    def _has_factor(self, terms: tuple[Expr, ...], state: Expr) -> bool:
        """Also p (n/p − 1), which is written per head."""
        is_outside = all(term.as_coeff_Mul()[1].as_powers_dict().get(state) for term in terms)
        vanishes = when_absent(sp.Add(*terms), [state], self.letters) == 0
        model = self.letters.settings.model
        equation = model.states[self.states.index(state)].equation
        return is_outside or vanishes or Name(state.name) in operands(equation, "*")

    def _allowed(self) -> Iterator[Inequality]:
        model = self.letters.settings.model
        for name in model.parameters:
            rule = model.settings[name].allowed
            for part in operands(rule, "and") if rule and name in model.names_in_equations else ():
                if isinstance(part, Apply) and part.op in ("<", ">"):
                    with suppress(NoClosedForm):
                        left, right = map(self.letters.expression, part.args)
                        yield Inequality(left - right if part.op == ">" else right - left)


def exponents(settings: Settings) -> list[str]:
    """The constants in the powers to which states are raised."""
    model = settings.model
    powers: list[Node] = [
        part.args[1]
        for state in model.states
        for part in walk(written_out(model, state.equation))
        if isinstance(part, Apply) and part.op == "^"
        if not set(model.state_names).isdisjoint(names_in(part.args[0]))
    ]
    return [name for name in model.constants if any(name in names_in(x) for x in powers)]
