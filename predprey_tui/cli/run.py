"""Print a model's time plot and phase plane, any other view, or its numbers as CSV.

examples:
  predprey run lv --set f=0.4
  predprey run holling --view trace-det
  predprey run solar --view '{kind = "time", show = "eta", y_lines = {sunlight = 1}}'
  predprey run forced --svg day.svg
  predprey run lv --csv --points 201 > lv.csv
"""

import argparse
import sys

from predprey_tui.cli.arguments import add_model_arguments, add_repeated, read_settings
from predprey_tui.cli.figures import add_figure_arguments, save_figures, show_figures
from predprey_tui.dynamics.study import Study
from predprey_tui.plots.look import look_for_stream
from predprey_tui.plots.tables import run_caveats, run_rows
from predprey_tui.plots.views.draw import finished
from predprey_tui.plots.views.kinds.registry import KINDS
from predprey_tui.plots.views.scene import Scene
from predprey_tui.plots.views.spec import parse_view, preset_views
from predprey_tui.support.errors import InputError
from predprey_tui.support.text import plain

_USUAL_POINTS, _MOST_POINTS = 1001, 1_000_000


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_model_arguments(parser)
    add_repeated(
        parser, "--view", "VIEW", f"one of {', '.join(KINDS)}, or an inline TOML table with options"
    )
    parser.add_argument("--csv", action="store_true", help="print t and the states, not plots")
    parser.add_argument(
        "--points",
        type=int,
        metavar="N",
        help=f"rows of the CSV, evenly spaced in time (default {_USUAL_POINTS})",
    )
    add_figure_arguments(parser)


def run(arguments: argparse.Namespace) -> int:
    settings = read_settings(arguments)
    model = settings.model
    views = [parse_view(text, model) for text in arguments.view]
    views = views or preset_views(model, arguments.preset)
    views = views or [parse_view(kind, model) for kind in ("time", "phase")]
    if arguments.points is not None and not arguments.csv:
        raise InputError("--points counts the rows of the CSV. Add --csv.")
    if arguments.points is not None and not 2 <= arguments.points <= _MOST_POINTS:
        raise InputError(f"--points must be from 2 to {_MOST_POINTS:,}.")
    if arguments.csv and arguments.view and not arguments.svg:
        raise InputError("--csv prints t and the states, not a view. Leave out --csv or --view.")

    study = Study(settings)
    wanted = views if arguments.svg or not arguments.csv else []
    figures = [finished(view, Scene(study)) for view in wanted]
    if arguments.csv:
        save_figures(figures, settings, arguments)
        _print_table(study, arguments.points or _USUAL_POINTS)
    else:
        show_figures(figures, settings, arguments)
    return 0


def _print_table(study: Study, points: int) -> None:
    sys.stdout.writelines(run_rows(study, points))
    for caveat in run_caveats(study):
        message = look_for_stream(sys.stderr).text(plain(caveat))
        print(f"predprey: {message}.", file=sys.stderr)
