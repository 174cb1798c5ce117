"""Totals that the flow never changes, such as S + I + R, or the nitrogen of a closed pond.

With the rates multiplied out, the weights are the left null space of the table of coefficients,
as for a reaction network (Sauro and Ingalls, Biophysical Chemistry 109, 2004). It is found by
elimination with a running bound on rounding, since a null space by SVD would depend on the units.
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import combinations, islice

import numpy as np

from predprey_tui.dynamics.system.flow import Array, Flow
from predprey_tui.expressions import Apply, Name, Node, NoValue, Number
from predprey_tui.expressions.algebra import ZERO, build, total
from predprey_tui.models.structure import degree, with_zeros
from predprey_tui.models.terms import CANCELLED, collected, multiplied_through, terms

_MOST_BASES = 200


@dataclass(frozen=True)
class Total:
    weights: tuple[float, ...]
    """One for each state. The first that is not zero is one."""
    level: float
    """Its value at the start, and so for ever."""


@lru_cache(maxsize=32)
def conserved_totals(flow: Flow) -> tuple[Total, ...]:
    """Independent ones, with no negative weight where that can be. If nothing moves there are
    none, since every level would be a single point."""
    model, start = flow.model, np.array(flow.settings.start)
    try:
        rates = _times_the_whole(flow.own_equations, model.varying)
        rows = [collected(x, model.varying, flow.settings.values, zeros=True) for x in rates]
    except NoValue:
        return ()
    products = list(dict.fromkeys(product for row in rows for product in row if row[product][0]))
    uses = Counter(product for row in rows for product in row)
    # A rate with a term that no other has can be part of no total. That is the usual case.
    if not products or all(any(uses[x] == 1 and row[x][0] for x in row) for row in rows):
        return ()
    table = np.array([[row.get(product, (0, 0)) for product in products] for row in rows])
    count, identity = len(products), np.eye(len(rows))
    values, sizes = (np.hstack([table[..., part], identity]) for part in (0, 1))
    # A coefficient that nearly cancels, as it may at a bifurcation, must not set the weights.
    kept_digits = np.divide(abs(values), sizes, out=np.ones_like(sizes), where=sizes > 0)
    order = np.argsort(-kept_digits[:, :count].min(axis=0), kind="stable").tolist()
    values, pivots = _eliminated(values, sizes, order)
    weights = np.delete(values, list(pivots.values()), axis=0)[:, count:]
    return tuple(Total(tuple(row.tolist()), float(row @ start)) for row in _plainest(weights))


@lru_cache(maxsize=64)
def _times_the_whole(rates: tuple[Node, ...], varying: frozenset[str]) -> tuple[Node, ...]:
    """If they divide by one sum of states, as a mean fitness does. Only then do x²/(x + y) and
    x y/(x + y) cancel x. A factor that all rates share changes no total."""
    wholes = {
        factor
        for rate in rates
        for _, product in terms(rate, varying)
        for factor, power in product
        if power < 0 and isinstance(factor, Apply) and factor.op == "+"
        if degree(factor, varying) == 1 and with_zeros(factor, varying) == ZERO
    }
    if len(wholes) != 1:
        return rates
    (whole,) = wholes
    return tuple(multiplied_through(rate, whole, varying) for rate in rates)


def solved_for(flow: Flow, preferred: Iterable[int]) -> dict[int, Array]:
    """The first of these states that the totals fix, given the others. Each has the weights of a
    total in which it has weight one, and the rest of them have none."""
    if not (totals := conserved_totals(flow)):
        return {}
    weights = np.array([each.weights for each in totals])
    rows, pivots = _eliminated(weights, np.abs(weights), preferred)
    return {state: _tidied(rows[row]) for state, row in pivots.items()}


def pools_first(flow: Flow, states: Iterable[int]) -> list[int]:
    """In the order in which they are best left to follow from a total. First come those that are
    fed and have no loss of their own, as the susceptible are: they are seldom absent or rare."""

    def rank(index: int) -> tuple[bool, bool]:
        rate, name = flow.equations[index], flow.names[index]
        return with_zeros(rate, {name}) == ZERO, with_zeros(rate, set(flow.names) - {name}) != ZERO

    return sorted(states, key=rank) if conserved_totals(flow) else list(states)


@lru_cache(maxsize=32)
def dependent_formulas(flow: Flow, states: tuple[int, ...]) -> dict[str, Node]:
    """These states in terms of the others and of the start."""
    solved = solved_for(flow, states)
    if len(solved) < len(states):
        raise NoValue("the total is not conserved with these settings")
    names, starts = flow.names, [state.start for state in flow.model.states]
    return {
        names[index]: build(
            "-", weighted(row, starts), with_zeros(weighted(row, names), {names[index]})
        )
        for index, row in solved.items()
    }


def weighted(weights: Iterable[float], names: Sequence[str]) -> Node:
    pairs = zip(weights, names, strict=True)
    return total(build("*", Number(float(weight)), Name(name)) for weight, name in pairs)


def _eliminated(
    values: Array, sizes: Array, columns: Iterable[int]
) -> tuple[Array, dict[int, int]]:
    """Gauss-Jordan on these columns in turn: the rows, and the pivot row of each column with one.
    `sizes` are those of the parts that were added up in each entry."""
    values, sizes = values.copy(), sizes.copy()
    pivots: dict[int, int] = {}
    for column in columns:
        rows = [int(row) for row in np.flatnonzero(values[:, column]) if row not in pivots.values()]
        if not rows:
            continue
        # The entry that has lost the fewest digits.
        row = pivots[column] = min(rows, key=lambda x: sizes[x, column] / abs(values[x, column]))
        pivot, factors = values[row, column], values[:, column].copy()
        values[row], sizes[row], factors[row] = values[row] / pivot, sizes[row] / abs(pivot), 0
        spread = np.where(factors != 0, sizes[:, column], 0)
        values -= np.outer(factors, values[row])
        sizes += np.outer(abs(factors), sizes[row]) + np.outer(spread, abs(values[row]))
        cancelled = np.abs(values) <= CANCELLED * sizes
        values[cancelled] = sizes[cancelled] = 0
    return values, pivots


def _plainest(weights: Array) -> list[Array]:
    """The same totals with the fewest negative weights: A + C and B + C, rather than A − B."""
    used = np.flatnonzero(weights.any(axis=0)).tolist()
    best: list[Array] = []
    for columns in islice(combinations(used, len(weights)), _MOST_BASES if used else 0):
        rows, pivots = _eliminated(weights, np.abs(weights), columns)
        basis = [_tidied(row / row[np.flatnonzero(row)[0]]) for row in rows]
        if len(pivots) == len(rows) and (not best or _negatives(basis) < _negatives(best)):
            best = basis
            if not _negatives(best):
                break
    return sorted(best or weights, key=lambda row: tuple(row == 0))


def _tidied(weights: Array) -> Array:
    """A weight within rounding of a short decimal is that decimal."""
    short = np.array([float(f"{weight:.6g}") for weight in weights])
    return np.where(np.abs(short - weights) <= CANCELLED * np.abs(weights), short, weights) + 0.0


def _negatives(rows: list[Array]) -> int:
    return int(np.less(rows, 0).sum())
