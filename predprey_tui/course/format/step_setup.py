"""A step's Setup made real: its model, settings, views and data. Faults are raised by line."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

from predprey_tui.course.format.lesson import Origin, Setup
from predprey_tui.course.format.panels import as_panel
from predprey_tui.expressions import NoValue, Value, Values, evaluate, parse
from predprey_tui.models.library import built_in_ids, load_model
from predprey_tui.models.model import Formula, Model, Setting
from predprey_tui.models.settings import Settings, setting_name
from predprey_tui.models.validation import ModelError, with_extras
from predprey_tui.observations.builtin import BUILT_IN
from predprey_tui.observations.series import Observations
from predprey_tui.plots.views.spec import View, parse_view
from predprey_tui.support.errors import InputError, unknown
from predprey_tui.support.toml import FileError

if TYPE_CHECKING:
    from predprey_tui.dynamics.study import Study

_DATA_COLUMNS = ("time", "prey", "predator")


@contextmanager
def blamed_on(origin: Origin, *keys: str | int) -> Iterator[None]:
    """Gives bad input inside the block a file and a line, unless it has them."""
    try:
        yield
    except FileError:
        raise
    except InputError as error:
        raise origin.error(error, *keys) from None
    except NoValue as error:
        raise origin.error(f"This has no value here: {error.reason}.", *keys) from None


def model_of(setup: Setup) -> Model:
    """Steps that share a model get the same object, and so the same compiled equations."""
    with blamed_on(setup.origins["model"], "model"):
        model = setup.inline or _model(setup.model, setup.folder)
    try:
        return _extended(model, setup.parameters, setup.formulas)
    except ModelError as error:
        in_formulas = any(formula.name == error.name for formula in setup.formulas)
        key = "formulas" if in_formulas or not setup.parameters else "parameters"
        raise setup.origins[key].error(error, key, error.name) from None


def settings_of(setup: Setup) -> Settings:
    model = model_of(setup)
    for name in setup.settings:
        with blamed_on(setup.origins[f"set.{name}"], "set", name):
            setting_name(model, name)
    try:
        return Settings(model, setup.settings)
    except ModelError as error:
        origins = setup.origins
        origin = origins.get(f"set.{error.name}") or origins.get("set") or origins["model"]
        raise origin.error(error, "set", error.name) from None


def knobs_of(setup: Setup) -> tuple[str, ...]:
    model = model_of(setup)
    for index, name in enumerate(setup.knobs):
        with blamed_on(setup.origins.get("knobs") or setup.origins["model"], "knobs", index):
            setting_name(model, name)
    return setup.knobs


def view_of(setup: Setup, index: int) -> View:
    with blamed_on(setup.origins["views"], "views", index):
        written = setup.views[index]
        if isinstance(written, str) or "model" not in written:
            return parse_view(written, model_of(setup))
        return _panel(setup, dict(written))


def _panel(setup: Setup, table: dict[str, Any]) -> View:
    name, changes = table.pop("model"), table.pop("set", {})
    if not isinstance(name, str):
        raise InputError('model must be text in quotes, such as model = "lv".')
    if not isinstance(changes, dict) or not all(
        type(value) in (str, int, float) for value in changes.values()
    ):
        raise InputError("set must be a table of numbers or formulas, such as set = { n0 = 5 }.")
    model = _extended(_model(name, setup.folder), setup.parameters, ())
    settings = Settings(model, {key: str(value) for key, value in changes.items()})
    view = parse_view({"title": model.title, **table}, model)
    return as_panel(view, settings, tuple(each.name for each in setup.parameters))


def views_of(setup: Setup) -> tuple[View, ...]:
    return tuple(view_of(setup, index) for index in range(len(setup.views)))


def observations_of(setup: Setup) -> Observations | None:
    if not setup.data:
        return None
    states = model_of(setup).state_names
    # The first step of the course shows these, and the reader would slow its start.
    if isinstance(setup.data, str) and setup.data in BUILT_IN and states == ("n", "p"):
        return BUILT_IN[setup.data]
    from predprey_tui.observations.choices import Choices
    from predprey_tui.observations.reader import load_observations, parse_observations

    with blamed_on(setup.origins["data"], "data"):
        table = {"file": setup.data} if isinstance(setup.data, str) else dict(setup.data)
        _check_data_keys(table)
        choices = Choices(table.get("time"), table.get("prey"), table.get("predator"))
        if "rows" in table:
            return parse_observations(table["rows"], "the data", states, choices)
        name = table["file"]
        return load_observations(name if name in BUILT_IN else setup.folder / name, states, choices)


def try_out(setup: Setup) -> Settings:
    """Reads every file that the step needs, and raises its first fault."""
    settings = settings_of(setup)
    _ = knobs_of(setup), views_of(setup), observations_of(setup)
    return settings


def forget_models() -> None:
    """So that an edit to a model's file is seen."""
    _model.cache_clear()


def study_of(settings: Settings, observations: Observations | None = None) -> "Study":
    """The engine is imported only here, when a number needs it: it takes most of a second."""
    from predprey_tui.dynamics.study import Study

    return Study(settings, observations=observations)


def plain_value(text: str, settings: Settings | None) -> Value:
    """The value of an expression that needs no solving. Raises InputError if it does."""
    return evaluate(parse(text), Values(settings.values if settings else {}))


def _check_data_keys(table: Mapping[str, Any]) -> None:
    keys = ("file", "rows", *_DATA_COLUMNS)
    for key, value in table.items():
        if key not in keys:
            raise unknown("data key", key, keys)
        if not isinstance(value, str):
            raise InputError(f"{key} must be text in quotes.")
    if ("file" in table) == ("rows" in table):
        raise InputError("Give the data as either file or rows.")


@lru_cache(maxsize=64)
def _model(name: str, folder: Path) -> Model:
    is_id = name in built_in_ids() or not Path(name).suffix
    return load_model(name if is_id else folder / name)


@lru_cache(maxsize=64)
def _extended(model: Model, settings: tuple[Setting, ...], formulas: tuple[Formula, ...]) -> Model:
    return with_extras(model, settings, formulas)
