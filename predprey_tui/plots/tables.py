"""The numbers behind a run or a figure, as lines of CSV. A value that does not exist is blank."""

import csv
import io
import math
from collections.abc import Iterable, Iterator

import numpy as np

from predprey_tui.dynamics.integration.run import Outcome
from predprey_tui.dynamics.study import Study
from predprey_tui.dynamics.system.flow import Array
from predprey_tui.models.model import HORIZON, TIME
from predprey_tui.plots.figure.figure import Curve, Figure, Points
from predprey_tui.support.text import spreadsheet_cell


def run_table(study: Study, points: int) -> Array:
    """t and the states at even times, to the solver's accuracy, for as far as the run got."""
    run = study.run
    end = study.settings.value(HORIZON) if run.is_complete else run.times[-1]
    times = np.linspace(0, end, points if end else 1)
    table = np.column_stack([times, run.at(times)])
    table[0, 1:] = study.settings.start
    return table


def run_rows(study: Study, points: int) -> Iterator[str]:
    table = run_table(study, points)
    yield _text_cells([TIME, *study.model.state_names]) + "\n"
    for row in table:
        yield _number_cells(row.tolist()) + "\n"


def run_caveats(study: Study) -> list[str]:
    """What a reader of the run's rows cannot see in them."""
    ending = "" if study.run.outcome is Outcome.FINISHED else study.run.message
    return [each for each in (ending, study.doubt) if each]


def figure_rows(figure: Figure) -> Iterator[str]:
    """One row for each point of each curve and point set, or for each cell of a map."""
    x_name, y_name = figure.x.label or "x", figure.y.label or "y"
    if field := figure.field:
        yield _text_cells([x_name, y_name, field.label or "value"]) + "\n"
        for (row, column), value in np.ndenumerate(field.values):
            named = field.categories and math.isfinite(value)
            cell = _text_cells([field.categories[int(value)]]) if named else _number_cells([value])
            yield f"{_number_cells([field.x.item(column), field.y.item(row)])},{cell}\n"
        return
    yield _text_cells(["series", x_name, y_name]) + "\n"
    layers: tuple[Curve | Points, ...] = (*figure.curves, *figure.points)
    for index, layer in enumerate(layers, 1):
        name = _text_cells([layer.label or f"series {index}"])
        for x, y in zip(layer.x, layer.y, strict=True):
            if math.isfinite(x):
                yield f"{name},{_number_cells([x, y])}\n"


def _number_cells(values: Iterable[float]) -> str:
    return ",".join(f"{value:.10g}" if math.isfinite(value) else "" for value in values)


def _text_cells(texts: Iterable[str]) -> str:
    line = io.StringIO()
    csv.writer(line, lineterminator="").writerow(map(spreadsheet_cell, texts))
    return line.getvalue()
