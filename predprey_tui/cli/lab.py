"""Play freely with a model: every setting, every view. In the lab, ? lists the keys.

examples:
  predprey lab holling --set K=10
  predprey lab solar --preset fig11a --show eta_peak
  predprey lab lv --data lynx-hare
  predprey lab my-model.toml
  predprey lab                  the latest lab, as you left it
"""

import argparse
from dataclasses import replace

from predprey_tui.cli.arguments import (
    add_model_arguments,
    add_repeated,
    read_assignments,
    read_settings,
)
from predprey_tui.cli.data_options import add_data_arguments, read_observations
from predprey_tui.cli.lesson_folders import read_sources
from predprey_tui.cli.screens import add_screen_arguments, run_app
from predprey_tui.course.progress.progress import read_history, store_path
from predprey_tui.lab.state import free_lab, showing, spanning
from predprey_tui.models.library import built_in_ids
from predprey_tui.plots.views.spec import parse_view, preset_views
from predprey_tui.support.errors import InputError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_model_arguments(parser, optional=True)
    add_repeated(
        parser, "--show", "EXPR", "watch an expression, and open on the plot that shows it"
    )
    add_repeated(
        parser, "--view", "VIEW", "open on this view: a kind such as phase, or an inline TOML table"
    )
    parser.add_argument("--data", metavar="FILE", help="lay observations over the plots")
    add_data_arguments(parser)
    add_screen_arguments(parser)


def run(arguments: argparse.Namespace) -> int:
    if arguments.model is None:
        return _carry_on(arguments)
    settings = read_settings(arguments)
    model = settings.model
    views = [parse_view(view, model) for view in arguments.view]
    views += preset_views(model, arguments.preset)
    state, note = free_lab(settings, views=views), ""
    if arguments.data:
        observations, choices = read_observations(arguments.data, model, arguments)
        # What the user set wins over what the data suggest.
        settings = spanning(settings, observations).changed(read_assignments(arguments.set))
        words = ("--data", arguments.data, *choices.flags())
        state = replace(free_lab(settings, observations, views), data_words=words)
        note = " ".join([observations.as_read(), *observations.warnings])
    for expression in reversed(arguments.show):
        state = showing(state, settings, expression)
    course = read_sources(arguments).load()
    return run_app(
        arguments, course, lambda app: app.open_lab_state(state, note), settings.command("run")
    )


def _carry_on(arguments: argparse.Namespace) -> int:
    name_one = f"Name a MODEL: a .toml or .ode file, or one of {', '.join(built_in_ids())}."
    if any((arguments.set, arguments.preset, arguments.show, arguments.view, arguments.data)):
        raise InputError(name_one)
    if not read_history(store_path()).labs:
        raise InputError(f"No lab is saved yet. {name_one}")
    course = read_sources(arguments).load()
    return run_app(arguments, course, lambda app: app.open_saved_lab(app.shelf.latest() or ""))
