import numpy as np

from predprey_tui.dynamics.study import Study
from predprey_tui.fitting.fit import fit
from predprey_tui.fitting.optimum import Edge
from tests.fitting.fitted import defaults, fitted, observed


def test_a_setting_at_zero_that_trades_off_widens_the_error_of_the_other():
    result = fitted("capture", "capture.csv")  # Made with k_c = 2 and k_e = 1.
    assert result.edges["k_e"] is Edge.ZERO and result.standard_errors["k_e"] is None
    assert abs(result.settings.value("k_c") - 2) < 2 * result.standard_errors["k_c"]
    assert "k_e is stuck at zero" in result.warnings[0]
    assert "trades off against k_c" in result.warnings[0]


def test_a_setting_stuck_at_zero_still_counts_in_the_errors_of_the_others():
    lv, times = defaults("lv").changed({"t_end": 12}), np.linspace(0, 12, 25)
    counts = Study(lv).run.at(times)
    # Cycles that widen would need a negative crowding.
    counts *= (counts / counts.mean(axis=0)) ** (times[:, None] / 60)
    observations, logistic = observed(lv.model, times, counts), defaults("logistic")
    stuck = fit(logistic, observations)
    held = fit(logistic.changed({"b": 0}), observations, held=["b"])
    assert stuck.edges == {"b": Edge.ZERO} and stuck.settings.value("b") == 0
    assert stuck.error <= held.error * (1 + 1e-5)
    assert stuck.standard_errors["p0"] > 1.1 * held.standard_errors["p0"]
