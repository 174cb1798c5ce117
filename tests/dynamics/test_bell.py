import math

import pytest

from tests.dynamics.building import built_in, written

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


@pytest.mark.parametrize(("a", "room"), [(1e-9, 1), (1e9, 1e-3), (1e-3, 1e12)])
def test_the_bell_has_its_closed_form(a, room):
    width = math.log((3 + 8**0.5) / (3 - 8**0.5)) / (a * room)
    assert built_in("growth", a=a, D=room).value("tau") == pytest.approx(width, rel=1e-8, abs=0)


def test_a_bell_with_a_corner():
    width = written([0.1], n="min(n, 3 (1 - n))").value("tau")
    assert width == pytest.approx(4 / 3 * math.log(2), rel=1e-7)
