"""Rescaling: a unit for time and for each species, and the dimensionless groups that are left."""

from fractions import Fraction
from functools import reduce

from predprey_tui.course.format.lesson import Fields
from predprey_tui.course.practice.casting import Cast
from predprey_tui.course.practice.composer import Composer, Question, Unsuitable
from predprey_tui.course.practice.exact.polynomial import UNIT, Polynomial
from predprey_tui.course.practice.exact.rational import Rational, rational
from predprey_tui.course.practice.exact.writing import display, listed, shown, typed
from predprey_tui.expressions import Name, Node, symbol
from predprey_tui.expressions.algebra import ONE, substitute
from predprey_tui.models.model import TIME

_GROUPS = ("alpha", "beta", "gamma", "delta", "eps", "mu", "nu", "rho", "sigma", "phi")
_MOST_GROUPS = 3


def rescale(composer: Composer) -> Question:
    cast = composer.specimen.cast
    scales, groups = _scales(cast)
    if not 1 <= len(groups) <= _MOST_GROUPS:
        raise Unsuitable
    free = (x for x in _GROUPS if x not in cast.parameters)
    greek = dict(zip(groups, free, strict=False))
    new = dict(zip(cast.states, "xyz" if "u" in cast.states else "uvw", strict=False))
    renamed: dict[str, Node] = dict.fromkeys(cast.parameters, ONE)
    renamed |= {old: Name(name) for old, name in (greek | new).items()}
    rescaled = {new[state]: substitute(rate, renamed) for state, rate in cast.rates.items()}
    put_in = {x: Rational.of(scales[x] * Polynomial.of(new[x])) for x in cast.states}
    divided = {
        new[x]: rational(rate, put_in) * Rational.of(scales[TIME] * scales[x] ** -1)
        for x, rate in cast.rates.items()
    }
    meant = {greek[name]: Rational.of(group) for name, group in groups.items()}
    if any((rational(rescaled[x], meant) - divided[x]).numerator for x in rescaled):
        # A unit in the template is wrong.
        raise Unsuitable
    fields = tuple(composer.formula(symbol(name), group) for name, group in meant.items())
    units = [f"{symbol(x)} = {shown(put_in[x])}" for x in cast.states]
    units.append(f"t = {shown(Rational.of(scales[TIME] * Polynomial.of('tau')))}")
    chain = (
        f"d{new[x]}/dτ = ({shown(Rational.of(scales[TIME] * scales[x] ** -1))}) d{symbol(x)}/dt"
        for x in cast.states
    )
    key = {
        "answer": {name: typed(group) for name, group in meant.items()},
        "scales": {name: typed(scale.node) for name, scale in scales.items()},
        "rescaled": {name: typed(rate) for name, rate in rescaled.items()},
    }
    return composer.question(
        Fields(fields, show_plot=True),
        composer.setup("time", letters=cast.parameters),
        key,
        units=listed(units),
        rescaled=display(*(f"d{name}/dτ = {shown(rate)}" for name, rate in rescaled.items())),
        groups=listed(map(symbol, meant)),
        chain=display(*chain),
        divided=display(*(f"d{name}/dτ = {shown(rate)}" for name, rate in divided.items())),
        results=display(*(f"{symbol(name)} = {shown(group)}" for name, group in meant.items())),
        before=str(len(cast.parameters)),
        left=str(len(groups)),
    )


def _scales(cast: Cast) -> tuple[dict[str, Polynomial], dict[str, Polynomial]]:
    """The unit of t and of each state, and the group that each other parameter becomes.

    Each unit is set by the first parameter whose own unit has no other that is still unknown.
    """
    left = {name: _powers(each.unit) for name, each in cast.parameters.items()}
    scales: dict[str, Polynomial] = {}

    def reduced(name: str) -> Polynomial:
        known = (scales[base] ** -power for base, power in left[name].items() if base in scales)
        return reduce(Polynomial.__mul__, known, Polynomial.of(name))

    for base in (TIME, *cast.states):
        fit = (x for x, y in left.items() if y.keys() - scales == {base} and abs(y[base]) == 1)
        if not (name := next(fit, "")):
            raise Unsuitable
        scales[base] = reduced(name) ** left[name][base]
        del left[name]
    return scales, {name: reduced(name) for name in left}


def _powers(unit: Node | None) -> dict[str, int]:
    above, below = rational(unit).ratio() if unit else (Polynomial(), UNIT)
    if list(above.terms.values()) != [Fraction(1)] or below != UNIT:
        raise Unsuitable
    return dict(next(iter(above.terms)))
