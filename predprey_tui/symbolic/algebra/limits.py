"""An expression where some populations are absent. A ratio such as p/n then needs a limit."""

from collections.abc import Collection

import sympy as sp

from predprey_tui.symbolic.algebra.letters import Expr, Letters
from predprey_tui.symbolic.algebra.signs import Inequality, conditions_for

_SMALL = sp.Symbol("#small", positive=True)
_NO_VALUE = (sp.nan, sp.zoo, sp.oo, -sp.oo)


def has_value(expression: Expr) -> bool:
    return not expression.has(*_NO_VALUE)


def when_absent(
    expression: Expr,
    absent: Collection[Expr],
    letters: Letters,
    needs: list[Inequality] | None = None,
) -> Expr | None:
    """None if it has no limit, or one that depends on the way in.

    A power such as p^(1 − β) vanishes or not by the present β. With `needs` it is taken to vanish,
    and what that needs is added to the list.
    """
    direct = expression.xreplace(dict.fromkeys(absent, sp.S.Zero))
    if has_value(direct) and not any(power.base == 0 for power in direct.atoms(sp.Pow)):
        return direct
    limits = [_limit(term, absent, letters, needs) for term in sp.Add.make_args(expression)]
    if any(limit is None for limit in limits):
        return None
    return None if (total := sp.Add(*limits)).has(*absent) else total


def _limit(
    term: Expr, absent: Collection[Expr], letters: Letters, needs: list[Inequality] | None
) -> Expr | None:
    scaled = term.xreplace({x: _SMALL * x for x in absent})
    scaled = sp.expand_power_base(sp.factor_terms(sp.together(scaled)))
    order, rest = sp.S.Zero, sp.S.One
    for part in sp.Mul.make_args(scaled):
        base, power = part.as_base_exp()
        order, rest = (order + power, rest) if base == _SMALL else (order, rest * part)
    vanishing = {x: sp.S.Zero for x in rest.atoms(sp.Pow) if x.base == _SMALL and x.exp.is_positive}
    rest = rest.xreplace(vanishing).xreplace({_SMALL: sp.S.Zero})
    if not has_value(rest) or (rest == 0 and not order.is_nonnegative):
        limit = sp.limit(scaled, _SMALL, 0)
        return limit if has_value(limit) and not limit.has(sp.Limit, sp.AccumBounds) else None
    if order == 0:
        return rest
    if needs is not None and (conditions := conditions_for([Inequality(order)])) is not None:
        needs += conditions
        return sp.S.Zero
    return sp.S.Zero if letters.number(order) > 0 else None
