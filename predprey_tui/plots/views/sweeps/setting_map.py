"""A plane of two settings, coloured by a number, a statement or a word."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.ndimage import distance_transform_edt

from predprey_tui.dynamics.readouts import value_text
from predprey_tui.dynamics.study import Study
from predprey_tui.dynamics.sweeps.sweep import (
    Family,
    NotAllowed,
    Result,
    as_numbers,
    coarseness,
    sweep_table,
)
from predprey_tui.dynamics.vocabulary import Kind
from predprey_tui.expressions import Apply, Node, NoValue, Undecided, Value, evaluate, symbol
from predprey_tui.plots.figure.figure import Figure, Glyph, Heatmap, Mark
from predprey_tui.plots.views.scene import Scene
from predprey_tui.plots.views.shared import wording
from predprey_tui.plots.views.shared.framing import drawings
from predprey_tui.plots.views.spec import View
from predprey_tui.plots.views.sweeps import sweeping
from predprey_tui.support.errors import InputError

MOST_CELLS_ACROSS = 129

_ELSEWHERE = "other"
# The commonest kinds take the shades that are easiest to tell apart.
_COMMONEST = (Kind.STABLE_SPIRAL, Kind.UNSTABLE_SPIRAL, Kind.STABLE_NODE, Kind.UNSTABLE_NODE)
_KINDS = tuple(kind.value for kind in dict.fromkeys((*_COMMONEST, *Kind)))


@dataclass(frozen=True)
class _Colouring:
    show: Node | None
    regions: tuple[tuple[str, Node], ...]
    where: Node | None

    def __call__(self, study: Study) -> Value:
        if self.where is not None and not _holds(study, self.where):
            raise NotAllowed("it is left blank")
        if self.show is not None:
            return evaluate(self.show, study)
        return next((label for label, node in self.regions if _holds(study, node)), _ELSEWHERE)


def _holds(study: Study, statement: Node) -> bool:
    """A statement about something that does not exist is not true."""
    result = study.result(statement)
    if isinstance(result, Undecided):
        raise result
    return not isinstance(result, NoValue) and bool(result)


def figures(view: View, scene: Scene) -> Iterator[Figure]:
    plane = _Map(view, scene)
    return sweeping.filling([plane.fill()], plane.figure, view, scene)


class _Map:
    def __init__(self, view: View, scene: Scene) -> None:
        if view["show"] is not None and view["regions"]:
            raise InputError("a map takes show or regions, not both")
        self.view, self.study = view, scene.study
        self.across, self.up = (sweeping.axis_interval(view, scene, axis) for axis in "xy")
        columns = min(view["points"], MOST_CELLS_ACROSS)
        self.x = sorted(self.across.values(columns))
        self.y = sorted(self.up.values(columns // 2 + 1))
        colouring = _Colouring(view["show"], view["regions"], view["where"])
        self.sweep_table = sweep_table(Family.of(scene.study, view["x"], view["y"]), (colouring,))
        self.cells: dict[tuple[int, int], Result] = {}

    def fill(self) -> Iterator[float]:
        strides = np.minimum.outer(2 * coarseness(len(self.y)), coarseness(len(self.x)))
        order = np.argsort(-strides, axis=None, kind="stable").tolist()
        cells = [divmod(index, len(self.x)) for index in order]
        rows = self.sweep_table.rows([(self.x[column], self.y[row]) for row, column in cells])
        for cell, (result,) in zip(cells, rows, strict=True):
            self.cells[cell] = result
            yield len(self.cells) / strides.size

    def figure(self) -> Figure:
        study, names = self.study, (self.across.name, self.up.name)
        shown = [x for x in self.cells.values() if not isinstance(x, NotAllowed)]
        field = self._field(shown)
        lines, marks = drawings(self.view, study)
        x, y = map(study.settings.value, names)
        note, reason = sweeping.gaps_in_words(field.label or "region", shown)
        if not shown and len(self.cells) == field.values.size:
            note = f"the whole map is blank: {self.cells[0, 0]}"
        words = [
            f"A map of {field.label or 'regions'} over {symbol(names[0])} and {symbol(names[1])}",
            _shares_in_words(shown),
            reason,
            f"now {sweeping.current_in_words(study, *names)}",
        ]
        return Figure(
            sweeping.setting_axis(study, self.across),
            sweeping.setting_axis(study, self.up),
            tuple(lines),
            marks=(Mark(x, y, Glyph.CURRENT, "now", beside=True, fit=False), *marks),
            field=field,
            note=wording.sentences([note]),
            description=wording.sentences([*words, note]),
        )

    def _field(self, shown: list[Result]) -> Heatmap:
        """A cell that is still to come borrows from the nearest one that is done."""
        results, categories = list(self.cells.values()), self._categories(shown)
        if categories:
            codes = {name: float(code) for code, name in enumerate(categories)}
            numbers = np.array([codes.get(value_text(x), np.nan) for x in results])
        else:
            numbers = as_numbers(results)
        order = np.full((len(self.y), len(self.x)), -1)
        order[tuple(np.transpose(list(self.cells)))] = np.arange(len(results))
        nearest = distance_transform_edt(order < 0, return_distances=False, return_indices=True)
        order = order[tuple(nearest)]
        blank = np.array([isinstance(x, NotAllowed) for x in results])
        show = self.view["show"]
        return Heatmap(
            np.array(self.x),
            np.array(self.y),
            numbers[order],
            "" if show is None else wording.name_of(self.study.model, show),
            categories,
            none_label=_ELSEWHERE if show is None else "none",
            pending=blank[order],
            nested=_nested([node for _, node in self.view["regions"]]),
        )

    def _categories(self, shown: list[Result]) -> tuple[str, ...]:
        """In a fixed order, so that each keeps its colour while the map fills in."""
        undecided = ("undecided",) * any(isinstance(x, Undecided) for x in shown)
        if regions := self.view["regions"]:
            return (*(label for label, _ in regions), *undecided)
        if any(isinstance(x, str) for x in shown):
            return (*_KINDS, *undecided)
        return ("no", "yes", *undecided) if any(isinstance(x, bool) for x in shown) else ()


def _nested(regions: list[Node]) -> int:
    """How many there are, if all bound one quantity from the same side: V < 15, V < 60, V < 140."""
    bounds = [x for x in regions if isinstance(x, Apply) and x.op in ("<", "<=", ">", ">=")]
    lesser, greater = (
        {x.args[side if "<" in x.op else 1 - side] for x in bounds} for side in (0, 1)
    )
    return len(regions) * (len(bounds) == len(regions) > 1 and 1 in (len(lesser), len(greater)))


def _shares_in_words(shown: list[Result]) -> str:
    numbers = [x for x in shown if isinstance(x, float)]
    if numbers:
        low, high = map(wording.point_text, (min(numbers), max(numbers)))
        return f"values run from {low} to {high}"
    counts = Counter(map(value_text, shown)).most_common()
    shares = ", ".join(f"{name} {count / len(shown):.0%}" for name, count in counts)
    return f"shares of the map: {shares}" if shares else ""
