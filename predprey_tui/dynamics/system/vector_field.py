"""A flow in the coordinates that the solvers use.

A living population is held as its logarithm: it cannot turn negative, and it keeps its relative
accuracy at 1e-40. An absent one is left out. A signed state is held as it is. On the level of a
conserved total, one state follows from the others, and is left out too.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import StrEnum, auto
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import ArrayLike

from predprey_tui.dynamics.system.conservation import (
    conserved_totals,
    dependent_formulas,
    pools_first,
    solved_for,
)
from predprey_tui.dynamics.system.flow import Array, Flow, StateFormula, jacobian_of
from predprey_tui.dynamics.system.logarithms import in_logarithms
from predprey_tui.dynamics.system.switches import jumps_with_the_state
from predprey_tui.expressions import Node
from predprey_tui.expressions.algebra import ZERO, substitute
from predprey_tui.expressions.compiler import Compiled
from predprey_tui.models.structure import with_zeros

LARGEST_LOG = 690.0  # That of 1e300. A state beyond it counts as unbounded.
_OVERFLOW = 709.0
_SMALLEST_FLOAT = 5e-324


class Mode(StrEnum):
    """How a state is held."""

    LOG = auto()
    PLAIN = auto()
    ABSENT = auto()
    DEPENDENT = auto()


_HELD = (Mode.LOG, Mode.PLAIN)
Dependents = tuple[tuple[str, Node], ...]


@dataclass(frozen=True)
class VectorField:
    flow: Flow
    modes: tuple[Mode, ...]
    sizes: tuple[float, ...]
    """For each state, the size against which errors in its coordinate count: 1 for a logarithm."""

    @cached_property
    def present(self) -> list[int]:
        """Which state each coordinate stands for."""
        return [index for index, mode in enumerate(self.modes) if mode in _HELD]

    @cached_property
    def dependents(self) -> Dependents:
        """The name and formula of each state that follows from a conserved total."""
        states = tuple(index for index, mode in enumerate(self.modes) if mode is Mode.DEPENDENT)
        return tuple(dependent_formulas(self.flow, states).items()) if states else ()

    @cached_property
    def names(self) -> tuple[str, ...]:
        return tuple(self.flow.names[index] for index in self.present)

    @cached_property
    def is_log(self) -> np.ndarray:
        return np.array([self.modes[index] is Mode.LOG for index in self.present], dtype=bool)

    @cached_property
    def scales(self) -> Array:
        return np.array([self.sizes[index] for index in self.present])

    @cached_property
    def equations(self) -> tuple[Node, ...]:
        return _equations(self.flow.equations, self.flow.names, self.modes, self.dependents)

    @cached_property
    def rates(self) -> Compiled:
        """Of (t, *coordinates)."""
        return self.flow.bind(self.equations, self.names)

    @cached_property
    def jacobian(self) -> Compiled:
        """Of (t, *coordinates), row by row."""
        return self.flow.bind(jacobian_of(self.equations, self.names), self.names)

    @cached_property
    def _with_jacobian(self) -> tuple[Node, ...]:
        return self.equations + jacobian_of(self.equations, self.names)

    @property
    def divergence_terms(self) -> tuple[Node, ...]:
        return jacobian_of(self.equations, self.names)[:: len(self.names) + 1]

    @cached_property
    def keeps_area(self) -> bool:
        """Whether the divergence is zero by the form of the equations. In the plane, no path can
        then spiral in or out."""
        is_zero = all(term == ZERO for term in self.divergence_terms)
        return is_zero and not jumps_with_the_state(self.flow)

    def linearised(self, t: ArrayLike, points: ArrayLike) -> tuple[Array, Array]:
        """The rates and their Jacobians at many points at once; NaN where they do not exist."""
        size = len(self.names)
        table = self.flow.on_arrays(self._with_jacobian, self.names, t, points)
        return table[..., :size], table[..., size:].reshape(*table.shape[:-1], size, size)

    def values(self, formula: StateFormula, t: ArrayLike, points: ArrayLike) -> Array:
        tree = _rewritten(formula.tree, self.flow.names, self.modes, self.dependents)
        return self.flow.on_arrays((tree,), self.names, t, points, formula.extras)[..., 0]

    def coordinates(self, state: ArrayLike) -> Array:
        point = np.asarray(state, dtype=float)[..., self.present]
        with np.errstate(all="ignore"):
            return np.where(self.is_log, np.log(point), point)

    def states(self, points: Array) -> Array:
        states = np.zeros((*points.shape[:-1], len(self.modes)))
        for column, index in enumerate(self.present):
            values = points[..., column]
            if self.modes[index] is Mode.LOG:
                # However rare, it is alive: zero is kept for the extinct.
                values = np.maximum(np.exp(np.minimum(values, _OVERFLOW)), _SMALLEST_FLOAT)
            elif not self.flow.signed[index]:
                values = np.maximum(values, 0)
            states[..., index] = values
        for name, formula in self.dependents:
            states[..., self.flow.names.index(name)] = self.flow.values(
                StateFormula(formula), 0, states
            )
        return states

    def on_level(self) -> "VectorField":
        """With one coordinate fewer for each conserved total, which stays at the start's level.
        Equilibria and cycles are then isolated. Nothing keeps a dependent state above zero."""
        if self.dependents or not conserved_totals(self.flow):
            return self
        dependent = solved_for(self.flow, pools_first(self.flow, self.present))
        return self.with_modes(dict.fromkeys(dependent, Mode.DEPENDENT))

    def with_modes(self, changes: dict[int, Mode]) -> "VectorField":
        modes = tuple(changes.get(index, mode) for index, mode in enumerate(self.modes))
        sizes = tuple(
            1.0 if mode is Mode.LOG else x for mode, x in zip(modes, self.sizes, strict=True)
        )
        return replace(self, modes=modes, sizes=sizes)

    def without(self, columns: Sequence[int], point: Array) -> tuple["VectorField", Array]:
        """The vector field and the point once these coordinates' populations are gone."""
        gone: dict[int, Mode] = {self.present[column]: Mode.ABSENT for column in columns}
        return self.with_modes(gone), np.delete(point, list(columns))


def field_at(flow: Flow, state: Sequence[float]) -> VectorField:
    """The coordinates for a run from this state. A population that starts at zero stays absent,
    unless its equation feeds it from elsewhere."""
    signed = flow.signed
    zeros = {index for index, value in enumerate(state) if value == 0 and not signed[index]}
    absent = set(zeros)
    while fed := {index for index in absent if not stays_absent(flow, index, frozenset(absent))}:
        absent -= fed
    plain = zeros | {index for index in range(len(state)) if signed[index]}
    modes = tuple(
        Mode.ABSENT if index in absent else Mode.PLAIN if index in plain else Mode.LOG
        for index in range(len(state))
    )
    size = max(map(abs, state)) or 1.0
    return VectorField(flow, modes, tuple(1.0 if mode is Mode.LOG else size for mode in modes))


def stays_absent(flow: Flow, index: int, absent: frozenset[int]) -> bool:
    return _vanishes(flow.equations[index], frozenset(flow.names[each] for each in absent))


@lru_cache(maxsize=1024)
def _vanishes(rate: Node, zeros: frozenset[str]) -> bool:
    return with_zeros(rate, zeros) == ZERO


@lru_cache(maxsize=512)
def _equations(
    rates: tuple[Node, ...], names: tuple[str, ...], modes: tuple[Mode, ...], dependents: Dependents
) -> tuple[Node, ...]:
    return tuple(
        _rewritten(rate, names, modes, dependents, name if mode is Mode.LOG else None)
        for rate, name, mode in zip(rates, names, modes, strict=True)
        if mode in _HELD
    )


@lru_cache(maxsize=512)
def _rewritten(
    node: Node,
    names: tuple[str, ...],
    modes: tuple[Mode, ...],
    dependents: Dependents,
    per: str | None = None,
) -> Node:
    absent = {name for name, mode in zip(names, modes, strict=True) if mode is Mode.ABSENT}
    logs = frozenset(name for name, mode in zip(names, modes, strict=True) if mode is Mode.LOG)
    node = substitute(node, dict(dependents)) if dependents else node
    return in_logarithms(with_zeros(node, absent), logs, per)
