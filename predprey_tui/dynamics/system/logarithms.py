"""Rewrites a formula so that the name of a population stands for its logarithm.

Products of populations become one exponential of a sum. So n/n cancels exactly, and p/n keeps its
value when both are far below the smallest float. Sums are shifted by their largest term
(Blanchard, Higham and Higham, IMA J. Numer. Anal. 41, 2021).
"""

from functools import lru_cache

from predprey_tui.expressions import Apply, Name, Node, Number, names_in
from predprey_tui.expressions.algebra import ONE, ZERO, build, substitute, total
from predprey_tui.models.structure import with_zeros

# The exponent of a product, as a sum of logarithms with their coefficients.
Powers = dict[Node, Node]

# A rate such as (1 − exp(−n))/n has reached its limit here, and further down would be 0 × ∞.
_DEEPEST = Number(-300.0)


@lru_cache(maxsize=1024)
def in_logarithms(node: Node, populations: frozenset[str], per: str | None = None) -> Node:
    """With `per`, the formula divided by that population: the rate of its logarithm."""
    return _Rewriter(populations).whole(node, per)


def _exponent(powers: Powers) -> Node:
    return total(build("*", coefficient, log) for log, coefficient in powers.items())


def _merged(first: Powers, op: str, second: Powers) -> Powers:
    return {
        log: build(op, first.get(log, ZERO), second.get(log, ZERO)) for log in {**first, **second}
    }


def _without_cancellation(node: Node) -> Node:
    match node:
        case Apply("-", (Number(1), Apply("exp", args))):
            return Apply("neg", (Apply("expm1", args),))
        case Apply("-", (Apply("exp", args), Number(1))):
            return Apply("expm1", args)
        case Apply("log" | "ln", (Apply("+", (Number(1), x) | (x, Number(1))),)):
            return Apply("log1p", (x,))
    return node


class _Rewriter:
    def __init__(self, populations: frozenset[str], *, is_inflow: bool = False) -> None:
        self.populations, self.is_inflow = populations, is_inflow

    def whole(self, node: Node, per: str | None = None) -> Node:
        node = _without_cancellation(node)
        if isinstance(node, Apply) and node.op in ("+", "-", "neg"):
            return build(node.op, *[self.whole(arg, per) for arg in node.args])
        match node:
            case Apply("*", (x, y)) if per and self._is_free(x):
                return build("*", self.whole(x), self.whole(y, per))
            case Apply("*" | "/" as op, (x, y)) if per and self._is_free(y):
                return build(op, self.whole(x, per), self.whole(y))
        factor, powers = self._split(node)
        if per is None:
            return build("*", factor, build("exp", _exponent(powers)))
        if Name(per) not in powers:
            # An inflow such as S (I + J) may fade as fast as the population that it is divided by.
            factor, powers = _Rewriter(self.populations, is_inflow=True)._split(node)
        powers = _merged(powers, "-", {Name(per): ONE})
        term = build("*", factor, build("exp", _exponent(powers)))
        is_zero_over_zero = per in names_in(factor) and with_zeros(node, {per}) == ZERO
        if powers[Name(per)] == Number(-1) and is_zero_over_zero:
            return substitute(term, {per: Apply("max", (Name(per), _DEEPEST))})
        return term

    def _is_free(self, node: Node) -> bool:
        return self.populations.isdisjoint(names_in(node))

    def _split(self, node: Node) -> tuple[Node, Powers]:
        """The node as factor × exp(powers)."""
        match _without_cancellation(node):
            case Name(name) if name in self.populations:
                return ONE, {node: ONE}
            case Apply("neg", (x,)):
                factor, powers = self._split(x)
                return build("neg", factor), powers
            case Apply("*" | "/" as op, (x, y)):
                left, left_powers = self._split(x)
                right, right_powers = self._split(y) if op == "*" else self._split_divisor(y)
                sign = "+" if op == "*" else "-"
                return build(op, left, right), _merged(left_powers, sign, right_powers)
            case Apply("^", (x, y)):
                return self._split_power(x, self.whole(y))
            case Apply("sqrt", (x,)):
                return self._split_power(x, Number(0.5))
            case Apply("log" | "ln", (x,)):
                factor, powers = self._split(x)
                return build("+", build("log", factor), _exponent(powers)), {}
            case Apply("+") if self.is_inflow and (shifted := self._shifted(node)):
                return shifted
            case Apply(op, args):
                return build(op, *map(self.whole, args)), {}
        return node, {}

    def _split_power(self, base: Node, exponent: Node) -> tuple[Node, Powers]:
        factor, powers = self._split(base)
        scaled = {log: build("*", coefficient, exponent) for log, coefficient in powers.items()}
        return ONE if factor == ONE else build("^", factor, exponent), scaled

    def _split_divisor(self, node: Node) -> tuple[Node, Powers]:
        return self._shifted(node) or self._split(node)

    def _shifted(self, node: Node) -> tuple[Node, Powers] | None:
        """Takes the larger term out of a sum such as n + h p, which could underflow to zero."""
        if not (isinstance(node, Apply) and node.op == "+"):
            return None
        terms = [self._split_divisor(arg) for arg in node.args]
        if not all(powers for _, powers in terms):
            return None
        larger = Apply("max", tuple(_exponent(powers) for _, powers in terms))
        shares = [
            build("*", factor, build("exp", build("-", _exponent(powers), larger)))
            for factor, powers in terms
        ]
        return total(shares), {larger: ONE}
