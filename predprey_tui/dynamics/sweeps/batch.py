"""Studies whose settled orbits are all solved for together, as soon as one of them is wanted."""

from typing import TYPE_CHECKING

from predprey_tui.dynamics.orbits.driven_orbits import SolvedOrbit, solved_orbits
from predprey_tui.dynamics.orbits.orbit import Orbit
from predprey_tui.dynamics.study import Study
from predprey_tui.dynamics.system.flow import Flow
from predprey_tui.expressions import Apply, Value
from predprey_tui.models.settings import Settings

if TYPE_CHECKING:
    from predprey_tui.observations.series import Observations


class Batch:
    def __init__(self) -> None:
        self._flows: list[Flow] = []
        self._orbits: dict[Flow, SolvedOrbit] | None = None

    def study(self, settings: Settings, observations: "Observations | None") -> Study:
        study = _Member(settings, observations, self)
        self._flows.append(study.flow)
        return study

    def solved(self, flow: Flow) -> SolvedOrbit | None:
        if self._orbits is None:
            self._orbits = solved_orbits(self._flows)
        return self._orbits.get(flow)


class _Member(Study):
    def __init__(
        self, settings: Settings, observations: "Observations | None", batch: Batch
    ) -> None:
        super().__init__(settings, observations)
        self._batch = batch

    @property
    def orbit(self) -> Orbit:
        solved = self._batch.solved(self.flow)
        return solved.orbit if solved else super().orbit

    def form(self, node: Apply) -> Value:
        solved = self._batch.solved(self.flow) if node.op == "amp" else None
        amplitude = solved.amplitude(self.formula(node.args[0])) if solved else None
        return super().form(node) if amplitude is None else amplitude
