import io

import openpyxl
import pytest

from predprey_tui.observations.choices import ChoiceNeeded, Choices
from predprey_tui.observations.reader import parse_observations


def read(content, states=("n", "p"), **answers):
    return parse_observations(content, "data", states, Choices(**answers))


def numbers(observations):
    return (observations.times, *(series.values for series in observations.series))


def question(content, **answers):
    with pytest.raises(ChoiceNeeded) as caught:
        read(content, **answers)
    assert f"--{caught.value.flag}" in str(caught.value)
    return caught.value.flag, caught.value.options


def workbook(**sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    return saved(book)


def saved(book):
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def timed(heading, times):
    """A table with these times, which | separates. The prey is the number of the row."""
    rows = (f"{time},{row},{7 - row % 3}" for row, time in enumerate(times.split("|")))
    return "\n".join([f"{heading},prey,predator", *rows])


def elapsed_by_row(observations):
    by_row = sorted(zip(observations.series[0].values, observations.elapsed, strict=True))
    return [time for _, time in by_row]
