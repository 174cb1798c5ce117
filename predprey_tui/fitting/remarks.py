"""A fit in words: notes on what was done, and warnings on what not to trust."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from predprey_tui.dynamics.misfit import ObservedStates, observed_states
from predprey_tui.fitting.optimum import Edge, Optimum
from predprey_tui.fitting.search import AGREEMENTS, GOOD_SHARE
from predprey_tui.fitting.uncertainty import Uncertainty
from predprey_tui.observations.series import Observations
from predprey_tui.support.text import number

_POOR_SHARE = 0.5  # Of the variation. Explaining less, the model has missed the main pattern.
_UNBEATABLE_SHARE = 0.9999  # Explaining more with errors like noise, it leaves nothing to gain.


class Remarks:
    def __init__(self, found: Optimum, spread: Uncertainty, explained: float | None) -> None:
        self.found, self.spread, self.explained = found, spread, explained
        self.names = found.space.names

    @property
    def may_be_beaten(self) -> bool:
        """Agreement is weak evidence where much is unexplained, and what is left is not noise."""
        agreement, explained = self.found.agreement, self.explained or 0
        if agreement.is_exact or (explained > _UNBEATABLE_SHARE and not self.spread.is_patterned):
            return False
        is_unexplained = explained < GOOD_SHARE and self.spread.is_patterned
        return is_unexplained or agreement.agreeing < AGREEMENTS

    def notes(
        self, observations: Observations, replicates: Sequence[ObservedStates]
    ) -> Iterator[str]:
        settings, agreement = self.found.space.settings, self.found.agreement
        whole = observed_states(settings.model, observations, False)
        states = settings.model.state_names
        cells = sum(len(x.by_state(states)) * len(x.times) for x in observations.replicates)
        gaps = cells - sum(int(each.used.sum()) for each in whole)
        zeros = sum(int((each.values == 0).sum()) for each in whole)
        left_out = "left out, because zero has no logarithm; --plain keeps them"
        treated = left_out if replicates[0].logarithms else "used as they are"
        yield (
            f"{sum(int(each.used.sum()) for each in replicates)} observations were used."
            f" Zeros: {f'{zeros}, {treated}' if zeros else 'none'}."
            f" Gaps: {f'{gaps}, left out and not filled in' if gaps else 'none'}."
        )
        if any((each.values < 0).any() for each in whole):
            yield "Some observations are negative, so logarithms could not be used."
        if observations.others:
            own = "own start" if self.found.space.is_start.any() else "own clock"
            yield (
                f"The {len(replicates)} replicates share the parameters. Each has its {own},"
                " with t = 0 at its first observation."
            )
        elif observations.times[0]:
            first = observations.first_and_last[0]
            yield f"The model's t = 0 is the first observation, at {first}."
        for each, observed, row in zip(
            observations.replicates, replicates, self.found.values, strict=True
        ):
            for name, value in zip(self.names, row, strict=True):
                if name in observed.absent_starts and not value:
                    where = f" in {each.replicate}" if each.replicate else ""
                    yield f"{name} is 0{where}, because every count of that state is 0."
        turned = [
            name
            for name, value in zip(self.names, self.found.values[0], strict=True)
            if value < 0 < settings.value(name) and name in settings.model.parameters
        ]
        if turned:
            yield (
                f"{_and(turned)} came out negative, which fits clearly better. A rule in the"
                f' model, such as allowed = "{turned[0]} >= 0", would forbid that.'
            )
        if self.found.converged and (self.may_be_beaten or agreement.agreeing < 2):
            yield "It converged."
        elif self.found.converged:
            yield (
                f"It converged; {agreement.agreeing} of {agreement.guesses} initial guesses led to"
                " this fit, and none to a better one."
            )

    def warnings(self, freedom: int) -> Iterator[str]:
        found, spread = self.found, self.spread
        if not found.converged:
            yield "It did not converge: these are the best values found within the limit of work."
        if self.may_be_beaten:
            why = (
                "few of them led to it"
                if found.agreement.agreeing < AGREEMENTS
                else "it misses the data in a regular way"
            )
            yield (
                f"This is the best fit from {found.agreement.guesses} initial guesses, but {why},"
                " so a better one may exist."
            )
        if self.explained is not None and self.explained < _POOR_SHARE:
            yield (
                "The model describes these data poorly: it explains under half of their variation."
            )
        for index, edge in spread.stuck.items():
            yield self._stuck(index, edge)
        for index in spread.idle:
            yield f"{self.names[index]} has no effect on the fit here, so its value means little."
        for group in spread.confounded:
            yield (
                f"{self._named(group)} cannot be told apart: other values of them fit just as well."
                " Hold one with --set."
            )
        vague = np.flatnonzero((spread.standard_errors > np.abs(found.values)).any(axis=0))
        if len(vague):
            yield (
                f"The data say little about {self._named(vague)}: the standard error exceeds the"
                " value."
            )
        if not freedom:
            yield (
                "There are as many free settings as observations, so the errors cannot be"
                " estimated."
            )

    def _stuck(self, index: int, edge: Edge) -> str:
        name, space = self.names[index], self.found.space
        if edge is Edge.INFINITY:
            text = f"{name} grows without limit: any very large value fits as well."
        elif edge is Edge.BOUND:
            bound = number(self.found.values[0, index])
            text = f"{name} is stuck at {bound}, the edge of what the model allows."
        elif space.low[index] < 0:
            text = f"{name} is stuck at zero: no negative value was found to fit clearly better."
        else:
            text = f"{name} is stuck at zero, and the model does not allow it below."
        if rival := self.spread.trade_offs.get(index):
            others = self._named(list(rival)[1:])
            example = _and([f"{self.names[x]} = {number(y, 2)}" for x, y in rival.items()])
            text += (
                f" It trades off against {others}: {example} fit about as well. The standard"
                " errors allow for that."
            )
        return text

    def _named(self, indices: Iterable[int]) -> str:
        return _and([self.names[index] for index in indices])


def _and(names: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))
