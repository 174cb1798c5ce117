import pytest

from predprey_tui.support.errors import InputError
from tests.observations.reading import read, workbook

HEADER = ["day", "prey", "predator", "ratio"]


def test_a_formula_with_no_value_is_named_if_its_column_is_used():
    rows = [HEADER, [0, 1, 2, 0.5], [1, "=B2*2", 3, "=B3/C3"], [2, 4, 5, 0.8]]
    found = read(workbook(A=rows))
    assert found.series[0].values == (1, None, 4)
    assert [each.split(" with")[0] for each in found.warnings] == ["B3 holds a formula"]


@pytest.mark.parametrize(
    ("rows", "cell"),
    [
        ([[0, 1, 2], ["=A2+1", 3, 4]], "A3"),
        ([[0, "=1", "=2"], [1, "=3", "=4"]], "B2, C2, B3, C3"),
    ],
)
def test_it_is_named_as_the_cause_of_an_error(rows, cell):
    with pytest.raises(InputError, match=f"{cell} holds? .*no stored value"):
        read(workbook(A=[HEADER[:3], *rows]))


def test_a_whole_column_of_them_is_named():
    found = read(workbook(A=[HEADER[:3], [0, 1, "=B2"], [1, 2, "=B3"]]))
    assert found.warnings[0].startswith("C2, C3 hold formulas")
