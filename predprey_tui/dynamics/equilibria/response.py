"""Linear response to the drive about the averaged equilibrium: (iω − A)⁻¹ times the forcing.

The complex form keeps the right branch of the phase, which an arctangent loses when ω² > det A.
A drive that is not a pure sinusoid is represented by its first harmonic. See Åström and
Murray, Feedback Systems (2008), on the frequency response.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from predprey_tui.dynamics.equilibria.stability import Equilibrium
from predprey_tui.dynamics.system.drive import drive_period, quadrature
from predprey_tui.dynamics.system.flow import Array, Flow, StateFormula
from predprey_tui.expressions import Name, NoValue, names_in
from predprey_tui.expressions.algebra import derivative
from predprey_tui.models.model import TIME
from predprey_tui.models.structure import written_out

_ROUNDING = 1e-12  # A detuning or a harmonic of this relative size is none.


@dataclass(frozen=True)
class Response:
    """The linear solution is equilibrium + Re(phasors · exp(iωt))."""

    flow: Flow
    equilibrium: Equilibrium
    omega: float
    phasors: NDArray[np.complexfloating]
    drive_peak: float
    """A time at which the drive pushes hardest."""

    def states(self, times: ArrayLike) -> Array:
        turning = np.exp(1j * self.omega * np.asarray(times))[..., None]
        return np.asarray(self.equilibrium.state + (self.phasors * turning).real)

    def phasor(self, formula: StateFormula) -> complex:
        flow, rest = self.flow, self.equilibrium.state
        times = _one_period(flow)
        slopes = tuple(derivative(formula.tree, name) for name in flow.names)
        gradient = quadrature(flow)[1] @ flow.on_arrays(
            slopes, flow.names, times, rest, formula.extras
        )
        direct = _first_harmonic(flow, flow.values(formula, times, rest)[:, None])[0]
        return complex(gradient @ self.phasors + direct)

    def lag(self, formula: StateFormula) -> float:
        phasor = self.phasor(formula)
        if not phasor:
            raise NoValue("it does not follow the drive")
        peak = -math.atan2(phasor.imag, phasor.real) / self.omega
        return math.remainder(peak - self.drive_peak, 2 * math.pi / self.omega)

    def room_to_zero(self) -> float:
        """The factor on the drive at which a population's linear solution touches zero."""
        states = zip(self.flow.signed, self.equilibrium.state, self.phasors, strict=True)
        factors = [rest / abs(swing) for signed, rest, swing in states if swing and not signed]
        if not factors:
            raise NoValue("no population follows the drive")
        return float(min(factors))


def linear_response(flow: Flow, equilibrium: Equilibrium) -> Response:
    period = drive_period(flow)
    if equilibrium.jacobian is None:
        raise NoValue("the equations have no derivative at the equilibrium")
    omega = 2 * math.pi / period
    if any(abs(value - 1j * omega) < _ROUNDING * omega for value in equilibrium.eigenvalues):
        raise NoValue("at exact resonance without damping the swing grows for ever")
    forcing = _first_harmonic(flow, flow.rates(_one_period(flow), equilibrium.state))
    matrix = 1j * omega * np.eye(len(forcing)) - equilibrium.jacobian
    peak = drive_peak(flow, np.array(equilibrium.state))
    return Response(flow, equilibrium, omega, np.linalg.solve(matrix, forcing), peak)


def driven_state(flow: Flow) -> int:
    """The first state whose equation holds t, or the first of all."""
    return next((i for i, rate in enumerate(flow.equations) if TIME in names_in(rate)), 0)


def drive_peak(flow: Flow, state: Array) -> float:
    """When the first harmonic peaks: of the file's drive signal, or else of the driven rate."""
    period = drive_period(flow)
    times = _one_period(flow)
    if signal := flow.model.drive.signal:
        samples = flow.values(StateFormula(written_out(flow.model, Name(signal))), times, state)
    else:
        samples = flow.rates(times, state)[:, driven_state(flow)]
    harmonic = _first_harmonic(flow, samples[:, None])[0]
    if not harmonic:
        raise NoValue("the drive has no single peak in its period")
    return -math.atan2(harmonic.imag, harmonic.real) * period / (2 * math.pi)


def resonance_peak(equilibrium: Equilibrium, driven: int, *, of_driven: bool) -> float:
    """Where the response of a planar model peaks: Sertorio and Tinetti II, eqs. 6.19 and 6.18."""
    jacobian, trace, det = equilibrium.jacobian, equilibrium.trace, equilibrium.det
    is_planar = len(equilibrium.state) == len(equilibrium.eigenvalues) == 2
    if jacobian is None or trace is None or det is None or not is_planar:
        raise NoValue("it is defined for two states with a Jacobian")
    if of_driven:
        other = jacobian[1 - driven, 1 - driven] ** 2
        excess = det * det + other * (2 * det - trace * trace)
        # Equation 6.19, rearranged so that its two terms do not cancel.
        square = excess / (math.sqrt(other * other + excess) + other) if excess > 0 else 0
    else:
        square = det - trace * trace / 2
    if square <= 0:
        raise NoValue("the response has no peak: it only falls as the drive speeds up")
    return math.sqrt(square)


def _one_period(flow: Flow) -> Array:
    return quadrature(flow)[0] * drive_period(flow)


def _first_harmonic(flow: Flow, samples: Array) -> NDArray[np.complex128]:
    if not np.isfinite(samples).all():
        raise NoValue("the drive is not a finite number all through its period")
    shares, weights = quadrature(flow)
    harmonic = 2 * (weights * np.exp(-2j * math.pi * shares)) @ (samples - samples[0])
    return np.where(np.abs(harmonic) > _ROUNDING * np.ptp(samples, axis=0), harmonic, 0)
