"""Print a model's equilibria, and the values of any expressions.

examples:
  predprey analyze lv
  predprey analyze solar eta_eq 'eta_peak > 1' --set gamma=0.9 --set 'alpha=20*alpha0'
  predprey analyze holling period n_amp --set K=10 --json
  predprey analyze hastings lyapunov --set b1=3
  predprey analyze forced --names
"""

import argparse
from collections.abc import Sequence

from predprey_tui.cli.arguments import (
    add_json_argument,
    add_model_arguments,
    print_json,
    read_settings,
)
from predprey_tui.dynamics.equilibrium_notes import equilibrium_notes
from predprey_tui.dynamics.readouts import (
    Uncertain,
    eigenvalue_text,
    main_quantities,
    state_text,
    value_text,
)
from predprey_tui.dynamics.study import Study
from predprey_tui.dynamics.vocabulary import QUANTITIES, SUFFIXES, checked, meaning
from predprey_tui.expressions import NoValue, Value
from predprey_tui.models.settings import Settings
from predprey_tui.support.text import number, plain

_DIGITS = 7


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_model_arguments(parser)
    parser.add_argument(
        "expressions",
        nargs="*",
        metavar="EXPR",
        help="what to compute (default: the main quantities)",
    )
    parser.add_argument("--names", action="store_true", help="list the names that EXPR may use")
    add_json_argument(parser)


def run(arguments: argparse.Namespace) -> int:
    settings = read_settings(arguments)
    if arguments.names and not arguments.json:
        _print_names(settings)
        return 0
    expressions = arguments.expressions or main_quantities(settings.model)
    nodes = {text: checked(settings.model, text) for text in expressions}
    study = Study(settings)
    results = {text: study.result(node) for text, node in nodes.items()}
    if arguments.json:
        print_json(_report(study, results))
    else:
        _print_report(study, results)
    return 0


def _report(study: Study, results: dict[str, Value | NoValue]) -> dict[str, object]:
    def named(values: Sequence[float]) -> dict[str, float]:
        return dict(zip(study.model.state_names, values, strict=True))

    return {
        "values": {text: None if isinstance(x, NoValue) else x for text, x in results.items()},
        "reasons": {text: x.reason for text, x in results.items() if isinstance(x, NoValue)},
        "uncertainties": {text: x.error for text, x in results.items() if isinstance(x, Uncertain)},
        "equilibria": [
            {
                "state": named(each.state),
                "kind": each.kind,
                "eigenvalues": [[value.real, value.imag] for value in each.eigenvalues],
            }
            for each in study.equilibria
        ],
        "continua": [
            {
                "dimension": each.dimension,
                "through": named(each.through),
                "ends": [named(end) for end in each.ends],
                "attracts": each.attraction,
            }
            for each in study.continua
        ],
        "conserved": [{"weights": named(x.weights), "level": x.level} for x in study.totals],
        "notes": equilibrium_notes(study, _DIGITS),
        "settings": {name: study.settings.value(name) for name in study.model.settings},
    }


def _print_report(study: Study, results: dict[str, Value | NoValue]) -> None:
    model = study.model
    print(model.title, *model.equation_lines(), sep="\n  ")
    is_averaged = study.flow.is_driven and bool(study.equilibria or study.continua)
    print(f"\nEquilibria{' of the averaged system' * is_averaged}")
    _print_table(
        [(state_text(model, x, 6), x.kind, eigenvalue_text(x, 6)) for x in study.equilibria]
    )
    for note in equilibrium_notes(study, 6):
        print(f"  {note}")
    print("\nValues")
    about = (x.reason if isinstance(x, NoValue) else meaning(model, t) for t, x in results.items())
    values = (value_text(x, _DIGITS) for x in results.values())
    _print_table(list(zip(map(plain, results), values, about, strict=True)))


def _print_names(settings: Settings) -> None:
    model = settings.model
    print("Settings and constants")
    _print_table([(x, number(settings.value(x)), meaning(model, x)) for x in model.constants])
    subjects = [name for name in (*model.state_names, *model.formulas) if name in model.varying]
    print(f"\nFor X = {', '.join(subjects)}")
    _print_table([(f"X_{suffix}", text) for suffix, text in SUFFIXES.items()])
    print("\nQuantities")
    _print_table(list(QUANTITIES.items()))
    if model.presets:
        print("\nPresets")
        _print_table([(plain(key), preset.title) for key, preset in model.presets.items()])


def _print_table(rows: list[tuple[str, ...]]) -> None:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        print(f"  {'  '.join(map(str.ljust, row, widths))}".rstrip())
