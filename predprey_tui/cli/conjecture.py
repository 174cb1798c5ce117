"""State something about a model, for a search to break or a solver to prove.

Without --vary, every parameter varies over its usual range, except those that
you set and those that the model ties to others. The start stays as it is,
unless you add --starts. The verdict is proved, refuted, or only tested.
Exit status: 0 proved or tested, 1 a counterexample or inconclusive.

examples:
  predprey conjecture solar 'eta_eq <= 1'
  predprey conjecture solar 'div < 0' --vary n0=1:700 --vary p0=1:350
  predprey conjecture solar 'eta_peak <= 1' --vary gamma --set n0=698
  predprey conjecture holling stable --assume 'K < h'
  predprey conjecture growth 'n_peak <= D' --starts
"""

import argparse
import math
import re

from predprey_tui.claims.conjecture import Conjecture, Range, conjecture, usually_varied
from predprey_tui.claims.findings import Conclusion, Findings, Standing
from predprey_tui.claims.reports import findings_data
from predprey_tui.claims.standing import problem_of, with_decision
from predprey_tui.cli.arguments import (
    add_json_argument,
    add_model_arguments,
    add_repeated,
    print_json,
    read_assignments,
    read_settings,
)
from predprey_tui.cli.searching import (
    add_search_arguments,
    progress_bar,
    read_examples,
    say,
    say_counterexample,
)
from predprey_tui.expressions import pretty, symbol
from predprey_tui.models.settings import setting_name
from predprey_tui.support.errors import InputError
from predprey_tui.symbolic.proving.request import decision_on

_EXAMPLES = 500
_SECONDS, _SECONDS_IF_REFUTED = 30.0, 5.0
# The comma of "a=1:2,b", but not that of "0,5" or "min(a, b)".
_BETWEEN_SETTINGS = re.compile(r",(?=\s*[^\W\d])(?![^()]*\))")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_model_arguments(parser)
    parser.add_argument("statement", metavar="EXPR", help="what you think is always true")
    add_repeated(
        parser,
        "--vary",
        "NAME[=LOW:HIGH]",
        "vary this setting, over its usual range or the one given",
    )
    parser.add_argument("--starts", action="store_true", help="vary the start as well")
    add_repeated(parser, "--assume", "EXPR", "count only examples where this is true")
    add_search_arguments(parser, str(_EXAMPLES))
    parser.add_argument(
        "--seconds",
        type=float,
        default=_SECONDS,
        metavar="S",
        help=f"stop the search, and then the proof, after this long (default: {_SECONDS:g})",
    )
    add_json_argument(parser)


def run(arguments: argparse.Namespace) -> int:
    stated = _read_conjecture(arguments)
    examples = read_examples(arguments) or _EXAMPLES
    if not 0 < arguments.seconds < math.inf:
        raise InputError("--seconds takes a number above 0.")
    from predprey_tui.claims.search import search

    with progress_bar("examples") as draw:
        findings = search(
            stated, examples, arguments.seed, arguments.seconds, lambda x: draw(x.met, examples)
        )
    # Also if the search refuted it: a proof would then be an error, and is reported as one.
    seconds = min(arguments.seconds, _SECONDS_IF_REFUTED if findings.counterexample else math.inf)
    decision = decision_on(problem_of(stated), seconds)
    findings = with_decision(stated, findings, decision)
    if arguments.json:
        vary = {name: str(span) for name, span in stated.vary.items()}
        print_json(findings_data(findings) | {"vary": vary, "out_of_time": findings.out_of_time})
    else:
        _print_report(stated, findings)
    return int(findings.outcome is not Conclusion.HOLDS)


def _read_conjecture(arguments: argparse.Namespace) -> Conjecture:
    base = read_settings(arguments)
    given = [setting_name(base.model, name) for name in read_assignments(arguments.set)]
    vary: dict[str, str | None] = {}
    for word in (x for words in arguments.vary for x in _BETWEEN_SETTINGS.split(words)):
        typed, equals, span = word.partition("=")
        name = setting_name(base.model, typed.strip())
        if name in given or name in vary:
            other = "--set" if name in given else "another --vary"
            raise InputError(f"{name} is given by --vary and by {other}. Keep one of them.")
        vary[name] = span if equals else None
    preset = base.model.presets[arguments.preset].changes if arguments.preset else {}
    vary = vary or dict.fromkeys(usually_varied(base, [*given, *preset]))
    starts = [state.start for state in base.model.states] if arguments.starts else []
    vary |= {name: None for name in starts if name not in (*vary, *given)}
    return conjecture(base, arguments.statement, vary, arguments.assume)


def _print_report(stated: Conjecture, findings: Findings) -> None:
    base = stated.base
    ranges = (_range_text(name, span) for name, span in stated.vary.items())
    kept = (
        f"{symbol(name)} = {pretty(base.formula(name))}"
        for name in stated.model.settings
        if name not in stated.vary
    )
    lines = {
        "Statement": pretty(stated.statement),
        "Assuming": "; ".join(map(pretty, stated.assumptions)),
        "Varying": "; ".join(ranges) or "nothing",
        "With": "; ".join(kept),
        "Examples": str(findings.tally),
        "Note": stated.caution,
    }
    for label, text in lines.items():
        if text:
            say(text, f"{label:<11}")
    print()
    say(findings.summary)
    if findings.counterexample:
        say_counterexample(findings.counterexample)
    elif findings.standing is Standing.TESTED:
        for reason, count in list(findings.reasons.items())[:3]:
            say(f"{count} more did not count: {reason.rstrip('.')}.", "  ")
    if findings.remark:
        say(findings.remark)


def _range_text(name: str, span: Range) -> str:
    if span.low == span.high:
        return f"{symbol(name)} = {pretty(span.low)}"
    return f"{symbol(name)} from {pretty(span.low)} to {pretty(span.high)}"
