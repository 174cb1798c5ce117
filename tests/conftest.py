import os
import tempfile
from dataclasses import dataclass

import pytest

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
os.environ.setdefault("HYPOTHESIS_STORAGE_DIRECTORY", f"{tempfile.gettempdir()}/predprey-tests")

from hypothesis import HealthCheck, settings

from predprey_tui.cli.main import main

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    """No test touches the real user's data."""
    path = tmp_path / "home"
    monkeypatch.setenv("PREDPREY_HOME", str(path))
    return path


@pytest.fixture(autouse=True)
def no_typing_pause(monkeypatch):
    """A test's next key comes at once, and is meant."""
    monkeypatch.setattr("predprey_tui.ui.lesson.screen.TYPING_PAUSE", 0)


@dataclass
class Finished:
    status: int
    out: str
    err: str


@pytest.fixture
def predprey(capsys):
    """Runs a command in this process: predprey("analyze", "lv", "--json")."""

    def run(*words):
        try:
            status = main([str(word) for word in words])
        except SystemExit as stop:
            status = stop.code
        return Finished(status, *capsys.readouterr())

    return run
