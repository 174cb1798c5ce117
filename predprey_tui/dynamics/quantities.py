"""How each name of the vocabulary is computed from a study."""

import math
from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from predprey_tui.dynamics.bell import bell_width
from predprey_tui.dynamics.equilibria.response import drive_peak, driven_state, resonance_peak
from predprey_tui.dynamics.equilibria.roots import MOST_ROOTS
from predprey_tui.dynamics.equilibria.stability import Equilibrium
from predprey_tui.dynamics.integration.extremes import extreme, mean
from predprey_tui.dynamics.integration.run import Run
from predprey_tui.dynamics.integration.sensitivity import confirmed
from predprey_tui.dynamics.orbits.floquet import floquet
from predprey_tui.dynamics.system.drive import quadrature
from predprey_tui.dynamics.system.flow import Flow, StateFormula
from predprey_tui.expressions import Name, NoValue, Undecided, Value
from predprey_tui.models.structure import written_out

if TYPE_CHECKING:
    from predprey_tui.dynamics.study import Study


def _linearised(study: "Study") -> Equilibrium:
    if not study.equilibrium.eigenvalues:
        raise NoValue("the equations have no derivative at the equilibrium")
    return study.equilibrium


def _inner_frequency(study: "Study") -> float:
    for eigenvalue in _linearised(study).eigenvalues:
        if eigenvalue.imag:
            return abs(eigenvalue.imag)
    raise NoValue("the eigenvalues are real, so small disturbances do not swing")


def _resonance_peak(study: "Study", *, of_driven: bool) -> float:
    # The equations as written, since the drive's strength may be set to zero.
    written = tuple(written_out(study.model, state.equation) for state in study.model.states)
    driven = driven_state(Flow(study.settings, written))
    return resonance_peak(_linearised(study), driven, of_driven=of_driven)


def _extinction_time(study: "Study") -> float:
    if study.run.extinctions:
        return study.run.extinctions[0].time
    study.run.require_complete()
    raise NoValue("no population reaches zero by t_end")


def _at_full_strength(study: "Study") -> "Study":
    strength = study.model.drive.strength
    return study.changed({strength: 1}) if strength and not study.flow.is_driven else study


def _critical_strength(study: "Study") -> float:
    study = _at_full_strength(study)
    room, strength = study.response.room_to_zero(), study.model.drive.strength
    if strength is None:
        raise NoValue("the model file names no strength under [drive]")
    return abs(study.settings.value(strength)) * room


def _equilibrium_count(study: "Study") -> float:
    if len(study.coexistence) >= MOST_ROOTS:
        raise Undecided(f"there are {MOST_ROOTS} equilibria or more")
    return float(len(study.equilibria))


def _misfit(study: "Study") -> float:
    from predprey_tui.dynamics.misfit import misfit

    return misfit(study.flow, study.observations)


NAMED: dict[str, Callable[["Study"], Value]] = {
    "kind": lambda study: study.equilibrium.kind.value,
    "stable": lambda study: study.equilibrium.stable,
    "trace": lambda study: _linearised(study).trace or 0.0,
    "det": lambda study: _linearised(study).det or 0.0,
    "growth_rate": lambda study: _linearised(study).eigenvalues[0].real,
    "period_lin": lambda study: 2 * math.pi / _inner_frequency(study),
    "n_equilibria": _equilibrium_count,
    "period": lambda study: study.orbit.period,
    "floquet": lambda study: floquet(study.orbit),
    "t_extinct": _extinction_time,
    "tau": lambda study: bell_width(study.flow, study.equilibria),
    "eps_c": _critical_strength,
    "omega_1": _inner_frequency,
    "omega_a": lambda study: _resonance_peak(study, of_driven=True),
    "omega_b": lambda study: _resonance_peak(study, of_driven=False),
    "misfit": _misfit,
}


def _at_equilibrium(study: "Study", formula: StateFormula) -> float:
    state = study.equilibrium.state
    if not study.flow.is_driven:
        return float(study.flow.values(formula, 0, state))
    shares, weights = quadrature(study.flow)
    values = study.flow.values(formula, shares * study.drive_period, state)
    return float(values[0] + weights @ (values - values[0]))


def _of_run(study: "Study", formula: StateFormula, measure: Callable[[Run], float]) -> float:
    study.run.require_complete()
    values = study.run.values(formula)
    # What passes through zero has no relative accuracy there.
    floor = float(np.abs(values).max()) / 100 if values.min() < 0 < values.max() else 0.0
    return confirmed(measure, study.run, study.run_at, floor)


def _at_end(study: "Study", formula: StateFormula) -> float:
    index = _state_index(study, formula)

    def last(run: Run) -> float:
        return float(run.values(formula)[-1] if index is None else run.states[-1, index])

    return _of_run(study, formula, last)


def _extreme_of_run(study: "Study", formula: StateFormula, sign: int) -> float:
    index = _state_index(study, formula)

    def furthest(run: Run) -> float:
        value = extreme(run, formula, sign)[1]
        if index is not None and value <= 0 and not study.model.states[index].signed:
            # Only the run's own states tell an extinct population from one that underflows.
            return sign * float((sign * run.states[:, index]).max())
        return value

    return _of_run(study, formula, furthest)


def _state_index(study: "Study", formula: StateFormula) -> int | None:
    names = study.model.state_names
    tree = formula.tree
    return names.index(tree.name) if isinstance(tree, Name) and tree.name in names else None


def _amplitude(study: "Study", formula: StateFormula) -> float:
    run = study.orbit.run
    return (extreme(run, formula, 1)[1] - extreme(run, formula, -1)[1]) / 2


def _lag(study: "Study", formula: StateFormula) -> float:
    period, run = study.drive_period, study.orbit.run
    values = run.values(formula)
    if np.ptp(values) <= 1e-9 * np.abs(values).max():
        raise NoValue("it hardly changes along the orbit, so it has no peak")
    peak = drive_peak(study.flow, run.states.mean(axis=0))
    return math.remainder(extreme(run, formula, 1)[0] - peak, period)


def _linear_amplitude(study: "Study", formula: StateFormula) -> float:
    full = _at_full_strength(study)
    return abs(full.response.phasor(formula)) * (full is study)


MEASURES: dict[str, Callable[["Study", StateFormula], float]] = {
    "eq": _at_equilibrium,
    "start": lambda study, formula: float(study.flow.values(formula, 0, study.settings.start)),
    "end": _at_end,
    "peak": lambda study, formula: _extreme_of_run(study, formula, 1),
    "low": lambda study, formula: _extreme_of_run(study, formula, -1),
    "mean": lambda study, formula: mean(study.orbit.run, formula),
    "amp": _amplitude,
    "lag": _lag,
    "amp_lin": _linear_amplitude,
    "lag_lin": lambda study, formula: _at_full_strength(study).response.lag(formula),
}
