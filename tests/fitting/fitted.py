from pathlib import Path

import numpy as np

from predprey_tui.fitting.fit import fit
from predprey_tui.models.library import load_model
from predprey_tui.models.settings import Settings
from predprey_tui.observations.choices import Choices
from predprey_tui.observations.reader import load_observations
from predprey_tui.observations.series import Observations, Series, roles

FIXTURES = Path(__file__).parents[1] / "fixtures"


def defaults(name):
    return Settings(load_model(FIXTURES / "models" / name if "." in name else name))


def fitted(model, file, **choices):
    settings, path = defaults(model), str(FIXTURES / "data" / file)
    return fit(settings, load_observations(path, settings.model.state_names, Choices(**choices)))


def values(result, names):
    return {name: result.settings.value(name) for name in names}


def observed(model, times, states):
    columns = zip(roles(model.state_names).values(), np.transpose(states).tolist(), strict=True)
    series = tuple(Series(role, role, tuple(column)) for role, column in columns)
    return Observations("test", "t", tuple(np.asarray(times, float).tolist()), series)
