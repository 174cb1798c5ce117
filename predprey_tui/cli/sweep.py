"""Plot quantities against a setting, and locate the bifurcations in its range.

With no EXPR it draws the bifurcation diagram, and with --against the one in two settings.
FROM and TO may be expressions.

examples:
  predprey sweep holling K 1 10
  predprey sweep holling K 1 20 --against m=0.02:0.5
  predprey sweep solar gamma 1e-6 0.99 eta_eq --log
  predprey sweep forced alpha '30*alpha0' '50*alpha0' --set gamma=0.1
  predprey sweep hastings b1 2 3.2 z --peaks
  predprey sweep forced omega 0.02 1 p_amp p_amp_lin --points 100 --csv > response.csv
"""

import argparse
import csv
import re
import sys
from collections.abc import Iterable
from itertools import product
from typing import TYPE_CHECKING

from predprey_tui.cli.arguments import (
    add_json_argument,
    add_model_arguments,
    print_json,
    read_settings,
)
from predprey_tui.cli.figures import add_figure_arguments, save_figures, show_figures
from predprey_tui.dynamics.continuation.bifurcations import Diagram, diagram_of
from predprey_tui.dynamics.continuation.findings import Bifurcation
from predprey_tui.dynamics.study import Study
from predprey_tui.dynamics.sweeps.sweep import (
    Family,
    GridPoint,
    Interval,
    NotAllowed,
    Result,
    Row,
    sweep_table,
)
from predprey_tui.dynamics.vocabulary import checked
from predprey_tui.expressions import Name, Node, NoValue, Undecided, symbol
from predprey_tui.models.settings import setting_name
from predprey_tui.plots.look import look_for_stream
from predprey_tui.support.errors import InputError
from predprey_tui.support.text import plain, spreadsheet_cell

if TYPE_CHECKING:
    from predprey_tui.plots.figure.figure import Figure

_USUAL_POINTS, _MOST_POINTS, _MOST_PLOTTED = 81, 100_000, 2000
_DIGITS, _TRIED_EACH_WAY = 7, 21


def prepare(words: list[str]) -> list[str]:
    """argparse would take -1e-3 or -2*a for an unknown flag. After a space it is a value."""
    return [f" {word}" if re.match(r"-(?!h$)[^-]", word) else word for word in words]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_model_arguments(parser)
    parser.add_argument("name", metavar="NAME", help="the setting to vary")
    parser.add_argument("first", metavar="FROM", type=str.strip, help="its first value")
    parser.add_argument("last", metavar="TO", type=str.strip, help="its last value")
    parser.add_argument(
        "expressions", nargs="*", metavar="EXPR", type=str.strip, help="what to compute at each"
    )
    parser.add_argument(
        "--points",
        type=int,
        default=_USUAL_POINTS,
        metavar="N",
        help=f"how many values (default {_USUAL_POINTS}); bifurcations do not depend on it",
    )
    parser.add_argument(
        "--against", metavar="NAME=LOW:HIGH", help="a second setting, for the vertical axis"
    )
    parser.add_argument("--log", action="store_true", help="vary the setting by equal factors")
    parser.add_argument(
        "--peaks", action="store_true", help="the orbit diagram: each peak of EXPR, or of a state"
    )
    parser.add_argument("--csv", action="store_true", help="print the rows, not a plot")
    add_json_argument(parser)
    add_figure_arguments(parser)


def run(arguments: argparse.Namespace) -> int:
    if arguments.json and arguments.csv:
        raise InputError("Choose one of --json and --csv.")
    if not 2 <= arguments.points <= _MOST_POINTS:
        raise InputError(f"--points must be from 2 to {_MOST_POINTS:,}.")
    if arguments.peaks and arguments.against is not None:
        raise InputError("Choose one of --peaks and --against.")
    study = Study(read_settings(arguments))
    model = study.model
    usual = [*(f"{name}_eq" for name in model.state_names), "kind"]
    columns = {text: checked(model, text) for text in arguments.expressions or usual}
    name = setting_name(model, arguments.name)
    first, last = _bound(study, "FROM", arguments.first), _bound(study, "TO", arguments.last)
    interval, family = Interval(name, first, last, arguments.log), Family.of(study, name)
    if arguments.against is not None:
        return _run_against(study, interval, arguments)
    values = interval.values(arguments.points)
    _require_some_allowed(family, [(x,) for x in (*values, first / 2 + last / 2)])
    if arguments.peaks:
        return _run_peaks(study, interval, arguments)
    if not (arguments.json or arguments.csv):
        show_figures(_figures(study, interval, columns, arguments), study.settings, arguments)
        if arguments.expressions or arguments.svg:
            _print_bifurcations(name, _diagram(family, interval))
        return 0
    measured = sweep_table(family, tuple(columns.values())).rows([(value,) for value in values])
    rows = [(value, *row) for value, row in zip(values, measured, strict=True)]
    header = [arguments.name, *columns]
    if arguments.svg:
        save_figures(_figures(study, interval, columns, arguments), study.settings, arguments)
    if arguments.json:
        print_json(_report(header, rows, _diagram(family, interval)))
    else:
        _print_csv(header, rows)
    return 0


def _run_against(study: Study, across: Interval, arguments: argparse.Namespace) -> int:
    from predprey_tui.cli.two_settings import show_regimes

    typed, _, span = arguments.against.strip().partition("=")
    if span.count(":") != 1:
        raise InputError("--against takes a setting and its range, such as m=0.1:0.5.")
    if arguments.expressions:
        raise InputError("--against draws bifurcations, so it takes no EXPR. The map view does.")
    if (name := setting_name(study.model, typed.strip())) == across.name:
        raise InputError(f"{symbol(name)} is swept already. Give --against another setting.")
    low, high = (_bound(study, *x) for x in zip(("LOW", "HIGH"), span.split(":"), strict=True))
    up = Interval(name, low, high, arguments.log and min(low, high) > 0)
    grid = product(across.values(_TRIED_EACH_WAY), up.values(_TRIED_EACH_WAY))
    _require_some_allowed(Family.of(study, across.name, name), grid)
    show_regimes(study, {arguments.name: across, typed.strip(): up}, arguments)
    return 0


def _bound(study: Study, which: str, text: str) -> float:
    try:
        return study.number(text)
    except NoValue as missing:
        raise InputError(f"{which} has no value: {missing.reason}.") from None
    except InputError as error:
        raise InputError(f"{which}: {error}") from None


def _run_peaks(study: Study, interval: Interval, arguments: argparse.Namespace) -> int:
    from predprey_tui.dynamics.sweeps.strobe import strobe_of
    from predprey_tui.plots.views.draw import finished
    from predprey_tui.plots.views.scene import Scene
    from predprey_tui.plots.views.spec import parse_view

    shown, *others = arguments.expressions or study.model.state_names[:1]
    if others:
        raise InputError("--peaks draws one EXPR at a time.")
    table = {"kind": "peaks", "show": shown, **_swept(interval, arguments)}
    view = parse_view(table, study.model)
    if not (arguments.json or arguments.csv):
        show_figures([finished(view, Scene(study))], study.settings, arguments)
        return 0
    if arguments.svg:
        save_figures([finished(view, Scene(study))], study.settings, arguments)
    strobe = strobe_of(Family.of(study, interval.name), view["show"], at_peaks=True)
    header, found = [arguments.name, shown], map(strobe.result, interval.values(arguments.points))
    rows: list[Row] = [
        (value, height)
        for value, tops in zip(interval.values(arguments.points), found, strict=True)
        for height in ([tops] if isinstance(tops, NoValue) else tops)
    ]
    if arguments.json:
        print_json({"rows": _named(header, rows), "notes": _undecided(header, rows)})
    else:
        _print_csv(header, rows)
    return 0


def _swept(interval: Interval, arguments: argparse.Namespace) -> dict[str, object]:
    return {
        "over": interval.name,
        "range": [interval.first, interval.last],
        "log": interval.log,
        "points": min(arguments.points, _MOST_PLOTTED),
    }


def _require_some_allowed(family: Family, points: Iterable[GridPoint]) -> None:
    refusal = ""
    for point in points:
        try:
            family.study(*point)
        except NotAllowed as error:
            refusal = refusal or error.reason
        else:
            return
    raise InputError(f"{refusal}.")


def _diagram(family: Family, interval: Interval) -> Diagram:
    diagram = diagram_of(family, interval)
    for _ in diagram.fill():
        pass
    return diagram


def _figures(
    study: Study, interval: Interval, columns: dict[str, Node], arguments: argparse.Namespace
) -> list["Figure"]:
    from predprey_tui.plots.views.draw import finished
    from predprey_tui.plots.views.scene import Scene
    from predprey_tui.plots.views.spec import parse_view

    if arguments.expressions and Name("kind") in columns.values():
        raise InputError("kind is a word, so it has no curve. Add --csv or --json, or plot stable.")
    table = _swept(interval, arguments) | (
        {"kind": "sweep", "show": list(columns)}
        if arguments.expressions
        else {"kind": "bifurcation"}
    )
    return [finished(parse_view(table, study.model), Scene(study))]


def _print_bifurcations(name: str, diagram: Diagram) -> None:
    from predprey_tui.plots.views.shared.wording import sentence
    from predprey_tui.plots.views.sweeps.bifurcation_words import (
        digits_for,
        end_in_words,
        point_in_words,
    )

    look, digits = look_for_stream(sys.stdout), digits_for(diagram, _DIGITS)
    points = [point_in_words(name, point, digits) for point in diagram.bifurcations]
    ends = [end_in_words(name, end, digits) for end in diagram.ends]
    for text in dict.fromkeys([*points, *ends, *diagram.notes]):
        print(look.text(sentence(text)))


def _report(header: list[str], rows: list[Row], diagram: Diagram) -> dict[str, object]:
    from predprey_tui.plots.views.sweeps.bifurcation_words import digits_for, notes_in_words

    notes = notes_in_words(diagram.path.family.swept[0], diagram, digits_for(diagram, _DIGITS))
    return {
        "rows": _named(header, rows),
        "bifurcations": list(map(_point_report, diagram.bifurcations)),
        "notes": list(dict.fromkeys([*_undecided(header, rows), *notes])),
    }


def _point_report(point: Bifurcation) -> dict[str, object]:
    from predprey_tui.plots.views.shared.wording import sentence
    from predprey_tui.plots.views.sweeps.bifurcation_meanings import meaning_of

    return {
        "kind": point.kind,
        "at": point.at,
        "of": "orbit" if point.of_orbits else "equilibrium",
        **({"criticality": point.criticality} if point.criticality else {}),
        "meaning": sentence(meaning_of(point)),
    }


def _named(header: list[str], rows: list[Row]) -> list[dict[str, object]]:
    return [dict(zip(header, map(_or_none, row), strict=True)) for row in rows]


def _or_none(result: Result) -> float | bool | str | None:
    return None if isinstance(result, NoValue) else result


def _undecided(header: list[str], rows: list[Row]) -> list[str]:
    return [
        f"{text} is undecided at {header[0]} = {row[0]}: {result.reason}"
        for row in rows
        for text, result in zip(header, row, strict=True)
        if isinstance(result, Undecided)
    ]


def _print_csv(header: list[str], rows: list[Row]) -> None:
    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerow(map(spreadsheet_cell, header))
    for row in rows:
        writer.writerow(f"{x:.10g}" if isinstance(x, float | bool) else _or_none(x) for x in row)
    for note in _undecided(header, rows):
        print(f"predprey: {look_for_stream(sys.stderr).text(plain(note))}.", file=sys.stderr)
