"""The mean of a term over one period of the drive, with the states held still.

This has a formula when the term is a polynomial in whatever depends on t alone. Powers of one sine
and cosine have exact means (Wallis's integrals). Any other shape is averaged by the engine.
"""

import math

import sympy as sp

from predprey_tui.dynamics.system.drive import drive_period, quadrature
from predprey_tui.dynamics.system.flow import Flow, StateFormula
from predprey_tui.expressions import Apply, Name, Node, Number, names_in
from predprey_tui.expressions.algebra import ONE, build
from predprey_tui.expressions.tree import replace
from predprey_tui.models.model import TIME
from predprey_tui.models.structure import degree
from predprey_tui.symbolic.algebra.letters import Expr, Letters, NoClosedForm, exact
from predprey_tui.symbolic.algebra.signs import factored

_NOTHING = 1e-12  # A mean that is this share of the signal's size is zero.
_DIGITS = 12


class Averager:
    def __init__(self, letters: Letters) -> None:
        self._letters, self._flow = letters, Flow(letters.settings)
        self._signals: dict[Node, Expr] = {}
        self.means: dict[Node, Expr] = {}
        """Of each part that depends on t alone."""
        self.is_exact = True
        """If not, a mean is a number that holds only with the present settings."""

    def mean(self, term: Node) -> Expr:
        if TIME not in names_in(term):
            return self._letters.expression(term)
        expression = self._letters.expression(replace(term, self._marks(term)))
        signals = [x for x in self._signals.values() if expression.has(x)]
        if not signals:
            return expression
        if not expression.is_polynomial(*signals):
            raise NoClosedForm("the mean of these rates has no formula")
        monomials = sp.Poly(expression, *signals).terms()
        if all(sum(powers) <= 1 for powers, _ in monomials):
            # The term keeps the form that the file gave it.
            return expression.xreplace({x: self._mean_of([x], (1,)) for x in signals})
        return factored(sp.Add(*(x * self._mean_of(signals, powers) for powers, x in monomials)))

    def _marks(self, node: Node) -> dict[Node, Node]:
        """A name for each part that varies with t and is not made by +, −, × and whole powers."""
        if TIME not in names_in(node):
            return {}
        if isinstance(node, Apply) and (self._has_states(node) or _is_polynomial(node)):
            return {old: new for arg in node.args for old, new in self._marks(arg).items()}
        letter: Expr = self._signals.setdefault(
            node, sp.Symbol(f"#signal{len(self._signals)}", real=True)
        )
        self._letters.named[letter.name] = letter
        return {node: Name(letter.name)}

    def _has_states(self, node: Node) -> bool:
        return not set(self._flow.names).isdisjoint(names_in(node))

    def _mean_of(self, signals: list[Expr], powers: tuple[int, ...]) -> Expr:
        trees = {letter: node for node, letter in self._signals.items()}
        used = {trees[x]: power for x, power in zip(signals, powers, strict=True) if power}
        if not used:
            return sp.S.One
        product: Node = ONE
        for node, power in used.items():
            product = build("*", product, build("^", node, Number(power)))
        if product not in self.means:
            mean = _wallis(used)
            self.means[product] = self._by_engine(product) if mean is None else mean
        return self.means[product]

    def _by_engine(self, signal: Node) -> Expr:
        self.is_exact = False
        shares, weights = quadrature(self._flow)
        times = shares * drive_period(self._flow)
        values = self._flow.values(StateFormula(signal), times, self._flow.settings.start)
        mean = float(weights @ values)
        if not math.isfinite(mean):
            raise NoClosedForm("the drive has no mean")
        return exact(
            float(f"{mean:.{_DIGITS}g}") if abs(mean) > _NOTHING * abs(values).max() else 0.0
        )


def _is_polynomial(node: Apply) -> bool:
    last = node.args[-1]
    is_whole = isinstance(last, Number) and last.value > 0 and last.value % 1 == 0
    by_constant = TIME not in names_in(last)
    return node.op in ("+", "-", "*", "neg") or {"^": is_whole, "/": by_constant}.get(
        node.op, False
    )


def _wallis(powers: dict[Node, int]) -> Expr | None:
    """The mean of sin^a cos^b of one phase."""
    waves = [x for x in powers if isinstance(x, Apply) and x.op in ("sin", "cos")]
    phases = {wave.args[0] for wave in waves}
    if len(waves) < len(powers) or len(phases) > 1 or degree(phases.pop(), {TIME}) != 1:
        return None
    if any(power % 2 for power in powers.values()):
        return sp.S.Zero
    top = sp.Mul(*(sp.factorial2(power - 1) for power in powers.values()))
    return top / sp.factorial2(sum(powers.values()))
