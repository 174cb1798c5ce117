"""Picks the command, and turns what goes wrong into one line and an exit status."""

import argparse
import codecs
import io
import os
import re
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import NoReturn

from predprey_tui.plots.look import detect_look, to_ascii
from predprey_tui.support.collector import collect_less_often
from predprey_tui.support.errors import InputError, did_you_mean, unknown

COMMANDS = {
    "lesson": "open one lesson",
    "practice": "practise on new models, or print a worksheet",
    "lab": "play freely with a model",
    "run": "print a model's plots, or its numbers as CSV",
    "analyze": "print equilibria and quantities",
    "explain": "work a model out line by line, in letters and then in numbers",
    "sweep": "plot quantities against a setting, and locate bifurcations",
    "verify": "check the catalogue of claims",
    "conjecture": "hunt for a counterexample to your own statement",
    "fit": "fit a model to observations",
    "check": "check a lesson folder, for its author",
    "progress": "export your progress to a file, or import it",
    "serve": "host a class over SSH",
    "class": "import a class list, set homework, and mark written work",
    "report": "show who has done what, and give marks for a grade book",
}
# Python keeps this word for itself.
_MODULES = {"class": "teaching"}

_BAD_INPUT = 2
_INTERRUPTED = 130


class _CommandLine(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message[0].upper()}{message[1:]}. See '{self.prog} --help'.")


def main(argv: Sequence[str] | None = None) -> int:
    # The matrices are tiny: BLAS threads would only cost memory and start-up time.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    collect_less_often()
    _spell_out_what_cannot_be_shown()
    try:
        status = _dispatch(list(sys.argv[1:] if argv is None else argv))
        sys.stdout.flush()
    except InputError as error:
        print(f"predprey: {error}", file=sys.stderr)
        return _BAD_INPUT
    except BrokenPipeError:
        # Python flushes stdout again as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except KeyboardInterrupt:
        return _INTERRUPTED
    return status


def _spell_out_what_cannot_be_shown() -> None:
    """α is printed as alpha, where the encoding or the terminal lacks it."""

    def spell(error: UnicodeError) -> tuple[str, int]:
        assert isinstance(error, UnicodeEncodeError)
        return to_ascii(error.object[error.start : error.end]), error.end

    codecs.register_error("spell", spell)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            is_limited = stream.isatty() and detect_look().ascii
            stream.reconfigure(encoding="ascii" if is_limited else stream.encoding, errors="spell")


def _dispatch(words: list[str]) -> int:
    if words[:1] == ["--version"]:
        from importlib.metadata import version

        print(f"predprey {version('predprey')}")
        return 0
    if words[:1] == ["help"]:
        words = [*words[1:2], "--help"]
    if not words or words[0].startswith("-"):
        name, prog, epilog = "course", "predprey", _command_list()
    else:
        name = words.pop(0)
        if name not in COMMANDS:
            raise unknown("command", name, COMMANDS)
        prog, epilog = f"predprey {name}", None
    command = import_module(f"predprey_tui.cli.{_MODULES.get(name, name)}")
    actions = getattr(command, "ACTIONS", {})
    if actions and words and not words[0].startswith("-"):
        if words[0] not in actions:
            raise unknown("action", words[0], actions)
        prog, command = f"{prog} {words[0]}", actions[words.pop(0)]
    elif actions:
        summaries = {x: each.__doc__.splitlines()[0] for x, each in actions.items()}
        epilog = f"actions:\n{_rows(summaries)}\n\n'{prog} ACTION --help' tells more."
    parser = _CommandLine(
        prog=prog,
        description=(command.__doc__ or "").replace("\n    ", "\n") if actions else command.__doc__,
        epilog=epilog,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    command.add_arguments(parser)
    if hasattr(command, "prepare"):
        words = command.prepare(words)
    arguments, extra = parser.parse_known_intermixed_args(words)
    if extra:
        flag = extra[0].partition("=")[0]
        flags = re.findall(r"--[\w-]+", f"--help {parser.format_usage()}") * flag.startswith("--")
        mend = did_you_mean(flag, flags, f"See '{prog} --help'.")
        raise InputError(f"Unrecognized arguments: {' '.join(extra)}. {mend}")
    status: int = command.run(arguments)
    return status


def _rows(summaries: dict[str, str]) -> str:
    return "\n".join(f"  {name:<11} {summary}" for name, summary in summaries.items())


def _command_list() -> str:
    rows = _rows(COMMANDS)
    return f"commands:\n{rows}\n\n'predprey COMMAND --help' tells more; --version tells which."
