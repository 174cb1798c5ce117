"""SymPy's expressions as our trees, arranged as a person would write them.

Positive terms come first, like terms are collected, and a bracket is turned so that it is positive
with the present numbers: h m/(d − m), and not −h m/(m − d).
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from functools import cache, reduce

import sympy as sp

from predprey_tui.expressions import Apply, Name, Node, Number, walk
from predprey_tui.expressions.algebra import ONE, ZERO, signed_sum
from predprey_tui.symbolic.algebra.letters import SMOOTH, Expr, Letters, NoClosedForm, exact
from predprey_tui.symbolic.algebra.signs import Inequality, factored

Terms = list[tuple[bool, Node]]
"""Of a sum, each with whether it is subtracted."""

_MOST_TERMS_COLLECTED = 14
_LETTERS_TRIED = 3  # So many of the commonest letters are tried as the one to collect.
_SMALL_DENOMINATOR = 12  # A fraction with a larger one is written as a decimal, if that ends.
_SHORT_FRACTION = 200
_DECIMAL = 10**18
_LARGEST_WHOLE = 2**53


def size(tree: Node) -> int:
    """How many letters and numbers it shows."""
    return sum(not isinstance(part, Apply) for part in walk(tree))


class Trees:
    def __init__(self, letters: Letters, mark: str = "") -> None:
        """`mark` follows the name of each state."""
        self._letters, self._mark = letters, mark
        self._typical = dict(zip(letters.states, letters.settings.start, strict=True))
        self._terms = cache(self._find_terms)

    def plain(self, expression: Expr) -> Node:
        return _joined(self._terms(expression))

    def neat(self, expression: Expr) -> Node:
        """The shorter of two forms: factored whole, or term by term."""
        by_terms = [x for term in sp.Add.make_args(expression) for x in self._terms(factored(term))]
        return min(self.factored(expression), _joined(by_terms), key=size)

    def factored(self, expression: Expr) -> Node:
        return self.plain(factored(expression))

    def root(self, root: Expr) -> Node:
        """Of a quadratic: over one bar, though SymPy would divide each term by 2."""
        top, bottom = sp.fraction(sp.together(root))
        if not top.is_Add or bottom == 1:
            return self.plain(root)
        return Apply("/", (self.plain(top), self.plain(bottom)))

    def terms_of(self, terms: Iterable[Expr]) -> Node:
        """Kept apart, and each as it stands."""
        return _joined([x for term in terms for x in self._terms(term)])

    def sum_of(self, terms: list[Expr]) -> Node:
        """The shorter of these terms kept apart, and their sum made neat."""
        return min(self.terms_of(map(factored, terms)), self.neat(sp.Add(*terms)), key=size)

    def polynomial(self, coefficients: Sequence[Expr], unknown: Expr) -> Node:
        """From the highest power down, whatever the signs."""
        powers = reversed(range(len(coefficients)))
        terms = [x * unknown**power for x, power in zip(coefficients, powers, strict=True)]
        return signed_sum([x for term in terms for x in self._terms(term)])

    def inequality(self, inequality: Inequality) -> Apply:
        """With nothing subtracted on either side."""
        terms = self._terms(inequality.positive)
        left, right = (_joined([(False, x) for minus, x in terms if minus == on]) for on in (0, 1))
        equal = "" if inequality.strict else "="
        if isinstance(left, Number) and not isinstance(right, Number):
            return Apply(f"<{equal}", (right, left))
        return Apply(f">{equal}", (left, right))

    def with_numbers(self, expression: Expr) -> Node:
        """A formula of the states, with the present settings put in: exactly, if that is short."""
        exactly = expression.xreplace({x: exact(value) for x, value in self._letters.now.items()})
        if all(max(abs(x.p), x.q) <= _SHORT_FRACTION for x in exactly.atoms(sp.Rational)):
            return self.plain(exactly)
        return self.plain(_in_decimals(exactly))

    def _find_terms(self, expression: Expr) -> Terms:
        if not expression.is_Add:
            return [] if expression == 0 else self._product(expression)
        ordered = sorted(expression.args, key=self._place)
        forms = [[x for term in ordered for x in self._terms(term)]]
        has_fractions = any(x.exp.is_negative for x in expression.atoms(sp.Pow))
        if 2 < len(ordered) <= _MOST_TERMS_COLLECTED and not has_fractions:
            forms += self._collected(ordered)
        return min(forms, key=lambda terms: sum(size(x) for _, x in terms))

    def _collected(self, terms: list[Expr]) -> list[Terms]:
        counts = Counter(x for term in terms for x in term.atoms(sp.Symbol) if _divides(x, term))
        shared = [x for x in self._letters.named.values() if 1 < counts[x] < len(terms)]
        shared.sort(key=lambda x: (x not in self._letters.states, -counts[x]))
        forms = []
        for letter in shared[:_LETTERS_TRIED]:
            groups = [sp.Add(*(x for x in terms if _divides(letter, x) == on)) for on in (1, 0)]
            if not any(group.has(sp.Float) for group in groups):
                forms.append([x for group in groups for x in self._terms(factored(group))])
        return forms

    def _product(self, expression: Expr) -> Terms:
        coefficient, factors = self._factors(expression)
        if abs(coefficient) == 1 and list(factors.values()) == [1] and next(iter(factors)).is_Add:
            return self._terms(coefficient * next(iter(factors)))
        above: list[Node] = []
        below: list[Node] = []
        if coefficient.is_Rational and (
            coefficient.q <= _SMALL_DENOMINATOR or _DECIMAL % coefficient.q
        ):
            whole = max(abs(coefficient.p), coefficient.q) < _LARGEST_WHOLE
            top, bottom = (abs(coefficient.p), coefficient.q) if whole else (abs(coefficient), 1)
        else:
            top, bottom = abs(coefficient), 1
        above += [Number(float(top))] * (float(top) != 1)
        below += [Number(float(bottom))] * (bottom != 1)
        powers = [self._power(base, power) for base, power in factors.items()]
        for is_below, _, tree in sorted(powers, key=lambda each: each[1]):
            (below if is_below else above).append(tree)
        product = _multiplied(above)
        return [
            (bool(coefficient < 0), Apply("/", (product, _multiplied(below))) if below else product)
        ]

    def _factors(self, expression: Expr) -> tuple[Expr, dict[Expr, Expr]]:
        """The number in front, and the power of each base."""
        coefficient = sp.S.One
        powers: dict[Expr, Expr] = defaultdict(lambda: sp.S.Zero)
        for part in sp.Mul.make_args(expression):
            if part.is_Number:
                coefficient *= part
                continue
            base, power = part.as_base_exp() if part.is_Pow else (part, sp.S.One)
            if base.is_Add and power.is_Integer and self._is_backwards(base):
                base, coefficient = -base, coefficient * (-1) ** power
            powers[base] += power
        if not coefficient.is_finite:
            raise NoClosedForm("a formula has no value")
        above = [x for x, power in powers.items() if x.is_Add and power == 1 and _is_mixed(x)]
        if coefficient < 0 and (varying := [x for x in above if x.has(*self._letters.states)]):
            # It has no one sign to show, so it takes the minus: r (K − 2 n), not −r (2 n − K).
            coefficient, powers[-varying[0]] = -coefficient, powers.pop(varying[0])
        return coefficient, _with_powers_shared(powers)

    def _is_backwards(self, bracket: Expr) -> bool:
        if not _is_mixed(bracket):
            return bool(bracket.args[0].could_extract_minus_sign())
        return self._letters.number(bracket, self._typical) < 0

    def _power(self, base: Expr, power: Expr) -> tuple[bool, tuple[object, ...], Node]:
        """Whether it goes under the bar, its place in the product, and its tree."""
        is_below = all(term.could_extract_minus_sign() for term in sp.Add.make_args(power))
        power = -power if is_below else power
        if base.is_Symbol:
            tree = self._letters.stand_ins.get(base) or Name(
                base.name + self._mark * (base in self._letters.states)
            )
        elif base is sp.pi:
            tree = Name("pi")
        elif base is sp.E:
            tree = Apply("exp", (ONE,))
        elif base.is_Function and (name := base.func.__name__) in SMOOTH:
            tree = Apply("ln" if name == "log" else name, (self.neat(base.args[0]),))
        elif isinstance(base, sp.Abs):
            tree = Apply("abs", (self.plain(base.args[0]),))
        elif base.is_Add or base.is_Mul or base.is_Pow or base.is_Number:
            tree = self.plain(base)
        else:
            raise NoClosedForm("a formula needs a function that the lab does not have")
        if power == sp.S.Half:
            tree = Apply("sqrt", (tree,))
        elif power != 1:
            tree = Apply("^", (tree, self.plain(power)))
        return is_below, (not base.is_Atom, base.is_Function, *self._place(base)), tree

    def _place(self, expression: Expr) -> tuple[object, ...]:
        """Constants come before states, letters in alphabetical order, then numbers and roots."""
        letters, states = expression.free_symbols, self._letters.states
        used = [index for index, state in enumerate(states) if state in letters]
        names = sorted(x.name.lower() for x in letters)
        return (
            any(x.exp == sp.S.Half for x in expression.atoms(sp.Pow)),
            used,
            bool(expression.is_Rational and expression != 1),
            names,
            sp.count_ops(expression),
        )


def _with_powers_shared(powers: dict[Expr, Expr]) -> dict[Expr, Expr]:
    """p^α/n^α is (p/n)^α, and √h √m is √(h m)."""
    shared: dict[Expr, list[Expr]] = defaultdict(list)
    for base, power in powers.items():
        if not power.is_Integer and not power.is_Add:
            shared[-power if power.could_extract_minus_sign() else power].append(base)
    result = {base: power for base, power in powers.items() if power != 0}
    for power, bases in shared.items():
        if len(bases) > 1 and any(powers[x] == power for x in bases):
            inner = [sp.Pow(x, 1 if result.pop(x) == power else -1) for x in bases]
            result[sp.Mul(*inner)] = power
    return result


def _in_decimals(expression: Expr) -> Expr:
    """But for whole numbers and exponents."""
    if expression.is_number:
        return expression if expression.is_Integer else expression.evalf()
    if expression.is_Pow:
        return _in_decimals(expression.base) ** expression.exp
    return expression.func(*map(_in_decimals, expression.args)) if expression.args else expression


def _divides(letter: Expr, term: Expr) -> bool:
    return any(x.as_base_exp()[0] == letter for x in sp.Mul.make_args(term))


def _is_mixed(bracket: Expr) -> bool:
    return len({term.could_extract_minus_sign() for term in bracket.args}) == 2


def _multiplied(factors: list[Node]) -> Node:
    return reduce(lambda x, y: Apply("*", (x, y)), factors) if factors else ONE


def _joined(terms: Terms) -> Node:
    if not terms:
        return ZERO
    return signed_sum(sorted(terms, key=lambda term: term[0]))
