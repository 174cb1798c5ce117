"""The kind of an equilibrium, from its Jacobian (Strogatz, Nonlinear Dynamics and Chaos, 5.2).

A trace or a determinant counts as zero when it is smaller than the change that the uncertainty of
the equilibrium's position would make in it. So a center is recognised at any scale of time or
population, and damping of 1e-9 is still told from none.
"""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from predprey_tui.dynamics.system.conservation import conserved_totals, solved_for
from predprey_tui.dynamics.system.flow import Array, Flow, jacobian_of
from predprey_tui.dynamics.system.logarithms import in_logarithms
from predprey_tui.dynamics.vocabulary import Kind
from predprey_tui.expressions import Node
from predprey_tui.expressions.algebra import build, total
from predprey_tui.models.terms import formula_of, terms

_ROUNDING = 1e-13  # The least relative error of a computed state or eigenvalue.
_ENTRY_ROUNDING = 1e-15  # That of an entry of the Jacobian: a few operations.
_SPLIT = 1e-7  # Rounding splits a double eigenvalue by its square root, perhaps into a pair.
_NEARLY_ZERO = 1e-100  # Stands for zero in a limit of the rates; its cube is still a float.
_DEEP = -(2.0**24)  # The logarithm of zero in a limit of slopes, where even n^0.00001 must vanish.
_SAME_LIMIT = 1e-9  # Two approaches to an axis agree to this share if there is a limit.
_VANISHED = 1e-40  # An entry that is this share of the largest tends to zero.


@dataclass(frozen=True)
class Equilibrium:
    state: tuple[float, ...]
    kind: Kind
    eigenvalues: tuple[complex, ...]
    """By falling real part. Empty where the equations have no derivative. Like the kind, the trace
    and the determinant, they are those of the flow on the level of any conserved totals."""
    jacobian: Array | None
    """Of all the states."""
    trace: float | None
    det: float | None

    @property
    def stable(self) -> bool:
        return self.kind in (Kind.STABLE_NODE, Kind.STABLE_SPIRAL)


def classify(flow: Flow, state: Array, uncertainty: float | Array = 0.0) -> Equilibrium:
    """`uncertainty` is the relative error of the state, or of each of its parts."""
    position = tuple((state + 0.0).tolist())
    size = len(state)
    shifts = np.maximum(uncertainty, _ROUNDING) * np.eye(size)
    jacobians = _jacobians(flow, state * (1 + np.vstack([np.zeros(size), shifts, -shifts])))
    if jacobians is None:
        return Equilibrium(position, Kind.DEGENERATE, (), None, None, None)
    changes = np.abs(jacobians[1:] - jacobians[0])
    noise = np.maximum(changes[:size], changes[size:]).sum(axis=0)
    noise += _ENTRY_ROUNDING * np.abs(jacobians[0])
    full, noise = _denoised(jacobians[0], noise)
    jacobian, noise = _on_level(flow, full, noise)
    trace = _unless_noise(np.trace(jacobian), np.trace(noise))
    with np.errstate(all="ignore"):
        if len(jacobian) == 2:
            (a, b), (c, d) = jacobian
            det = _unless_noise(a * d - b * c, (noise * np.abs([[d, c], [b, a]])).sum())
            eigenvalues = _planar_eigenvalues(trace, det)
        else:
            eigenvalues = _eigenvalues(jacobian, noise)
            det = math.prod(eigenvalues).real
    if not np.isfinite([det, *eigenvalues]).all():
        return Equilibrium(position, Kind.DEGENERATE, (), None, None, None)
    eigenvalues.sort(key=lambda value: (-value.real, -value.imag))
    return Equilibrium(position, _kind(eigenvalues), tuple(eigenvalues), full, trace, det)


def _denoised(jacobian: Array, noise: Array) -> tuple[Array, Array]:
    is_zero = np.abs(jacobian) <= noise
    return np.where(is_zero, 0.0, jacobian), np.where(is_zero, 0.0, noise)


def _on_level(flow: Flow, jacobian: Array, noise: Array) -> tuple[Array, Array]:
    """Without the states that follow from conserved totals. Those that least affect the others go,
    so that a triangular matrix stays so, and its repeated eigenvalues stay exact."""
    if not conserved_totals(flow):
        return jacobian, noise
    effects = np.count_nonzero(jacobian - np.diag(np.diagonal(jacobian)), axis=0)
    solved = solved_for(flow, np.argsort(effects, kind="stable").tolist())
    kept = [index for index in range(len(jacobian)) if index not in solved]
    moves = np.eye(len(jacobian))[:, kept]
    moves[list(solved)] = -np.array(list(solved.values()))[:, kept]
    return _denoised(jacobian[kept] @ moves, noise[kept] @ np.abs(moves))


def _jacobians(flow: Flow, states: Array) -> Array | None:
    jacobians = flow.jacobian(0, states)
    if np.isfinite(jacobians).all():
        return jacobians
    # A form such as n (p/n) or n n^(θ − 1) has no value on an axis, yet may have a limit there.
    is_zero = states[0] == 0
    zeros = frozenset(name for name, zero in zip(flow.names, is_zero, strict=True) if zero)
    entries = _entries_near_zero(flow.equations, flow.names, zeros)
    spread = np.arange(1, len(is_zero) + 1)
    first, second = (
        flow.on_arrays(entries, flow.names, 0, np.where(is_zero, _DEEP + way * spread, states))
        for way in (1, -1)
    )
    size = np.abs(first).max()
    if not np.isfinite([first, second]).all() or np.abs(first - second).max() > _SAME_LIMIT * size:
        return None
    # The rates must vanish there too: to rounding, or in step with the distance from the origin.
    least = max(_SAME_LIMIT * np.abs(states[0]).max(), _NEARLY_ZERO / _ROUNDING)
    if (
        np.abs(flow.rates(0, np.where(is_zero, _NEARLY_ZERO * spread, states[0]))).max()
        > size * least
    ):
        return None
    return np.where(np.abs(first) < _VANISHED * size, 0.0, first).reshape(jacobians.shape)


@lru_cache(maxsize=64)
def _entries_near_zero(
    equations: tuple[Node, ...], names: tuple[str, ...], zeros: frozenset[str]
) -> tuple[Node, ...]:
    """Multiplied out, and of the logarithms of these states, so that their powers can cancel."""
    return tuple(
        total(
            in_logarithms(build("*", coefficient, formula_of(product)), zeros)
            for coefficient, product in terms(entry, zeros)
        )
        for entry in jacobian_of(equations, names)
    )


def _unless_noise(value: float, noise: float) -> float:
    return 0.0 if abs(value) <= noise else float(value)


def _planar_eigenvalues(trace: float, det: float) -> list[complex]:
    half = trace / 2
    discriminant = _unless_noise(half * half - det, _ROUNDING * 10 * abs(det))
    if discriminant < 0:
        return [complex(half, sign * math.sqrt(-discriminant)) for sign in (1, -1)]
    larger = half + math.copysign(math.sqrt(discriminant), half)
    # The smaller one from the product, which does not cancel in a stiff node.
    return [complex(larger), complex(det / larger + 0.0 if larger else 0.0)]


def _eigenvalues(jacobian: Array, noise: Array) -> list[complex]:
    values = np.linalg.eigvals(jacobian)
    least = np.trace(noise) + _ROUNDING * np.abs(values).max()
    return [
        complex(_unless_noise(x.real, least), _unless_noise(x.imag, _SPLIT * abs(x)))
        for x in values
    ]


def _kind(eigenvalues: list[complex]) -> Kind:
    highest, lowest = eigenvalues[0].real, eigenvalues[-1].real
    if highest > 0 > lowest:
        return Kind.SADDLE
    if 0 in eigenvalues:
        return Kind.DEGENERATE
    if any(value.real == 0 for value in eigenvalues):
        return Kind.CENTER if highest == 0 else Kind.DEGENERATE
    if any(value.imag for value in eigenvalues):
        return Kind.STABLE_SPIRAL if highest < 0 else Kind.UNSTABLE_SPIRAL
    return Kind.STABLE_NODE if highest < 0 else Kind.UNSTABLE_NODE
