"""Solving equations as one does by hand: the easiest first, then putting its answer in the rest.

An equation that factors splits into cases. A root with a radical, or with no formula, is held: its
state stays as a letter in what follows.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from enum import Enum, auto

import sympy as sp

from predprey_tui.symbolic.algebra.letters import Expr
from predprey_tui.symbolic.algebra.limits import has_value
from predprey_tui.symbolic.algebra.signs import Inequality, factored, factors_of, sign_of

_U = sp.Symbol("#u", positive=True)
_INVERSES = {sp.exp: sp.log, sp.log: sp.exp}


class Method(Enum):
    """From the easiest."""

    LINEAR = auto()
    INVERSE = auto()
    """Linear in one power, exponential or logarithm of the unknown."""
    QUADRATIC = auto()
    IMPLICIT = auto()


@dataclass(frozen=True)
class Solving:
    """One factor of an equation, solved for one unknown."""

    method: Method
    unknown: Expr
    factor: Expr
    kernel: Expr = None
    """The unknown, or the function of it, in which the factor is a polynomial."""
    coefficients: tuple[Expr, ...] = ()
    """Of that polynomial, from the highest power."""
    roots: tuple[Expr, ...] = ()
    needs: tuple[Expr, ...] = ()
    """What must be positive for the roots to be real."""

    @property
    def kernel_value(self) -> Expr:
        return factored(-self.coefficients[1] / self.coefficients[0])

    @property
    def is_held(self) -> bool:
        if self.method is Method.INVERSE:
            return not self.roots[0].is_rational_function()
        return self.method is not Method.LINEAR


@dataclass(frozen=True)
class Step:
    """One equation, after the earlier answers are put in. With no solving, it has no root."""

    index: int
    given: Expr
    equation: Expr
    earlier: tuple[Solving, ...]
    solvings: tuple[Solving, ...]


@dataclass(frozen=True)
class Case:
    """Where one branch has got to."""

    solvings: tuple[Solving, ...] = ()
    values: dict[Expr, Expr] = field(default_factory=dict)
    held: tuple[Solving, ...] = ()
    free: tuple[Expr, ...] = ()
    """Unknowns that may be anything."""
    stuck: tuple[Expr, ...] = ()
    """Unknowns that no equation could be solved for."""

    def put_in(self, expression: Expr) -> Expr:
        expression = expression.xreplace(self.values)
        for solving in self.held:
            if solving.method is Method.INVERSE:
                expression = _with_kernel(expression, solving)
        return expression

    def after(self, solving: Solving, unknowns: Sequence[Expr]) -> "Case":
        case = replace(self, solvings=(*self.solvings, solving))
        if solving.is_held and not solving.factor.has(*(set(unknowns) - {solving.unknown})):
            return replace(case, held=(*self.held, solving))
        answer = {solving.unknown: solving.roots[0]}
        values = {x: factored(value.xreplace(answer)) for x, value in self.values.items()}
        return replace(case, values=values | answer)


def eliminated(
    equations: dict[int, Expr], unknowns: Sequence[Expr], case: Case
) -> Iterator[Step | Case]:
    """The steps, and after the last step of each branch that has a solution, that branch."""
    current = {index: case.put_in(x) for index, x in equations.items()}
    if not all(map(has_value, current.values())):
        return
    current = {index: x for index, x in current.items() if factored(x) != 0}
    if not current:
        yield replace(case, free=tuple(unknowns))
        return
    options = [option for index, x in current.items() for option in _options(index, x, unknowns)]
    if not options:
        yield replace(case, stuck=tuple(unknowns))
        return
    _, index, solvings = min(options, key=lambda option: option[0])
    yield Step(index, equations[index], current[index], case.solvings, solvings)
    others = {other: equations[other] for other in current if other != index}
    for solving in solvings:
        if not _is_hopeless(solving):
            left = [x for x in unknowns if x != solving.unknown]
            yield from eliminated(others, left, case.after(solving, unknowns))


def _is_hopeless(solving: Solving) -> bool:
    return any(sign_of(x) == -1 for x in solving.needs)


def _options(
    index: int, equation: Expr, unknowns: Sequence[Expr]
) -> Iterator[tuple[tuple[int, ...], int, tuple[Solving, ...]]]:
    """This equation's easiest solving for each factor, with how hard they are, if all have one."""
    solvings: list[Solving] = []
    costs: list[tuple[int, ...]] = [(0, 0, 0, 0, 0)]
    for factor in vanishing_factors(equation, unknowns):
        used = [x for x in unknowns if factor.has(x)]
        ways = [solved_for(factor, x) for x in reversed(used)]
        if len(used) > 1:
            ways = [x for x in ways if x.method in (Method.LINEAR, Method.INVERSE)]
        if not ways:
            return
        solvings.append(min(ways, key=lambda way: _cost(way, unknowns)))
        costs.append(_cost(solvings[-1], unknowns))
    yield (*max(costs), len(solvings)), index, tuple(solvings)


def _cost(solving: Solving, unknowns: Sequence[Expr]) -> tuple[int, ...]:
    """Dividing by what may be zero comes last, since it could lose a solution."""
    leading = solving.coefficients[0] if solving.coefficients else sp.S.One
    is_unsure, used = sign_of(leading) is None, sum(solving.factor.has(x) for x in unknowns)
    length = sp.count_ops(solving.roots[0] if used > 1 and solving.roots else leading)
    is_risky = is_unsure and leading.has(*unknowns)
    return is_risky, used, solving.method.value, is_unsure and used > 1, int(length)


def vanishing_factors(expression: Expr, unknowns: Sequence[Expr]) -> list[Expr]:
    """The factors above the bar that these states can make zero."""
    above = [base for base, power in factors_of(expression) if not power.is_negative]
    return [x for x in above if unknowns and x.has(*unknowns) and sign_of(x) is None]


def solved_for(factor: Expr, unknown: Expr) -> Solving:
    implicit = Solving(Method.IMPLICIT, unknown, factor)
    kernel, rewritten = _in_one_kernel(factor, unknown)
    if kernel is None or not (top := sp.numer(sp.together(rewritten))).is_polynomial(_U):
        return implicit
    logarithms = {sp.Dummy(): x for x in top.atoms(sp.log)}  # Poly would split ln(a/b).
    polynomial = sp.Poly(top.xreplace({y: x for x, y in logarithms.items()}), _U)
    coefficients = tuple(factored(x.xreplace(logarithms)) for x in polynomial.all_coeffs())
    found = replace(implicit, kernel=kernel, coefficients=coefficients)
    if len(coefficients) == 2 and kernel == unknown:
        return replace(found, method=Method.LINEAR, roots=(found.kernel_value,))
    if len(coefficients) == 2 and (inverse := _inverted(kernel, found.kernel_value, unknown)):
        return replace(found, method=Method.INVERSE, roots=inverse[:1], needs=inverse[1:])
    if len(coefficients) == 3 and kernel == unknown:
        # With a > 0, the first root is the smaller.
        unsure = sp.Mul(*(x**k for x, k in factors_of(coefficients[0]) if sign_of(x) is None))
        divisor = unsure * (sign_of(coefficients[0] / unsure) or 1)
        a, b, c = (factored(x / divisor) for x in coefficients)
        discriminant = factored(b * b - 4 * a * c)
        roots = tuple((-b + sign * sp.sqrt(discriminant)) / (2 * a) for sign in (-1, 1))
        return Solving(Method.QUADRATIC, unknown, factor, kernel, (a, b, c), roots, (discriminant,))
    return found if kernel == unknown else implicit


def _in_one_kernel(factor: Expr, unknown: Expr) -> tuple[Expr | None, Expr]:
    """The one function u of the unknown that the factor is built from, and the factor in u."""
    parts = {
        part
        for term in sp.Add.make_args(factor)
        for part in sp.Mul.make_args(sp.powsimp(term, combine="exp"))
        if part.has(unknown)
    }
    powers = {part: part.as_base_exp() for part in parts}
    bases = {base for base, _ in powers.values()}
    if len(bases) != 1:
        return None, factor
    base, unit = bases.pop(), next(sp.ordered(power for _, power in powers.values()))
    ratios = {part: sp.cancel(power / unit) for part, (_, power) in powers.items()}
    if not all(ratio.is_Rational for ratio in ratios.values()):
        return None, factor
    step = sp.gcd_list(list(ratios.values()))
    if base == unknown and (unit * step).is_Integer:
        # x² = v has two roots unless x is a population.
        is_pure = unknown.is_positive and len(parts) == 1
        step = step if is_pure else 1 / unit
    marks = {part: _U ** (ratio / step) for part, ratio in ratios.items()}
    terms = (sp.powsimp(term, combine="exp") for term in sp.Add.make_args(factor))
    marked = (sp.Mul(*(marks.get(x, x) for x in sp.Mul.make_args(term))) for term in terms)
    return base ** (unit * step), sp.Add(*marked)


def _inverted(kernel: Expr, value: Expr, unknown: Expr) -> tuple[Expr, ...]:
    """The root of kernel = value, then what must be positive. Empty if there is no formula."""
    if kernel.func in _INVERSES:
        inner, target = kernel.args[0], _INVERSES[kernel.func](value)
    elif kernel.is_Pow and not kernel.exp.has(unknown):
        inner, target = kernel.base, sp.expand_power_base(value ** (1 / kernel.exp), deep=False)
    elif kernel.is_Pow and not kernel.base.has(unknown):
        inner, target = kernel.exp, sp.log(value) / sp.log(kernel.base)
    else:
        return ()
    needs = () if kernel.func is sp.log else (value,)
    if inner == unknown:
        return target, *needs
    hidden = sp.Dummy()
    rest = solved_for(sp.expand(sp.numer(sp.together(inner - hidden))), unknown)
    if rest.method not in (Method.LINEAR, Method.INVERSE):
        return ()
    root, *more = (x.xreplace({hidden: target}) for x in (*rest.roots, *rest.needs))
    return root, *needs, *more


def _with_kernel(expression: Expr, solving: Solving) -> Expr:
    """With the value of n² or exp(−a n) put in, while n itself stays."""
    kernel, value = solving.kernel, solving.kernel_value
    if not (kernel.is_Pow and kernel.exp.is_Integer):
        return expression.subs(kernel, value)
    powers = [x for x in expression.atoms(sp.Pow) if x.base == kernel.base and x.exp.is_Integer]
    whole = {x: int(x.exp / kernel.exp) for x in powers}
    return expression.xreplace({x: value**k * x / kernel**k for x, k in whole.items()})


def root_conditions(solving: Solving, root: Expr) -> list[Inequality]:
    """For a held root to be real and, for a population, positive."""
    # A double root is counted once, as the second.
    is_second = solving.method is Method.QUADRATIC and root == solving.roots[1]
    real = [Inequality(x, strict=not is_second) for x in solving.needs]
    if not solving.unknown.is_positive:
        return real
    if solving.method is Method.QUADRATIC and sign_of(solving.coefficients[0]) == 1:
        # By the product of the roots, c/a, and their sum, −b/a.
        _, b, c = solving.coefficients
        if sign_of(c) == -1:
            return [] if is_second else [Inequality(sp.S.NegativeOne)]
        if not is_second or sign_of(c) == 1:
            return [Inequality(c), Inequality(-b), *real]
        if sign_of(b) in (0, 1):
            return [Inequality(-c)]
        if sign_of(b) == -1:
            return real
    return [*real, Inequality(root)]
