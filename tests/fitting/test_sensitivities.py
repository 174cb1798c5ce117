import numpy as np
import pytest

from predprey_tui.dynamics.misfit import ObservedStates
from predprey_tui.dynamics.study import Study
from predprey_tui.fitting.descent import Shooter
from predprey_tui.fitting.space import free_settings, setting_space
from predprey_tui.models.settings import Settings
from predprey_tui.models.xppaut.translation import read_ode


@pytest.mark.parametrize(
    "equations",
    [
        "x'=x*(a-b*y)\ny'=y*(x^b-1)",
        "x'=y\ny'=-a*x+sin(b*t)",
        "!k=a*x\nx'=-k*x\ny'=b*x-y",
        "x'=a*heav(t-b)-x\ny'=x-y",
    ],
    ids=["populations", "signed and driven", "a derived number", "a jump"],
)
def test_slopes_agree_with_differences_of_whole_runs(equations):
    settings = Settings(read_ode(f"par a=1.3,b=0.7\ninit x=2,y=1\n{equations}", "m.ode"))
    names, times = free_settings(settings), np.linspace(0, 5, 6)
    row = np.array([settings.value(x) for x in names])

    def states(move):
        return Study(settings.changed(dict(zip(names, row + move, strict=True)))).run.at(times)

    expected = [(states(h) - states(-h)).ravel() / 2e-4 for h in 1e-4 * np.eye(len(row))]
    space, zeros = setting_space(settings, names, row, True), np.zeros((6, 2))
    shooter = Shooter(6, lambda work: None)
    _, slopes = shooter.linearised(space, row, ObservedStates(times, zeros, False), 1e-11)
    assert np.transpose(slopes()) == pytest.approx(np.array(expected), abs=1e-4)
