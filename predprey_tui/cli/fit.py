"""Fit a model to observations, by least squares on their logarithms with a free start.

No starting guess is needed. Parameters that are 0 or a formula stay held unless freed.

examples:
  predprey fit lv lynx-hare
  predprey fit logistic counts.csv --time day --prey algae --predator rotifers
  predprey fit holling counts.xlsx --set q=1 --json
"""

import argparse
import shlex
import shutil
import sys
import textwrap
from dataclasses import replace
from typing import TYPE_CHECKING

from predprey_tui.cli.arguments import (
    add_json_argument,
    add_model_arguments,
    print_json,
    read_assignments,
    read_settings,
)
from predprey_tui.cli.data_options import add_data_arguments, read_observations
from predprey_tui.cli.figures import add_figure_arguments, save_figures, show_figures
from predprey_tui.cli.searching import progress_bar
from predprey_tui.observations.builtin import BUILT_IN
from predprey_tui.observations.series import Observations
from predprey_tui.plots.look import look_for_stream
from predprey_tui.support.text import number, plain

if TYPE_CHECKING:
    from predprey_tui.fitting.fit import Fit
    from predprey_tui.plots.figure.figure import Figure

_MOST_PLOTS = 4


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_model_arguments(parser)
    parser.add_argument(
        "file", metavar="FILE", help=f"a CSV, text or .xlsx file, or {', '.join(BUILT_IN)}"
    )
    group = parser.add_argument_group(
        "fitting", "--set holds a setting at its value. With --free too, that value is a guess."
    )
    group.add_argument(
        "--free", action="append", default=[], metavar="NAME", help="fit this too; repeats"
    )
    group.add_argument(
        "--hold", action="append", default=[], metavar="NAME", help="leave this as it is; repeats"
    )
    group.add_argument("--plain", action="store_true", help="compare values, not their logarithms")
    add_json_argument(parser)
    add_data_arguments(parser)
    add_figure_arguments(parser)


def run(arguments: argparse.Namespace) -> int:
    settings = read_settings(arguments)
    observations, choices = read_observations(arguments.file, settings.model, arguments)

    from predprey_tui.fitting.fit import fit

    with progress_bar("parts of the search. Ctrl+C stops it") as draw:
        result = fit(
            settings,
            observations,
            free=_names(arguments.free),
            held=[*read_assignments(arguments.set), *_names(arguments.hold)],
            logarithms=not arguments.plain,
            progress=lambda share: draw(int(100 * share), 100),
        )
    command = (
        f"{result.settings.command()} {shlex.join(['--data', arguments.file, *choices.flags()])}"
    )
    if arguments.json:
        if arguments.svg:
            save_figures(_figures(result, observations), result.settings, arguments)
        print_json(_report(result, observations) | {"command": command})
        return 0
    _say(f"{settings.model.title}, fitted to {observations.source}")
    _say(observations.as_read())
    _say(" ".join(observations.notes))
    print()
    show_figures(_figures(result, observations), result.settings, arguments)
    print()
    _print_result(result)
    print(f"\nTo open it in the lab:\n  {plain(command)}")
    return 0


def _names(words: list[str]) -> list[str]:
    return [name.strip() for word in words for name in word.split(",")]


def _figures(result: "Fit", observations: Observations) -> list["Figure"]:
    """One for each of the first replicates, since each has a run of its own."""
    from predprey_tui.dynamics.study import Study
    from predprey_tui.plots.views.draw import finished
    from predprey_tui.plots.views.scene import Scene
    from predprey_tui.plots.views.spec import parse_view

    view = parse_view("time", result.settings.model)
    figures, count = [], len(result.replicates)
    for index, observed in enumerate(observations.replicates[:_MOST_PLOTS]):
        figure = finished(view, Scene(Study(result.replicates[index].settings, observed)))
        title = f"{figure.title}, {plain(observed.replicate)} ({index + 1} of {count})"
        figures.append(replace(figure, title=title) if count > 1 else figure)
    return figures


def _report(result: "Fit", observations: Observations) -> dict[str, object]:
    settings, model = result.settings, result.settings.model
    starts = [state.start for state in model.states]
    replicates = [
        {
            "name": fitted.name,
            "columns": _columns(observed),
            "start": {name: fitted.settings.value(name) for name in starts},
            "standard_errors": {x: y for x, y in fitted.standard_errors.items() if x in starts},
        }
        for fitted, observed in zip(result.replicates, observations.replicates, strict=True)
    ]
    return {
        "parameters": {name: settings.value(name) for name in model.parameters},
        "start": {name: settings.value(name) for name in starts},
        "free": list(result.standard_errors),
        "standard_errors": dict(result.standard_errors),
        "stuck": dict(result.edges),
        **({"replicates": replicates} if observations.others else {}),
        "columns": _columns(observations),
        "times": dict(zip(("first", "last"), observations.first_and_last, strict=True)),
        "method": result.method,
        "error": result.error,
        "explained": result.explained,
        "converged": result.converged,
        "notes": [*observations.notes, *result.notes],
        "warnings": list(result.warnings),
    }


def _columns(observations: Observations) -> dict[str, str]:
    return {"time": observations.time_column} | {x.role: x.column for x in observations.series}


def _print_result(result: "Fit") -> None:
    model = result.settings.model
    _say(f"Method: {result.method}.")
    rows = [("", "value", "standard error", "")]
    for each in result.estimates():
        about = filter(None, [model.settings[each.name].meaning, plain(each.replicate)])
        rows.append((each.name, number(each.value), each.error, ", ".join(about)))
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        print(
            look_for_stream(sys.stdout).text(f"  {'  '.join(map(str.ljust, row, widths))}".rstrip())
        )
    kind = "log error (misfit)" if result.logarithms else "error"
    share = max(result.explained or 0, 0)
    explained = "" if result.explained is None else f" It explains {share:.0%} of the variation."
    _say(f"The root-mean-square {kind} is {number(result.error, 3)}.{explained}")
    _say(" ".join(result.notes))
    for warning in result.warnings:
        _say(f"Warning: {warning}")


def _say(text: str) -> None:
    width = min(max(shutil.get_terminal_size().columns, 40), 100)
    text = look_for_stream(sys.stdout).text(plain(text))
    if text:
        print(textwrap.fill(text, width, break_long_words=False, break_on_hyphens=False))
