"""Presets of the extinction lesson's models show what their titles promise."""

import pytest

from predprey_tui.dynamics.study import Study
from predprey_tui.expressions import parse
from predprey_tui.models.library import load_model
from predprey_tui.models.settings import Settings

PROMISES = {
    ("nakajima", "ddt"): "close(n0, at(n_eq, a = 2, c = 1)) and n_end > 1.5 n0",
    ("nakajima", "edge"): "0 < n_end < n0/20 and close(p_end/n_end, (3 + sqrt(7))/2, 0.01)",
    ("nakajima", "fence"): "c > a and n_low < 0.7 n0"
    " and at(close(n_end, n0, 1e-5) and close(p_end, p0, 1e-5), t_end = 9.0454)",
    ("nakajima", "cycle"): "stable and abs(n_end - n_eq) < abs(n0 - n_eq)/4",
    ("gause", "late"): "t_extinct > at(t_extinct, p0 = 1)",
}


@pytest.mark.parametrize(("model_id", "preset"), PROMISES)
def test_a_preset_keeps_its_promise(model_id, preset):
    model = load_model(model_id)
    study = Study(Settings(model, model.presets[preset].changes))
    assert study.value(parse(PROMISES[model_id, preset])) is True
