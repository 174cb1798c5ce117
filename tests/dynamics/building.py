"""Studies of built-in and written-out models, in one line."""

from pathlib import Path

from predprey_tui.dynamics.study import Study
from predprey_tui.expressions import NoValue
from predprey_tui.models.library import load_model
from predprey_tui.models.reader import read_model
from predprey_tui.models.settings import Settings
from predprey_tui.support.toml import parse_document


def built_in(model_id, /, **changes):
    return Study(Settings(load_model(model_id), changes))


def written(start, t_end=50, /, **equations):
    """written([1, 3], n="n (1 - p)", p="p (n - 1)")"""
    lines = ["[equations]", *(f'{name} = "{rate}"' for name, rate in equations.items())]
    lines += ["[start]", *(f"{name} = {x}" for name, x in zip(equations, start, strict=True))]
    lines += ["[time]", f"end = {t_end}"]
    return Study(Settings(read_model(parse_document("\n".join(lines), "own"), "own")))


def is_none(study, expression):
    """Known not to exist, which is more than undecided."""
    return type(study.result(expression)) is NoValue


def from_file(name, /, **changes):
    return built_in(Path(__file__).parents[1] / f"fixtures/models/{name}.toml", **changes)
