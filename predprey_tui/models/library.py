"""Finding a model by its id or its path."""

from functools import cache
from pathlib import Path

from predprey_tui.models.model import Model
from predprey_tui.models.reader import read_model
from predprey_tui.support.errors import unknown
from predprey_tui.support.files import read_text
from predprey_tui.support.toml import parse_document, read_document

MOST_MODEL_BYTES = 1_000_000
_BUILT_IN = Path(__file__).parent / "builtin"


@cache
def built_in_ids() -> tuple[str, ...]:
    return tuple(sorted(path.stem for path in _BUILT_IN.glob("*.toml")))


def load_model(id_or_path: str | Path) -> Model:
    name = str(id_or_path)
    if name in built_in_ids():
        return _built_in(name)
    path = Path(name)
    if name.replace("-", "_").isidentifier() and (len(name) > 100 or not path.is_file()):
        raise unknown("model", name, built_in_ids())
    return model_in(read_text(path, MOST_MODEL_BYTES), name)


def model_in(text: str, file_name: str) -> Model:
    if Path(file_name).suffix.lower() == ".ode":
        from predprey_tui.models.xppaut.translation import read_ode

        return read_ode(text, file_name)
    return read_model(parse_document(text, file_name), file_name)


@cache
def _built_in(model_id: str) -> Model:
    return read_model(read_document(_BUILT_IN / f"{model_id}.toml"), model_id)
