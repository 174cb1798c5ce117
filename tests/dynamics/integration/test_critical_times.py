import math

import pytest
from scipy.special import erf

from tests.dynamics.building import written

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


@pytest.mark.parametrize(
    ("loss", "total"),
    [
        ("heav(t - 49.5)", 0.5),
        ("(20 < t < 20.05)", 0.05),
        ("(heav(t - 20) - heav(t - 20.0001))", 1e-4),
        ("(mod(t + 5, 10) < 1e-4)", 5e-4),
        ("exp(-((t - 20.1)/0.01)^2)", 0.01 * math.sqrt(math.pi) * erf(10)),
    ],
)
def test_a_short_pulse_is_not_stepped_over(loss, total):
    assert written([1], n=f"-n * {loss}").value("-ln(n_end)") == pytest.approx(total, 1e-5, 0)
