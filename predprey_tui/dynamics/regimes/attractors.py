"""What the populations can settle on, at one point of the plane."""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import IntEnum, auto

import numpy as np

from predprey_tui.dynamics.continuation.branch_starts import equilibrium_starts
from predprey_tui.dynamics.continuation.continuation import BranchPoint
from predprey_tui.dynamics.continuation.orbit_branches import OrbitSystem
from predprey_tui.dynamics.continuation.orbit_starts import orbits_at
from predprey_tui.dynamics.continuation.parameter_path import ParameterPath
from predprey_tui.dynamics.integration.run import Outcome
from predprey_tui.dynamics.study import Study
from predprey_tui.dynamics.system.vector_field import Mode
from predprey_tui.dynamics.vocabulary import Kind
from predprey_tui.expressions import Undecided

# Two orbits are one if their signatures agree this well.
_SAME_ORBIT = 1e-3
# A run has died out, or run off, if it ends this factor from its start.
_FAR = 1e4


class Motion(IntEnum):
    STEADY = auto()
    CYCLE = auto()
    DRIVEN = auto()
    """It repeats after so many periods of the drive."""
    NEUTRAL = auto()
    """Round a center, or along a line of equilibria: the start decides."""
    UNSETTLED = auto()
    """A path neither rests nor repeats within the work allowed, as in chaos or on a torus."""
    UNBOUNDED = auto()


@dataclass(frozen=True, order=True)
class Attractor:
    absent: tuple[int, ...]
    motion: Motion
    turns: int = 1
    """Periods of the drive, or peaks of the simplest state, before it repeats."""


def attractors_at(path: ParameterPath, position: float) -> tuple[Attractor, ...]:
    """The stable equilibria and orbits, found afresh. Raises NoValue where nothing is allowed."""
    study, found = path.study(position), []
    points: list[BranchPoint | None] = []
    if study.flow.is_driven:
        points += equilibrium_starts(path, [], [position])
    else:
        stable = [each.state for each in study.equilibria if each.stable]
        found += [Attractor(_absent(study, state), Motion.STEADY) for state in stable]
    try:
        for point in orbits_at(path, position):
            points.append(point)
        is_settled = True
    except Undecided:
        is_settled = False
    found += map(_attractor, _distinct(x for x in points if x and x.stability.stable))
    # A start may also fail to settle only because it is slow.
    if not is_settled and all(each.absent for each in found):
        found.append(Attractor((), Motion.UNSETTLED))
    return tuple(sorted(found or _fate_of_the_start(study), key=lambda x: (len(x.absent), x)))


def _absent(study: Study, state: Iterable[float]) -> tuple[int, ...]:
    return tuple(i for i, x in enumerate(state) if x == 0 and not study.flow.signed[i])


def _distinct(points: Iterable[BranchPoint]) -> list[BranchPoint]:
    kept: list[BranchPoint] = []
    for point in points:
        alike = (x.signature for x in kept if x.field.modes == point.field.modes)
        if not any(np.allclose(x, point.signature, rtol=0, atol=_SAME_ORBIT) for x in alike):
            kept.append(point)
    return kept


def _attractor(point: BranchPoint) -> Attractor:
    system = point.system
    absent = tuple(index for index, mode in enumerate(point.field.modes) if mode is Mode.ABSENT)
    if not isinstance(system, OrbitSystem):
        return Attractor(absent, Motion.STEADY)
    if system.is_driven:
        return Attractor(absent, Motion.DRIVEN, system.turns)
    samples = system.samples(point.vector)[1]
    is_peak = (samples > np.roll(samples, 1, axis=0)) & (samples >= np.roll(samples, -1, axis=0))
    peaks = is_peak.sum(axis=0)
    return Attractor(absent, Motion.CYCLE, int(peaks[peaks > 0].min()) if len(peaks) > 2 else 1)


def _fate_of_the_start(study: Study) -> list[Attractor]:
    """Where nothing is stable in the linear sense."""
    if study.continua or any(each.kind is Kind.CENTER for each in study.equilibria):
        return [Attractor((), Motion.NEUTRAL)]
    first, last = np.abs(study.run.states[[0, -1]])
    if study.run.outcome is Outcome.UNBOUNDED or last.max() > _FAR * first.max() > 0:
        return [Attractor((), Motion.UNBOUNDED)]
    # A path also lingers beside a saddle at the origin, at the bottom of a deep cycle.
    origin = (each for each in study.equilibria if not any(each.state))
    if (_FAR * last <= first).all() and all(each.kind is Kind.DEGENERATE for each in origin):
        return [Attractor(_absent(study, 0 * last), Motion.STEADY)]
    return []
