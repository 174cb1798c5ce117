"""A practice problem's keys against the numerical engine, which shares no algebra with them."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from predprey_tui.course.practice.problems import Problem
from predprey_tui.course.practice.questions.faults import Fault
from predprey_tui.dynamics.equilibria.stability import Equilibrium
from predprey_tui.dynamics.study import Study
from predprey_tui.expressions import NoValue, Values, parse
from predprey_tui.expressions.evaluator import evaluate_number
from predprey_tui.models.settings import Settings

Key = Mapping[str, Any]
Place = Mapping[str, float]

# The engine's roots are good to about 1e-10, and no student is asked for more than 1e-3.
_AGREE = 1e-6
# A threshold is tried this share of itself to either side.
_ASIDE = 0.01
# Shares of the window at which a formula is tried. None is a round number, and so none a pole.
_SHARES = (0.137, 0.419, 0.863)
# A drawn path that ends this share of the window from every equilibrium does not end at one.
_AT_REST = 0.05


def disagreements(problem: Problem) -> Iterator[str]:
    """The id of each step whose key the engine does not bear out."""
    engine = _Engine(problem)
    for question in problem.questions:
        step = question.step.key.step
        for key in question.keys:
            try:
                agrees = _CHECKS[step.rstrip("-0123456789")](engine, key)
            except NoValue:
                agrees = False
            if not agrees:
                yield step


def _close(ours: object, theirs: object) -> bool:
    return bool(np.allclose(np.array(ours, float), np.array(theirs, float), _AGREE, _AGREE))


class _Engine:
    def __init__(self, problem: Problem) -> None:
        specimen = problem.specimen
        self.states, self.window = specimen.states, specimen.window
        self.study = Study(Settings(specimen.model))

    def rate(self, state: str, at: Place) -> float:
        equation = self.study.model.states[self.states.index(state)].equation
        return evaluate_number(equation, Values({**self.study.settings.values, **at}))

    def rates(self, at: Place) -> dict[str, float]:
        return {state: self.rate(state, at) for state in self.states}

    def rest(self, at: Place, study: Study | None = None) -> Equilibrium:
        for each in (study or self.study).equilibria:
            if _close(each.state, [at[state] for state in self.states]):
                return each
        raise NoValue("the engine has no equilibrium there")

    def place(self, rest: Equilibrium) -> dict[str, float]:
        return dict(zip(self.states, rest.state, strict=True))

    def samples(self) -> Iterator[dict[str, float]]:
        for turn in range(len(_SHARES)):
            shares = _SHARES[turn:] + _SHARES[:turn]
            yield {
                x: top * share for (x, top), share in zip(self.window.items(), shares, strict=False)
            }

    def value(self, formula: str, at: Place) -> float:
        return evaluate_number(parse(formula), Values({**self.study.settings.values, **at}))

    def equation(self, key: Key) -> bool:
        state = key["state"]
        return all(
            _close(self.value(key["answer"], x), self.rate(state, x)) for x in self.samples()
        )

    def one_choice(self, key: Key) -> bool:
        """The engine knows no meanings, so this only rules out two answers that read alike."""
        return key["answer"] in key["choices"] and len({*key["choices"]}) == len(key["choices"])

    def nullclines(self, key: Key) -> bool:
        return all(
            _close(self.rate(state, {**at, name: self.value(formula, at)}), 0)
            for state, curves in key["answer"].items()
            for name, formula in (curve.split(" = ") for curve in curves)
            for at in self.samples()
        )

    def flow(self, key: Key) -> bool:
        return all(
            np.sign(rate) == each["signs"][state]
            for each in key["answer"]
            for state, rate in self.rates(each["at"]).items()
        )

    def equilibria(self, key: Key) -> bool:
        found = {self.rest(at).state for at in key["answer"]}
        return len(found) == len(key["answer"]) == len(self.study.equilibria)

    def stability(self, key: Key) -> bool:
        rests = [(each, self.rest(each["at"])) for each in key["answer"]]
        return len(rests) == len(self.study.equilibria) and all(
            _close(each["slope"], rest.jacobian) and each["stable"] == rest.stable
            for each, rest in rests
        )

    def jacobian(self, key: Key) -> bool:
        return _close(key["answer"], self.rest(key["at"]).jacobian)

    def classify(self, key: Key) -> bool:
        rest = self.rest(key["at"])
        sums = [key.get("trace", rest.trace), key.get("det", rest.det)]
        return bool(key["answer"] == rest.kind.value) and _close(sums, [rest.trace, rest.det])

    def period(self, key: Key) -> bool:
        return _close(key["answer"] * abs(self.rest(key["at"]).eigenvalues[0].imag), 2 * np.pi)

    def _invasions(self, invader: str, study: Study) -> list[tuple[Equilibrium, float]]:
        """Where all the others rest stably without it, and its growth per head there."""
        index = self.states.index(invader)
        others = [i for i in range(len(self.states)) if i != index]
        return [
            (rest, float(rest.jacobian[index, index]))
            for rest in study.equilibria
            if rest.jacobian is not None
            and [i for i, x in enumerate(rest.state) if x] == others
            and np.linalg.eigvals(rest.jacobian[np.ix_(others, others)]).real.max() < 0
        ]

    def invasion(self, key: Key) -> bool:
        answer, found = key["answer"], self._invasions(key["invader"], self.study)
        return [rest.state for rest, _ in found] == [self.rest(answer["at"]).state] and (
            _close(answer["growth"], found[0][1]) and answer["invades"] == (found[0][1] > 0)
        )

    def _changes_sign(self, key: Key, measure: Callable[[Study], Sequence[float]]) -> bool:
        """Whether the measure is zero at the threshold, and positive just on the stated side."""
        edge, sign = key["answer"]["value"], 1 if key["answer"]["side"] == "above" else -1
        shares = (1 - sign * _ASIDE, 1 + sign * _ASIDE)
        wrong_side, right_side = (
            measure(self.study.at({key["parameter"]: edge * x})) for x in shares
        )
        if len(wrong_side) != 1 or len(right_side) != 1:
            return False
        # The zero lies midway, but for the curvature. At the threshold itself two roots merge.
        is_midway = abs(right_side[0] + wrong_side[0]) < 0.1 * (right_side[0] - wrong_side[0])
        return wrong_side[0] < 0 < right_side[0] and is_midway

    def threshold(self, key: Key) -> bool:
        return self._changes_sign(key, lambda x: [y for _, y in self._invasions(key["invader"], x)])

    def hopf(self, key: Key) -> bool:
        def fading(study: Study) -> list[float]:
            roots = [rest.eigenvalues[0] for rest in study.equilibria if all(rest.state)]
            return [-root.real for root in roots if root.imag]

        return self._changes_sign(key, fading)

    def shift(self, key: Key) -> bool:
        moved = self.study.at({key["parameter"]: key["to"]})
        answer = key["answer"]
        return self.rest(answer["before"]).stable and self.rest(answer["after"], moved).stable

    def match(self, key: Key) -> bool:
        """Only the right one is zero at every equilibrium of the plot."""
        rests = [self.place(each) for each in self.study.equilibria]
        present = [at for at in rests if at[key["state"]]]
        formulas = {text: text.partition(" = ")[2] for text in key["choices"]}
        fit = [
            x for x, y in formulas.items() if all(_close(self.value(y, at), 0) for at in present)
        ]
        return fit == [key["answer"]]

    def fault(self, key: Key) -> bool:
        """A crossing is a matter of the drawing alone. The other three are the model's to judge."""
        path = np.array(key["path"])
        sizes = np.abs(path).max(axis=0)
        rests = np.array([each.state for each in self.study.equilibria])
        # The sense in which the path, and the flow about the inner equilibrium, turn.
        across, up = ((path[:-1] - path[-1]) / sizes).T
        turn = np.diff(np.unwrap(np.arctan2(up, across))).sum()
        inner = next(each for each in self.study.equilibria if all(each.state) and each.stable)
        assert inner.jacobian is not None
        has = {
            Fault.TURN: turn * inner.jacobian[1, 0] < 0,
            Fault.NEGATIVE: path.min() < 0,
            Fault.REST: np.abs((rests - path[-1]) / sizes).max(axis=1).min() > _AT_REST,
        }
        return {each for each in has if has[each]} == {Fault(key["fault"])} & has.keys()

    def rescale(self, key: Key) -> bool:
        time, *units = (self.value(key["scales"][name], {}) for name in ("t", *self.states))
        groups = {name: self.value(formula, {}) for name, formula in key["answer"].items()}
        for at in self.samples():
            new = {
                x: y / unit for x, y, unit in zip(key["rescaled"], at.values(), units, strict=True)
            }
            scope = Values(groups | new)
            rescaled = [evaluate_number(parse(rate), scope) for rate in key["rescaled"].values()]
            if not _close(rescaled, np.array([*self.rates(at).values()]) * time / np.array(units)):
                return False
        return True


_CHECKS: dict[str, Callable[[_Engine, Key], bool]] = {
    "equations": _Engine.equation,
    "terms": _Engine.one_choice,
    "nullclines": _Engine.nullclines,
    "flow": _Engine.flow,
    "equilibria": _Engine.equilibria,
    "stability": _Engine.stability,
    "jacobian": _Engine.jacobian,
    "classify": _Engine.classify,
    "classify-others": _Engine.classify,
    "classify-period": _Engine.period,
    "invasion": _Engine.invasion,
    "invasion-threshold": _Engine.threshold,
    "shift": _Engine.shift,
    "hopf": _Engine.hopf,
    "match": _Engine.match,
    "fault": _Engine.fault,
    "rescale": _Engine.rescale,
}
