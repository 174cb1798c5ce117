"""Periodic orbits as a system to continue.

The vector is (*profile, position) for a driven orbit, and (*profile, ln period, position) for a
free cycle.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from predprey_tui.dynamics.continuation.continuation import (
    BranchPoint,
    ParameterPath,
    Spectrum,
    along_setting,
    corrected,
    invasion_matrix,
    reading_of,
    unless_noise,
)
from predprey_tui.dynamics.continuation.equilibrium_branches import (
    LOG_WEIGHT,
    coordinate_weights,
    signature_of,
)
from predprey_tui.dynamics.orbits.collocation import STAGES, Linearised, Mesh, product
from predprey_tui.dynamics.system.drive import drive_period
from predprey_tui.dynamics.system.flow import Array
from predprey_tui.dynamics.system.vector_field import VectorField

_ROUGHNESS = 2e-6
_MOST_UNKNOWNS = 360
_NOISE = 1e-6
_FIRST_SWING, _LEAST_SWING = 3e-3, 2e-3
_DEEPEST_LOG = 280
_PROBES = np.arange(32) / 32


@dataclass(frozen=True)
class Cycle:
    course: ParameterPath
    field: VectorField
    mesh: Mesh
    is_driven: bool
    turns: int = 1
    """Periods of the drive in one of the orbit's or, of a free cycle, how often it has doubled."""

    def profile(self, vector: Array) -> Array:
        return vector[: -1 if self.is_driven else -2].reshape(*self.mesh.times.shape, -1)

    def vector(self, profile: Array, log_period: float, position: float) -> Array:
        return np.append(profile, [position] if self.is_driven else [log_period, position])

    def period(self, vector: Array) -> float:
        if self.is_driven:
            return self.turns * drive_period(self.course.flow(float(vector[-1])))
        return math.exp(min(vector[-2], 700))

    def weights(self, vector: Array) -> Array:
        points = self.profile(vector).reshape(-1, len(self.field.names))
        # The starts of the intervals have no share in a mean, yet must count in a step.
        shares = np.sqrt(self.mesh.shares + 1e-3 * self.mesh.widths[:, None])[..., None]
        return self.vector(shares * coordinate_weights(self.field, points), LOG_WEIGHT, 1)

    def newton(self, vector: Array, row: Array) -> tuple[Array, Array]:
        rates, jacobians = self._rates(vector)
        nudge = self.course.nudge(float(vector[-1]))
        pull = (self._rates(vector + nudge * along_setting(vector))[0] - rates) / nudge
        pulls, rows = [pull], [row]
        if not self.is_driven:
            # A free cycle has no clock, so a step must not slide it along itself.
            sliding = self.vector(np.pad(rates, ((0, 0), (1, 0), (0, 0))), 0, 0)
            pulls, rows = [rates, pull], [sliding * self.weights(vector) ** 2, row]
        linear = Linearised(self.mesh, self.profile(vector), rates, jacobians, np.stack(pulls, -1))
        return linear.solve(np.array(rows))

    def transfers(self, vector: Array) -> Array:
        return Linearised(self.mesh, self.profile(vector), *self._rates(vector)).transfers

    def read(self, vector: Array) -> Spectrum:
        field = self.course.field(self.field, float(vector[-1]))
        invasion = invasion_matrix(field, *self.samples(vector), self.mesh.shares.ravel())
        multipliers = self._multipliers(field, vector)
        sizes = np.abs(multipliers)
        tests = {
            name: unless_noise(float(np.prod((1 + sign * multipliers) / (1 + sizes)).real), _NOISE)
            for name, sign in (("singular", -1), ("period-doubling", 1))
        }
        return reading_of(bool((sizes < 1 - 1e-9).all()), tests, multipliers, invasion)

    def signature(self, vector: Array) -> Array:
        points, shares = self.samples(vector)[1], self.mesh.shares.ravel()
        means = signature_of(self.field, points, shares)
        spreads = np.sqrt(shares @ (points - shares @ points) ** 2)
        sizes = np.arcsinh(spreads / self.field.scales)
        return np.concatenate([means, sizes, [math.log(self.period(vector))]])

    def samples(self, vector: Array) -> tuple[Array, Array]:
        times = self.mesh.times.ravel() * self.period(vector)
        return times, self.profile(vector).reshape(len(times), -1)

    def onward(self, spot: BranchPoint, before: BranchPoint) -> BranchPoint | None:
        if self._has_swing():
            now, earlier = (math.hypot(*self._swing(x.vector)) for x in (spot, before))
            if now < min(earlier, _LEAST_SWING):
                return None
        depths = np.abs(self.profile(spot.vector)[..., self.field.is_log])
        return self.refitted(spot) if depths.max(initial=0) < _DEEPEST_LOG else None

    def overshoots(self, vector: Array, before: Array) -> bool:
        if not self._has_swing():
            return False
        earlier = self._swing(before)
        return bool(self._swing(vector) @ earlier < 0.15 * earlier @ earlier)

    def refitted(self, spot: BranchPoint) -> BranchPoint | None:
        """On a mesh that suits it, or None if it is too spiky for the largest."""
        system = self
        for _ in range(5):
            profile = system.profile(spot.vector)
            weights = coordinate_weights(self.field, profile.reshape(-1, profile.shape[-1]))
            roughness = system.mesh.roughness(profile * weights / LOG_WEIGHT)
            mesh = system.mesh.fitted(roughness, _ROUGHNESS)
            count = len(mesh.widths)
            if roughness.max() < 8 * _ROUGHNESS and count > 0.7 * len(system.mesh.widths):
                return spot
            if count * profile.shape[-1] > _MOST_UNKNOWNS:
                return None
            vector, tangent = (system._on(mesh, x) for x in (spot.vector, spot.tangent))
            system = replace(system, mesh=mesh)
            if (found := corrected(system, vector, tangent, 1e-5, tries=12)) is None:
                return None
            spot = found
        return spot

    def solved(self, profile: Array, period: float, position: float) -> BranchPoint | None:
        """The orbit near a guess, with the setting held."""
        guess = self.vector(profile, math.log(period), position)
        spot = corrected(self, guess, along_setting(guess), tries=30)
        if spot is None or (self._has_swing() and np.linalg.norm(self._swing(spot.vector)) < 1e-4):
            return None
        return self.refitted(spot)

    def budding(
        self, profile: Array, shape: Array, period: float, position: float
    ) -> BranchPoint | None:
        """The small orbit that grows out of a profile in the direction of `shape`."""
        vector = self.vector(profile, math.log(period), position)
        direction = self.vector(shape, 0, 0)
        direction /= np.linalg.norm(direction * self.weights(vector))
        return corrected(self, vector + _FIRST_SWING * direction, direction, tries=12)

    def doubled(self, vector: Array) -> BranchPoint | None:
        """The orbit of twice the period, from one that has a multiplier of −1."""
        transfers = self.transfers(vector)
        values, vectors = np.linalg.eig(product(transfers))
        shape = [vectors[:, np.abs(values + 1).argmin()].real]
        for transfer in transfers:
            shape.append(transfer @ shape[-1])
        times, edges = self.mesh.times, self.mesh.edges
        half = np.stack([np.interp(times, edges, column) for column in np.transpose(shape)], -1)
        twice = replace(self, mesh=Mesh(np.append(edges, 1 + edges[1:]) / 2), turns=2 * self.turns)
        profile = np.tile(self.profile(vector), (2, 1, 1))
        return twice.budding(profile, np.vstack([half, -half]), 2 * self.period(vector), vector[-1])

    def halved(self, vector: Array) -> BranchPoint | None:
        """The orbit of half the period, if this one has all but rejoined it."""
        if not self._has_swing() or math.hypot(*self._swing(vector)) > 10 * _LEAST_SWING:
            return None
        edges = self.mesh.edges
        mesh = Mesh(np.append(2 * edges[edges < 0.499], 1))
        halves = [self.mesh.at(self.profile(vector), (mesh.times + x) / 2) for x in (0, 1)]
        once = replace(self, mesh=mesh, turns=max(self.turns // 2, 1))
        return once.solved((halves[0] + halves[1]) / 2, self.period(vector) / 2, vector[-1])

    def _rates(self, vector: Array) -> tuple[Array, Array]:
        field, period = self.course.field(self.field, float(vector[-1])), self.period(vector)
        nodes = self.profile(vector)[:, -STAGES:]
        rates, jacobians = field.linearised(self.mesh.times[:, -STAGES:] * period, nodes)
        return rates * period, jacobians * period

    def _multipliers(self, field: VectorField, vector: Array) -> np.ndarray:
        size = len(field.names)
        if size == 2 and not self.is_driven:
            traces = np.trace(self._rates(vector)[1], axis1=2, axis2=3)
            return np.exp([min((self.mesh.shares[:, 1:] * traces).sum(), 700)])
        transfers = self.transfers(vector)
        if not self.is_driven:
            # Seen across the flow at each edge, which leaves out the multiplier that is always 1.
            velocities = field.linearised(0, self.profile(vector)[:, 0])[0]
            across = np.linalg.qr(velocities[..., None], mode="complete")[0][..., 1:]
            transfers = np.roll(across, -1, axis=0).transpose(0, 2, 1) @ transfers @ across
        monodromy = product(transfers)
        return np.linalg.eigvals(monodromy) if np.isfinite(monodromy).all() else np.array([1e300])

    def _on(self, mesh: Mesh, vector: Array) -> Array:
        return self.vector(self.mesh.at(self.profile(vector), mesh.times), vector[-2], vector[-1])

    def _has_swing(self) -> bool:
        return not self.is_driven or self.turns % 2 == 0

    def _swing(self, vector: Array) -> Array:
        """How the orbit's two halves differ. It passes through zero where a cycle shrinks into
        an equilibrium, and where a doubled orbit rejoins its parent."""
        points = self.mesh.at(self.profile(vector), _PROBES)
        first, second = np.split(points * coordinate_weights(self.field, points), 2)
        return np.asarray((first - second).ravel() / (2 * math.sqrt(len(first))))
