"""How each name of the vocabulary is computed from an analysis."""

import math
from collections.abc import Callable

import numpy as np

from predprey_tui.dynamics.analysis import Analysis
from predprey_tui.dynamics.bell import bell_width
from predprey_tui.dynamics.equilibria.response import drive_peak, driven_state, resonance_peak
from predprey_tui.dynamics.equilibria.roots import MOST_ROOTS
from predprey_tui.dynamics.equilibria.stability import Equilibrium
from predprey_tui.dynamics.integration.extremes import extreme, mean
from predprey_tui.dynamics.integration.run import Run
from predprey_tui.dynamics.integration.sensitivity import confirmed
from predprey_tui.dynamics.misfit import misfit
from predprey_tui.dynamics.orbits.floquet import floquet
from predprey_tui.dynamics.system.drive import quadrature
from predprey_tui.dynamics.system.flow import Flow, StateFormula
from predprey_tui.expressions import Name, NoValue, Undecided, Value
from predprey_tui.models.structure import written_out

_FLAT = 1e-9  # A relative swing this small is the solver's error.


def _linearised(analysis: Analysis) -> Equilibrium:
    if not analysis.equilibrium.eigenvalues:
        raise NoValue("the equations have no derivative at the equilibrium")
    return analysis.equilibrium


def _inner_frequency(analysis: Analysis) -> float:
    for eigenvalue in _linearised(analysis).eigenvalues:
        if eigenvalue.imag:
            return abs(eigenvalue.imag)
    raise NoValue("the eigenvalues are real, so small disturbances do not swing")


def _resonance_peak(analysis: Analysis, *, of_driven: bool) -> float:
    # The equations as written, since the drive's strength may be set to zero.
    written = tuple(written_out(analysis.model, state.equation) for state in analysis.model.states)
    driven = driven_state(Flow(analysis.settings, written))
    return resonance_peak(_linearised(analysis), driven, of_driven=of_driven)


def _extinction_time(analysis: Analysis) -> float:
    if analysis.run.extinctions:
        return analysis.run.extinctions[0].time
    analysis.run.require_complete()
    raise NoValue("no population reaches zero by t_end")


def _at_full_strength(analysis: Analysis) -> Analysis:
    strength = analysis.model.drive.strength
    return analysis.changed({strength: 1}) if strength and not analysis.flow.is_driven else analysis


def _critical_strength(analysis: Analysis) -> float:
    analysis = _at_full_strength(analysis)
    room, strength = analysis.response.room_to_zero(), analysis.model.drive.strength
    if strength is None:
        raise NoValue("the model file names no strength under [drive]")
    return abs(analysis.settings.value(strength)) * room


def _equilibrium_count(analysis: Analysis) -> float:
    if analysis.continua:
        raise NoValue("there is a whole line of equilibria, so they cannot be counted")
    if len(analysis.coexistence) >= MOST_ROOTS:
        raise Undecided(f"there are {MOST_ROOTS} equilibria or more")
    return float(len(analysis.equilibria))


NAMED: dict[str, Callable[[Analysis], Value]] = {
    "kind": lambda analysis: analysis.equilibrium.kind.value,
    "stable": lambda analysis: analysis.equilibrium.stable,
    "trace": lambda analysis: _linearised(analysis).trace or 0.0,
    "det": lambda analysis: _linearised(analysis).det or 0.0,
    "growth_rate": lambda analysis: _linearised(analysis).eigenvalues[0].real,
    "period_lin": lambda analysis: 2 * math.pi / _inner_frequency(analysis),
    "n_equilibria": _equilibrium_count,
    "period": lambda analysis: analysis.orbit.period,
    "floquet": lambda analysis: floquet(analysis.orbit),
    "lyapunov": lambda analysis: analysis.exponent.signed(),
    "lyapunov_error": lambda analysis: analysis.exponent.error,
    "chaotic": lambda analysis: analysis.rough_exponent.is_chaotic(),
    "t_extinct": _extinction_time,
    "tau": lambda analysis: bell_width(analysis.flow, analysis.equilibria),
    "eps_c": _critical_strength,
    "omega_1": _inner_frequency,
    "omega_a": lambda analysis: _resonance_peak(analysis, of_driven=True),
    "omega_b": lambda analysis: _resonance_peak(analysis, of_driven=False),
    "misfit": lambda analysis: misfit(analysis.flow, analysis.observations),
}


def _at_equilibrium(analysis: Analysis, formula: StateFormula) -> float:
    state = analysis.equilibrium.state
    if not analysis.flow.is_driven:
        return float(analysis.flow.values(formula, 0, state))
    shares, weights = quadrature(analysis.flow)
    values = analysis.flow.values(formula, shares * analysis.drive_period, state)
    return float(values[0] + weights @ (values - values[0]))


def _of_run(analysis: Analysis, formula: StateFormula, measure: Callable[[Run], float]) -> float:
    analysis.run.require_complete()
    values = analysis.run.values(formula)
    # What passes through zero has no relative accuracy there.
    floor = float(np.abs(values).max()) / 100 if values.min() < 0 < values.max() else 0.0
    return confirmed(measure, analysis.run, analysis.run_at, floor)


def _at_end(analysis: Analysis, formula: StateFormula) -> float:
    index = _state_index(analysis, formula)

    def last(run: Run) -> float:
        return float(run.values(formula)[-1] if index is None else run.states[-1, index])

    return _of_run(analysis, formula, last)


def _extreme_of_run(analysis: Analysis, formula: StateFormula, sign: int) -> float:
    index = _state_index(analysis, formula)

    def furthest(run: Run) -> float:
        value = extreme(run, formula, sign)[1]
        if index is not None and value <= 0 and not analysis.flow.signed[index]:
            # Only the run's own states tell an extinct population from one that underflows.
            return sign * float((sign * run.states[:, index]).max())
        return value

    return _of_run(analysis, formula, furthest)


def _state_index(analysis: Analysis, formula: StateFormula) -> int | None:
    names = analysis.model.state_names
    tree = formula.tree
    return names.index(tree.name) if isinstance(tree, Name) and tree.name in names else None


def _lag(analysis: Analysis, formula: StateFormula) -> float:
    period, run = analysis.drive_period, analysis.orbit.run
    values = run.values(formula)
    if np.ptp(values) <= _FLAT * np.abs(values).max():
        raise NoValue("it hardly changes along the orbit, so it has no peak")
    peak = drive_peak(analysis.flow, run.states.mean(axis=0))
    return math.remainder(extreme(run, formula, 1)[0] - peak, period)


def _linear_amplitude(analysis: Analysis, formula: StateFormula) -> float:
    full = _at_full_strength(analysis)
    return abs(full.response.phasor(formula)) * (full is analysis)


MEASURES: dict[str, Callable[[Analysis, StateFormula], float]] = {
    "eq": _at_equilibrium,
    "start": lambda analysis, formula: float(
        analysis.flow.values(formula, 0, analysis.settings.start)
    ),
    "end": _at_end,
    "peak": lambda analysis, formula: _extreme_of_run(analysis, formula, 1),
    "low": lambda analysis, formula: _extreme_of_run(analysis, formula, -1),
    "mean": lambda analysis, formula: mean(analysis.orbit.run, formula),
    "amp": lambda study, formula: study.orbit.amplitude(formula),
    "lag": _lag,
    "amp_lin": _linear_amplitude,
    "lag_lin": lambda analysis, formula: _at_full_strength(analysis).response.lag(formula),
}
