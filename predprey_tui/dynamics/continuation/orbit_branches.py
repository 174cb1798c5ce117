"""Periodic orbits as a system to continue.

The vector is (*profile, position) for a driven orbit, and (*profile, ln period, position) for a
free cycle, whose phase is fixed by the integral condition of Doedel (1981), Congr. Numer. 30.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from predprey_tui.dynamics.continuation.branch_ends import BranchEnded, Ending
from predprey_tui.dynamics.continuation.continuation import (
    ALONG_A_BRANCH,
    BranchPoint,
    OneSetting,
    along_setting,
    corrected,
)
from predprey_tui.dynamics.continuation.equilibrium_branches import (
    LOG_WEIGHT,
    Nudged,
    coordinate_weights,
    pulls_on,
    running_off,
    signature_of,
)
from predprey_tui.dynamics.continuation.parameter_path import ParameterPath
from predprey_tui.dynamics.continuation.stability import (
    Condition,
    Stability,
    periodic_invasion,
    unless_noise,
    with_invasions,
)
from predprey_tui.dynamics.orbits.collocation import STAGES, Linearised, Mesh, monodromy
from predprey_tui.dynamics.orbits.corners import corner_times
from predprey_tui.dynamics.system.drive import drive_period
from predprey_tui.dynamics.system.flow import Array
from predprey_tui.dynamics.system.switches import branches_in
from predprey_tui.dynamics.system.vector_field import LARGEST_LOG, VectorField

# A mesh is fitted to this roughness, and again once it is `_WORN` times rougher or could shrink to
# the share `_WASTEFUL`. The matrix is dense, so its size is capped.
_ROUGHNESS, _WORN, _WASTEFUL, _MOST_UNKNOWNS = 2e-6, 8, 0.7, 360
# The error of a multiplier on such a mesh; and how far inside the unit circle one counts as stable.
_NOISE, _STABLE_BELOW = 1e-6, 1 - 1e-9
# The swings, in the weights of a step, at which a branch may begin beside its parent: a narrow
# window of cycles needs the smaller. It ends at this share of the one that it began at.
_FIRST_SWINGS, _LAST_SWING = (3e-3, 4e-4, 5e-5), 2 / 3
# Below this swing, Newton's method has found the parent itself.
_NO_SWING = 1e-4
# A step that leaves less than this share of the swing may have passed through the parent.
_LEAST_SHARE_LEFT = 0.15
# The starts of the intervals have no share in a mean, yet must count in a step.
_SHARE_OF_STARTS = 1e-3
# Rates per head are cut off at e^−300.
_DEEPEST_LOG = 280
# Corners are kept within this share of the period from the mesh's edges.
_ALIGNED, MOST_MESHES = 1e-7, 8
# The period is endless if it rises, the cycle all but stops (to this share of its greatest speed),
# and the setting has this share of its range left to go for the period to grow by a factor of e.
_ALL_BUT_STOPS, _LEFT_TO_GO = 1e-3, 1e-3
# Even times at which the swing is measured. Of a rounded orbit they see far more than this share.
_PROBES, _SEEN_BY_PROBES = np.arange(32) / 32, 0.25


@dataclass(frozen=True)
class OrbitSystem(OneSetting):
    path: ParameterPath
    field: VectorField
    mesh: Mesh
    is_driven: bool
    turns: int = 1
    """Periods of the drive in one of the orbit's or, of a free cycle, how often it has doubled."""
    first_swing: float = _FIRST_SWINGS[0]

    def profile(self, vector: Array) -> Array:
        return vector[: -1 if self.is_driven else -2].reshape(*self.mesh.times.shape, -1)

    def vector(self, profile: Array, log_period: float, position: float) -> Array:
        return np.append(profile, [position] if self.is_driven else [log_period, position])

    def period(self, vector: Array) -> float:
        if self.is_driven:
            return self.turns * drive_period(self.path.flow(float(vector[-1])), self.field.flow)
        return math.exp(min(vector[-2], LARGEST_LOG))

    def weights(self, vector: Array) -> Array:
        samples = self.profile(vector).reshape(-1, len(self.field.names))
        shares = np.sqrt(self.mesh.shares + _SHARE_OF_STARTS * self.mesh.widths[:, None])[..., None]
        return self.vector(shares * coordinate_weights(self.field, samples), LOG_WEIGHT, 1)

    def newton(self, vector: Array, row: Array) -> tuple[Array, Array]:
        step, tangent = self.steps(vector, [row])
        return step, tangent

    def steps(self, vector: Array, rows: Sequence[Array], *others: Nudged) -> Array:
        """As for equilibria."""
        rates, jacobians = self.rates(vector)
        pulls = pulls_on(self, vector, rates, others)
        if not self.is_driven:
            # A free cycle has no clock, so a step must not slide it along itself.
            sliding = self.vector(np.pad(rates, ((0, 0), (1, 0), (0, 0))), 0, 0)
            phase = np.append(sliding * self.weights(vector) ** 2, np.zeros(len(others)))
            pulls, rows = [rates, *pulls], [phase, *rows]
        linear = Linearised(self.mesh, self.profile(vector), rates, jacobians, np.stack(pulls, -1))
        return linear.solve(rows, 1 + len(others))

    def transfers(self, vector: Array) -> Array:
        return Linearised(self.mesh, self.profile(vector), *self.rates(vector)).transfers

    def stability(self, vector: Array) -> Stability:
        field = self.path.field(self.field, float(vector[-1]))
        invasion = periodic_invasion(field, self.mesh, self.profile(vector), self.period(vector))
        multipliers = self._multipliers(field, vector)
        sizes = np.abs(multipliers)
        tests = {
            condition: unless_noise(np.prod((1 + sign * multipliers) / (1 + sizes)), _NOISE).real
            for condition, sign in ((Condition.SINGULAR, -1), (Condition.PERIOD_DOUBLING, 1))
        }
        pairs = [(x * y - 1) / (1 + abs(x * y)) for x, y in combinations(multipliers, 2)]
        tests[Condition.TORUS] = math.prod(unless_noise(x, _NOISE) for x in pairs).real
        tests[Condition.STABILITY] = unless_noise(np.tanh(sizes.max() - 1), _NOISE).real
        return with_invasions(bool((sizes < _STABLE_BELOW).all()), tests, multipliers, invasion)

    def signature(self, vector: Array) -> Array:
        samples, shares = self.samples(vector)[1], self.mesh.shares.ravel()
        means = signature_of(self.field, samples, shares)
        spreads = np.sqrt(shares @ (samples - shares @ samples) ** 2)
        sizes = np.arcsinh(spreads / self.field.scales)
        return np.concatenate([means, sizes, [math.log(self.period(vector))]])

    def samples(self, vector: Array) -> tuple[Array, Array]:
        times = self.mesh.times.ravel() * self.period(vector)
        return times, self.profile(vector).reshape(len(times), -1)

    def onward(self, point: BranchPoint, before: BranchPoint) -> BranchPoint:
        self.require_more(point, before)
        return self.refitted(point)

    def require_more(self, point: BranchPoint, before: BranchPoint) -> None:
        if self._has_swing() and not self._is_one_spike(point.vector):
            now, earlier = (math.hypot(*self._swing(x.vector)) for x in (point, before))
            if now < min(earlier, _LAST_SWING * self.first_swing):
                raise BranchEnded(Ending.PARENT)
        depths = np.abs(self.profile(point.vector)[..., self.field.is_log])
        if depths.max(initial=0) >= _DEEPEST_LOG:
            raise BranchEnded(Ending.TOO_DEEP)

    def polished(self, point: BranchPoint) -> BranchPoint:
        return self.refitted(point) if branches_in(point.field.flow.equations) else point

    def fate(self, points: Sequence[BranchPoint], ending: Ending) -> Ending:
        last = points[-1]
        if not self.is_driven and len(points) > 1:
            has_risen = last.vector[-2] > points[-2].vector[-2]
            is_there = abs(last.tangent[-1]) < _LEFT_TO_GO * abs(last.tangent[-2])
            if has_risen and is_there and _least_speed(last) < _ALL_BUT_STOPS:
                return Ending.ENDLESS_PERIOD
        return running_off(points) or ending

    def overshoots(self, vector: Array, before: Array) -> bool:
        if not self._has_swing() or self._is_one_spike(before):
            return False
        earlier = self._swing(before)
        return bool(self._swing(vector) @ earlier < _LEAST_SHARE_LEFT * earlier @ earlier)

    def refitted(self, point: BranchPoint) -> BranchPoint:
        """On a mesh that suits it. Raises BranchEnded if there is none."""
        system = self
        for _ in range(MOST_MESHES):
            if (mesh := system.better_mesh(point)) is None:
                break
            vector, tangent = (system.on(mesh, x) for x in (point.vector, point.tangent))
            system = replace(system, mesh=mesh)
            if (found := corrected(system, vector, tangent, ALONG_A_BRANCH, tries=12)) is None:
                raise BranchEnded(Ending.TOO_SPIKY)
            point = found
        return point

    def better_mesh(self, point: BranchPoint) -> Mesh | None:
        mesh, profile = self.mesh, self.profile(point.vector)
        corners = corner_times(point.field, mesh, profile, self.period(point.vector))
        is_as_many = len(corners) == len(mesh.corners)
        if is_as_many and not np.allclose(corners, mesh.corners, rtol=0, atol=_ALIGNED):
            return mesh.stretched(corners)
        weights = coordinate_weights(self.field, profile.reshape(-1, profile.shape[-1]))
        roughness = mesh.roughness(profile * weights / LOG_WEIGHT)
        fitted = mesh.fitted(roughness, _ROUGHNESS, corners)
        is_lean = len(fitted.widths) > _WASTEFUL * len(mesh.widths)
        if is_as_many and is_lean and roughness.max() < _WORN * _ROUGHNESS:
            return None
        if len(fitted.widths) * len(self.field.names) > _MOST_UNKNOWNS:
            raise BranchEnded(Ending.TOO_SPIKY)
        return fitted

    def solved(self, profile: Array, period: float, position: float) -> BranchPoint | None:
        """The orbit near a guess, with the setting held."""
        guess = self.vector(profile, math.log(period), position)
        point = corrected(self, guess, along_setting(guess), tries=30)
        if point and self._has_swing() and self._widest_swing(point.vector) < _NO_SWING:
            return None
        return self.on_own_mesh(point)

    def on_own_mesh(self, point: BranchPoint | None) -> BranchPoint | None:
        """For the start of a branch, where a failure is no ending."""
        try:
            return point and self.refitted(point)
        except BranchEnded:
            return None

    def branched_off(
        self, profile: Array, shape: Array, period: float, position: float
    ) -> BranchPoint | None:
        """The small orbit that grows out of a profile in the direction of `shape`."""
        vector = self.vector(profile, math.log(period), position)
        direction = self.vector(shape, 0, 0)
        direction /= np.linalg.norm(direction * self.weights(vector))
        for swing in _FIRST_SWINGS:
            system = replace(self, first_swing=swing)
            if point := corrected(system, vector + swing * direction, direction, tries=12):
                return point
        return None

    def doubled(self, vector: Array) -> BranchPoint | None:
        """The orbit of twice the period, from one that has a multiplier of −1."""
        transfers = self.transfers(vector)
        values, vectors = np.linalg.eig(monodromy(transfers))
        shape = [vectors[:, np.abs(values + 1).argmin()].real]
        for transfer in transfers:
            shape.append(transfer @ shape[-1])
        times, edges = self.mesh.times, self.mesh.edges
        half = np.stack([np.interp(times, edges, column) for column in np.transpose(shape)], -1)
        twice = replace(self, mesh=Mesh(np.append(edges, 1 + edges[1:]) / 2), turns=2 * self.turns)
        profile = np.tile(self.profile(vector), (2, 1, 1))
        return twice.branched_off(
            profile, np.vstack([half, -half]), 2 * self.period(vector), vector[-1]
        )

    def halved(self, vector: Array) -> BranchPoint | None:
        """The orbit of half the period, if this one has all but rejoined it."""
        if not self._has_swing() or math.hypot(*self._swing(vector)) > 7 * self.first_swing:
            return None
        if self._is_one_spike(vector):
            return None
        edges = self.mesh.edges
        mesh = Mesh(np.append(2 * edges[edges < 0.499], 1))
        halves = [self.mesh.at(self.profile(vector), (mesh.times + x) / 2) for x in (0, 1)]
        once = replace(self, mesh=mesh, turns=max(self.turns // 2, 1))
        return once.solved((halves[0] + halves[1]) / 2, self.period(vector) / 2, vector[-1])

    def rates(self, vector: Array) -> tuple[Array, Array]:
        field, period = self.path.field(self.field, float(vector[-1])), self.period(vector)
        nodes = self.profile(vector)[:, -STAGES:]
        rates, jacobians = field.linearised(self.mesh.times[:, -STAGES:] * period, nodes)
        return rates * period, jacobians * period

    def _multipliers(self, field: VectorField, vector: Array) -> np.ndarray:
        size = len(field.names)
        if size == 2 and not self.is_driven:
            traces = np.trace(self.rates(vector)[1], axis1=2, axis2=3)
            return np.exp([min((self.mesh.shares[:, 1:] * traces).sum(), LARGEST_LOG)])
        transfers = self.transfers(vector)
        if not self.is_driven:
            # Seen across the flow at each edge, which leaves out the multiplier that is always 1.
            velocities = field.linearised(0, self.profile(vector)[:, 0])[0]
            across = np.linalg.qr(velocities[..., None], mode="complete")[0][..., 1:]
            transfers = np.roll(across, -1, axis=0).transpose(0, 2, 1) @ transfers @ across
        matrix = monodromy(transfers)
        return np.linalg.eigvals(matrix) if np.isfinite(matrix).all() else np.array([1e300])

    def on(self, mesh: Mesh, vector: Array) -> Array:
        return self.vector(self.mesh.at(self.profile(vector), mesh.times), vector[-2], vector[-1])

    def _has_swing(self) -> bool:
        return not self.is_driven or self.turns % 2 == 0

    def _widest_swing(self, vector: Array) -> float:
        profile, samples = self.profile(vector), self.samples(vector)[1]
        gaps = profile - self.mesh.at(profile, self.mesh.times + 0.5)
        return float(np.abs(gaps * coordinate_weights(self.field, samples)).max()) / 2

    def _is_one_spike(self, vector: Array) -> bool:
        """As the period grows without bound, the whole swing slips between the probes."""
        return math.hypot(*self._swing(vector)) < _SEEN_BY_PROBES * self._widest_swing(vector)

    def _swing(self, vector: Array) -> Array:
        """How the orbit's two halves differ. It passes through zero where a cycle shrinks into
        an equilibrium, and where a doubled orbit rejoins its parent."""
        samples = self.mesh.at(self.profile(vector), _PROBES)
        first, second = np.split(samples * coordinate_weights(self.field, samples), 2)
        return np.asarray((first - second).ravel() / (2 * math.sqrt(len(first))))


def _least_speed(cycle: BranchPoint) -> float:
    """As a share of its greatest. It tends to zero as the cycle runs into an equilibrium."""
    states = cycle.field.states(cycle.system.samples(cycle.vector)[1])
    speeds = np.abs(cycle.field.flow.rates(0, states))
    return float((speeds / (speeds.max(axis=0) + np.finfo(float).tiny)).max(axis=1).min())
