"""Observations from a file, from pasted text, or built in.

Whatever is ambiguous raises `ChoiceNeeded`, and whatever was decided is told in the notes.
"""

from dataclasses import replace
from pathlib import Path

from predprey_tui.observations.builtin import BUILT_IN
from predprey_tui.observations.choices import ChoiceNeeded, Choices
from predprey_tui.observations.counts import CountReader
from predprey_tui.observations.formats.delimited import read_delimited
from predprey_tui.observations.formats.table import Table
from predprey_tui.observations.formats.workbook import (
    OLD_EXCEL,
    ZIP,
    read_workbook,
    unworked_formulas,
)
from predprey_tui.observations.layout.groups import fill_group_names, keep_rows
from predprey_tui.observations.layout.kinds import Kind
from predprey_tui.observations.layout.populations import Layout
from predprey_tui.observations.layout.replicates import replicates_of
from predprey_tui.observations.series import Observations
from predprey_tui.support.errors import InputError, did_you_mean
from predprey_tui.support.files import decode, read_bytes

MOST_BYTES = 20_000_000

_TWO_STATES = ("n", "p")
_NO_CHOICES = Choices()


def load_observations(
    name: str | Path, states: tuple[str, ...] = _TWO_STATES, choices: Choices = _NO_CHOICES
) -> Observations:
    """Reads a built-in data set or a file, for a model with these states."""
    path = Path(name)
    if isinstance(name, str) and name in BUILT_IN:
        return _built_in(BUILT_IN[name], states, choices)
    try:
        data = read_bytes(path, MOST_BYTES)
    except InputError as error:
        hint = did_you_mean(str(name), BUILT_IN, "") if not path.suffix else ""
        raise InputError(f"{error} {hint}".strip()) from None
    return parse_observations(data, str(name), states, choices)


def parse_observations(
    content: str | bytes,
    source: str = "pasted table",
    states: tuple[str, ...] = _TWO_STATES,
    choices: Choices = _NO_CHOICES,
) -> Observations:
    """Reads pasted text, or the bytes of a file. It never touches the disk."""
    data = content.encode(errors="replace") if isinstance(content, str) else content
    if len(data) > MOST_BYTES:
        raise InputError(f"{source}: larger than the limit of {MOST_BYTES / 1e6:g} MB.")
    if data.startswith(OLD_EXCEL):
        raise InputError(f"{source}: an old or locked workbook. Save it as plain .xlsx or CSV.")
    if data.startswith(ZIP):
        table = read_workbook(data, source, choices.sheet)
    else:
        table = read_delimited(decode(data, source), source)
    try:
        return _observations(table, states, choices)
    except InputError as error:
        if not table.unworked:
            raise
        cause = unworked_formulas([address for _, address in table.unworked])
        if isinstance(error, ChoiceNeeded):
            raise ChoiceNeeded(f"{error.question} ({cause})", error.flag, error.options) from None
        raise InputError(f"{error} {cause}") from None


def _observations(table: Table, states: tuple[str, ...], choices: Choices) -> Observations:
    fill_group_names(table)
    split, tag = keep_rows(table, choices.where)
    layout = Layout(table, states, choices)
    unused = {c for c, kind in enumerate(layout.kinds) if kind != Kind.EMPTY} - layout.used
    if missed := [address for column, address in table.unworked if column not in unused]:
        table.warnings.append(unworked_formulas(missed))
    return CountReader(layout, replicates_of(layout, split, tag)).observations()


def _built_in(whole: Observations, states: tuple[str, ...], choices: Choices) -> Observations:
    """Goes through the reader, so that the columns can be chosen as in a file."""
    header = [whole.time_column, *(series.column for series in whole.series)]
    rows = zip(whole.times, *(series.values for series in whole.series), strict=True)
    text = "\n".join(",".join(map(str, row)) for row in [header, *rows])
    return replace(parse_observations(text, whole.source, states, choices), notes=whole.notes)
