from pathlib import Path

import pytest

from predprey_tui.observations.choices import Choices
from predprey_tui.observations.reader import load_observations

FOLDER = Path(__file__).parents[1] / "fixtures" / "data"
PREY, PREDATOR = (332, 448, 595, 620), (53, 63, 101, 224)


def load(name, **answers):
    return load_observations(FOLDER / name, choices=Choices(**answers))


@pytest.mark.parametrize(
    ("name", "step", "rows"),
    [
        ("overnight.csv", 1, 16),
        ("winters.csv", 1, 11),
        ("date_and_time.csv", 0.5, 16),
        ("plot_export.csv", 1, 16),
        ("extra_columns.csv", 1, 16),
    ],
)
def test_one_series_in_many_disguises(name, step, rows):
    found = load(name)
    assert found.elapsed == pytest.approx([step * row for row in range(rows)])
    assert [series.values[:4] for series in found.series] == [PREY, PREDATOR]


def test_the_predator_is_counted_two_days_later():
    prey, predator = load("two_times.csv").series
    assert (prey.values[:4], predator.values[:6]) == (PREY, (None, None, *PREDATOR))


def test_one_run_of_a_sweep():
    found = load("sweep_table.csv", where=("[run number]=2",))
    assert (found.time_column, found.series[0].values[0], found.others) == ("[step]", 412, ())


def test_quoted_groups_of_three_between_commas_are_thousands():
    assert [series.values[0] for series in load("thousands.csv").series] == [30_500, 6_300]


@pytest.mark.parametrize(("name", "word"), [("logged.csv", "logarithm"), ("formula.xlsx", "B5")])
def test_warnings(name, word):
    assert [word in warning for warning in load(name).warnings] == [True]


def test_three_replicates_of_each():
    starts = [[x.values[0] for x in run.series] for run in load("replicate_columns.csv").replicates]
    assert starts == [[9.47, 5.58], [10.29, 4.84], [8.30, 3.86]]


def test_a_no_break_space_makes_no_second_site():
    assert [len(each.times) for each in load("site_space.csv").replicates] == [14]
