"""A model as a model file again, with the present settings as its defaults."""

from typing import Any

from predprey_tui.expressions import Node, Number, source
from predprey_tui.models.model import HORIZON, Model
from predprey_tui.models.reader import VERSION
from predprey_tui.models.settings import Settings


def model_text(model: Model | Settings) -> str:
    import tomli_w

    return tomli_w.dumps(model_data(model if isinstance(model, Settings) else Settings(model)))


def model_data(settings: Settings) -> dict[str, Any]:
    """As tomllib would give it. Presets are left out: they count from the old defaults."""
    model, drive = settings.model, settings.model.drive

    def entry(name: str) -> dict[str, Any]:
        setting = model.settings[name]
        return _filled(
            value=_written(settings.formula(name)),
            meaning=setting.meaning,
            unit=setting.unit,
            range=list(setting.range or ()),
            allowed=setting.allowed and source(setting.allowed),
        )

    return _filled(
        version=VERSION,
        title=model.title,
        description=model.description,
        source=model.source,
        equations={state.name: source(state.equation) for state in model.states},
        parameters={name: entry(name) for name in model.parameters},
        start={state.name: entry(state.start) for state in model.states},
        states={
            x.name: _filled(label=x.label, unit=x.unit, signed=None if x.inferred else x.signed)
            for x in model.states
        },
        formulas={
            name: _filled(value=source(formula.value), meaning=formula.meaning, unit=formula.unit)
            for name, formula in model.formulas.items()
        },
        time=_filled(end=entry(HORIZON), unit=model.time_unit),
        drive=_filled(
            period=drive.period and source(drive.period),
            strength=drive.strength,
            frequency=drive.frequency,
            signal=drive.signal,
        ),
    )


def _written(node: Node) -> float | str:
    return node.value if isinstance(node, Number) else source(node)


def _filled(**entries: Any) -> dict[str, Any]:
    return {key: value for key, value in entries.items() if value not in (None, "", [], {})}
