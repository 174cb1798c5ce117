from pathlib import Path
from textwrap import dedent

import pytest

from predprey_tui.course.format.library import load_course
from predprey_tui.course.marking.attempt import Attempt
from predprey_tui.course.progress.progress import Progress


@pytest.fixture
def example():
    return Path(__file__).parents[2] / "docs" / "example-course"


@pytest.fixture
def write_lesson(tmp_path):
    """Writes a lesson folder, in which the text of each part starts on line 3 of its file."""

    def write(*parts, name="lesson", model="lv"):
        folder = tmp_path / "course" / name
        folder.mkdir(parents=True, exist_ok=True)
        (folder / "lesson.toml").write_text(f'id = "{name}"\ntitle = "T"\nmodel = "{model}"\n')
        for number, part in enumerate(parts, 1):
            text = f'id = "part{number}"\ntitle = "T"\n{dedent(part).lstrip()}'
            (folder / f"{number}.toml").write_text(text, encoding="utf-8")
        return folder

    return write


@pytest.fixture
def attempt_at(write_lesson):
    """An attempt at a lone step with these keys."""

    def make(keys, model="lv", text="Text"):
        part = f'[[step]]\nid = "s"\ntitle = "T"\ntext = "{text}"\n{dedent(keys)}'
        (step,) = load_course(write_lesson(part, model=model)).lessons[0].steps
        return Attempt(step, Progress())

    return make
