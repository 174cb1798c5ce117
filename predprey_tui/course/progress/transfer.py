"""Progress as a JSON file, to carry to another machine or to hand to a teacher."""

import json
import tempfile
from collections.abc import Callable
from contextlib import suppress
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from predprey_tui.course.progress.records import (
    History,
    event_from,
    key_from,
    lab_from,
    place_from,
    record_from,
    storable,
    text_from,
)
from predprey_tui.support.errors import InputError
from predprey_tui.support.files import read_text
from predprey_tui.support.saving import write_text
from predprey_tui.support.text import plain

FORMAT = "predprey-progress"
VERSION = 2
MOST_BYTES = 200_000_000


@dataclass(frozen=True)
class Export:
    """`student` is "" if the file names nobody."""

    student: str
    history: History


def export_text(history: History, student: str = "") -> str:
    content = {
        "format": FORMAT,
        "version": VERSION,
        "student": storable(student),
        "steps": [key._asdict() | asdict(record) for key, record in sorted(history.steps.items())],
        "places": [
            place.key._asdict() | {"settings": dict(place.settings), "saved_at": place.saved_at}
            for _, place in sorted(history.places.items())
        ],
        "preferences": history.preferences,
        "labs": [{"id": name} | asdict(lab) for name, lab in sorted(history.labs.items())],
        "log": [
            {"id": name} | x.key._asdict() | {k: v for k, v in asdict(x).items() if k != "key"}
            for name, x in sorted(history.log.items(), key=lambda item: item[1].at)
        ],
        "hand_ins": [{"id": name} | asdict(lab) for name, lab in sorted(history.hand_ins.items())],
    }
    return json.dumps(content, indent=1) + "\n"


def spare_copy(history: History, student: str = "") -> Path | None:
    """An export among the temporary files, which are often on another disk. None if that fails."""
    with suppress(OSError, InputError):
        path = Path(tempfile.mkdtemp(prefix="predprey-")) / "unsaved.json"
        write_text(path, export_text(history, student), overwrite=False)
        return path
    return None


def read_export(path: Path) -> Export:
    return parse_export(read_text(path, MOST_BYTES), str(path))


def parse_export(text: str, name: str) -> Export:
    """All of the file or none of it: any fault raises InputError."""
    content = _content(text, name)
    history = History()

    def add_step(entry: dict[str, object]) -> None:
        history.absorb(History(steps={key_from(entry): record_from(entry)}))

    def add_place(entry: dict[str, object]) -> None:
        place = place_from(entry)
        history.absorb(History(places={place.key.lesson: place}))

    def add_lab(entry: dict[str, object]) -> None:
        history.absorb(History(labs={text_from(entry, "id"): lab_from(entry)}))

    def add_event(entry: dict[str, object]) -> None:
        history.log[text_from(entry, "id")] = event_from(entry)

    def add_hand_in(entry: dict[str, object]) -> None:
        history.hand_ins[text_from(entry, "id")] = lab_from(entry)

    try:
        _each(content.get("steps"), "steps", add_step)
        _each(content.get("places", []), "places", add_place)
        _each(content.get("labs", []), "labs", add_lab)
        _each(content.get("log", []), "log", add_event)
        _each(content.get("hand_ins", []), "hand_ins", add_hand_in)
        preferences, student = content.get("preferences", {}), content.get("student") or ""
        if not isinstance(preferences, dict) or not isinstance(student, str):
            raise ValueError("student must be text, and preferences a table")
    except ValueError as error:
        raise InputError(f"{name}: {error}. Export the progress again.") from None
    history.preferences = {
        storable(key): value
        for key, value in preferences.items()
        if isinstance(value, str | int | float)
    }
    return Export(plain(student).strip(), history)


def _content(text: str, name: str) -> dict[str, Any]:
    mend = "Make one with 'predprey progress export FILE'."
    try:
        content = json.loads(text)
    except json.JSONDecodeError as error:
        problem = f"not a whole progress file ({error.msg})"
        raise InputError(f"{name}:{error.lineno}: {problem}. {mend}") from None
    except (ValueError, RecursionError):
        content = None
    if not isinstance(content, dict) or content.get("format") != FORMAT:
        raise InputError(f"{name}: not a progress file. {mend}")
    version = content.get("version")
    if not isinstance(version, int) or version < 1:
        raise InputError(f"{name}: its version must be a whole number. {mend}")
    if version > VERSION:
        raise InputError(f"{name}: a newer predprey wrote it. Upgrade to import it.")
    return content


def _each(entries: object, name: str, add: Callable[[dict[str, object]], None]) -> None:
    if not isinstance(entries, list):
        raise ValueError(f"{name} must be a list")
    for number, entry in enumerate(entries, 1):
        try:
            if not isinstance(entry, dict):
                raise ValueError("it must be a table")
            add(entry)
        except ValueError as error:
            raise ValueError(f"entry {number} of {name}: {error}") from None
