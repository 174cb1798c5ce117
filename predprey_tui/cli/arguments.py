"""The arguments and the output that several commands share."""

import argparse
import json
from collections.abc import Iterable

from predprey_tui.models.library import built_in_ids, load_model
from predprey_tui.models.settings import Settings
from predprey_tui.support.errors import InputError, unknown


def add_model_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "model",
        metavar="MODEL",
        help=f"the path of a .toml or .ode file, or one of: {', '.join(built_in_ids())}",
    )
    add_repeated(
        parser, "--set", "NAME=EXPR", "give a setting a number or a formula, as in alpha=20*alpha0"
    )
    parser.add_argument("--preset", metavar="ID", help="start from one of the model's presets")


def add_repeated(parser: argparse.ArgumentParser, flag: str, metavar: str, meaning: str) -> None:
    parser.add_argument(
        flag, action="append", default=[], metavar=metavar, help=f"{meaning}; repeats"
    )


def add_json_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print JSON and nothing else")


def read_settings(arguments: argparse.Namespace) -> Settings:
    model = load_model(arguments.model)
    if arguments.preset is not None and arguments.preset not in model.presets:
        raise unknown("preset", arguments.preset, model.presets)
    preset = model.presets[arguments.preset].changes if arguments.preset else {}
    return Settings(model, {**preset, **read_assignments(arguments.set)})


def read_assignments(words: Iterable[str], flag: str = "--set") -> dict[str, str]:
    assignments = {}
    for word in words:
        name, equals, text = word.partition("=")
        if not equals:
            raise InputError(f"{flag} {word[:60]} has no '='. Write {flag} NAME=VALUE.")
        assignments[name.strip()] = text
    return assignments


def print_json(data: object) -> None:
    print(json.dumps(data, allow_nan=False, indent=2))
