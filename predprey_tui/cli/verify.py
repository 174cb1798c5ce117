"""Check the theory's claims, or your own: search for a counterexample, and try a proof.

Each comes out as proved, refuted, or only tested.
A claim passes if it comes out as expected. Some are expected to be refuted, and
each of those names its repair. Naming a claim prints it in full, with its proof.
Exit status: 0 all as expected, 1 otherwise.

examples:
  predprey verify
  predprey verify solar-eta-on-the-way solar-no-overgrowth
  predprey verify --model holling --examples 500 --seed 7
  predprey verify --lesson solar-sink --list
  predprey verify my-claims.toml --junit report.xml
"""

import argparse
import os
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from predprey_tui.claims import tolerances
from predprey_tui.claims.catalogue import select
from predprey_tui.claims.claim import Claim
from predprey_tui.claims.findings import Standing
from predprey_tui.claims.parallel import check_all
from predprey_tui.claims.reader import read_claims_file
from predprey_tui.claims.reports import check_data, claim_data, junit
from predprey_tui.claims.verify import Check
from predprey_tui.cli.arguments import add_json_argument, add_repeated, print_json
from predprey_tui.cli.figures import save_text
from predprey_tui.cli.searching import (
    add_search_arguments,
    progress_bar,
    read_examples,
    say,
    say_counterexample,
)
from predprey_tui.support.errors import InputError
from predprey_tui.symbolic.proving.problem import Cover

_ROW = "{:<4} {:<29} {:<8} {:<12} {:>5} {:>5} {:>9}"
_LEGEND = {
    "verdict": "proved by the solver, refuted by a counterexample, or only tested",
    "tried": "examples looked at; the search stops at the first counterexample",
    "met": "those that met the claim's assumptions",
    "undecided": "those of them that the lab could not decide",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "ids",
        nargs="*",
        metavar="ID|FILE",
        help="claims to check, or a file of your own (default: the catalogue)",
    )
    for flag in ("model", "lesson"):
        add_repeated(parser, f"--{flag}", "ID", f"check the claims of this {flag}")
    parser.add_argument("--list", action="store_true", help="list the claims, and check nothing")
    add_search_arguments(parser, "each claim's own, up to 50")
    parser.add_argument("--junit", type=Path, metavar="FILE", help="also save a JUnit XML report")
    parser.add_argument("--force", action="store_true", help="overwrite FILE, whatever it holds")
    add_json_argument(parser)


def run(arguments: argparse.Namespace) -> int:
    files = [word for word in arguments.ids if _is_a_file(word)]
    ids = [word for word in arguments.ids if word not in files]
    own = [claim for file in dict.fromkeys(files) for claim in read_claims_file(Path(file))]
    claims = select(ids, arguments.model, arguments.lesson, own or None)
    examples = read_examples(arguments)
    if arguments.list:
        _list(claims, arguments)
        return 0
    if arguments.junit:
        _check_report_path(arguments.junit, force=arguments.force)
    checks = []
    with progress_bar("claims") as draw:
        for check in check_all(claims, examples, arguments.seed):
            checks.append(check)
            draw(len(checks), len(claims))
    if arguments.json:
        print_json({"seed": arguments.seed, "claims": [check_data(check) for check in checks]})
    else:
        _print_report(checks, arguments)
    if arguments.junit:
        save_text(arguments.junit, junit(checks), force=True)
    return int(not all(check.passed for check in checks))


def _is_a_file(word: str) -> bool:
    """No claim's id has a dot or a slash."""
    return any(mark in word for mark in "./\\")


def _check_report_path(path: Path, *, force: bool) -> None:
    """Before the run, so that nobody waits for a report that cannot be saved."""
    if not os.path.isdir(path.parent):
        raise InputError(f"{path.parent}: no such folder. Make it, or choose another.")
    if os.path.isdir(path):
        raise InputError(f"{path} is a folder. Name a file, such as {path / 'claims.xml'}.")
    if os.path.exists(path) and not force and not _is_earlier_report(path):
        raise InputError(f"{path} exists. Choose another name, or add --force.")


def _is_earlier_report(path: Path) -> bool:
    """Running again replaces our own report, or an empty file, but nobody's work."""
    try:
        if not path.is_file():
            return False
        with path.open("rb") as file:
            head = file.read(400)
    except OSError:
        return False
    return not head or (head.startswith(b"<?xml") and b'name="predprey verify"' in head)


def _list(claims: Sequence[Claim], arguments: argparse.Namespace) -> None:
    if arguments.json:
        print_json({"claims": [claim_data(claim) for claim in claims]})
        return
    for claim in claims:
        _print_claim(claim, in_full=claim.id in arguments.ids)


def _print_claim(claim: Claim, *, in_full: bool) -> None:
    say(claim.id + (f" (refuted: see {claim.repair})" if claim.repair else ""))
    say(claim.says, "  ")
    for label, text in claim.details() if in_full else ():
        say(text, f"  {label:<10}")


def _print_report(checks: Sequence[Check], arguments: argparse.Namespace) -> None:
    for check in checks:
        claim, findings = check.claim, check.findings
        in_full = claim.id in arguments.ids or not check.passed
        is_own = any(map(_is_a_file, arguments.ids))
        if in_full or is_own or findings.counterexample:
            _print_claim(claim, in_full=in_full)
            say(f"{findings.summary} {findings.remark}", "  ")
            if is_own:
                _print_small_print(check, in_full=in_full)
            if findings.counterexample:
                say_counterexample(findings.counterexample, "    ")
            print()
    print(_ROW.format("", "claim", "expected", "verdict", "tried", "met", "undecided"))
    for check in checks:
        claim, tally = check.claim, check.findings.tally
        counts = (tally.tried, tally.met, tally.met - tally.decided)
        mark = "ok" if check.passed else "FAIL"
        print(_ROW.format(mark, claim.id, claim.expectation, check.findings.standing, *counts))
    print()
    for column, meaning in _LEGEND.items():
        say(meaning, f"{column:>11}: ")
    say(tolerances.in_words())
    print()
    say(_totals(checks) + f" Seed {arguments.seed}.")


def _print_small_print(check: Check, *, in_full: bool) -> None:
    """What a verdict on a user's claim could be mistaken about."""
    claim, proof = check.claim, check.findings.proof
    if proof and proof.cover is not Cover.ALLOWED and claim.ranges and not in_full:
        say(dict(claim.details())["Varying"], "  Ranges: ")
    if claim.conjecture.caution:
        say(claim.conjecture.caution, "  ")


def _totals(checks: Sequence[Check]) -> str:
    passed = [check for check in checks if check.passed]
    counts = Counter(check.findings.standing for check in passed)
    failed = [check.claim.id for check in checks if not check.passed]
    parts = [f"{counts[standing]} {standing}" for standing in Standing if counts[standing]]
    text = f"{len(passed)} of {len(checks)} as expected{': ' * bool(parts)}{', '.join(parts)}."
    return text + f" Failed: {', '.join(failed)}." * bool(failed)
