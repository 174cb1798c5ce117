import math

import pytest

from tests.dynamics.building import written

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


@pytest.mark.parametrize(
    ("expression", "value"),
    [
        ("peak(x + v)", math.sqrt(2)),
        ("peak(min(x, v))", math.sqrt(0.5)),
        ("peak(floor(3.5 x))", 3),
        ("mean(x^2)", 0.5),
        ("mean(abs(x))", 2 / math.pi),
        ("mean(x > 0.5)", 1 / 3),
    ],
)
def test_extremes_and_means_of_corners_and_jumps(expression, value):
    assert written([1, 0], 7, x="v", v="-x").value(expression) == pytest.approx(value, rel=1e-7)
