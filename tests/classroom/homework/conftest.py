import time
from pathlib import Path

import pytest

from predprey_tui.classroom.homework.desk import Desk
from predprey_tui.classroom.records.roster import Roster
from predprey_tui.course.format.library import load_course
from predprey_tui.course.progress.progress import Progress
from tests.stored import FIXTURES

POND = Path(__file__).parents[2] / "ui" / "pond"
NOON_ON_11_JANUARY_2027 = 1799668800.0


class Clock:
    """It moves on a little whenever it is read, as a real one does."""

    now = NOON_ON_11_JANUARY_2027

    def __call__(self):
        self.now += 0.001
        return self.now

    def wait(self, days):
        self.now += days * 24 * 3600


@pytest.fixture
def clock(monkeypatch):
    monkeypatch.setattr(time, "time", clock := Clock())
    monkeypatch.setenv("TZ", "UTC")
    return clock


@pytest.fixture
def desk_of(predprey):
    """In a class on the pond, with alovelace, edc7, vito and lotka on its list."""
    Roster().keep(lessons=str(POND))
    for name in ("canvas", "moodle"):
        predprey("class", "import", FIXTURES / f"class_lists/{name}.csv")

    def visit(name):
        roster = Roster()
        student = roster.known(name)
        return Desk(
            roster.folder, student.id, load_course(POND), Progress(roster.store_of(student))
        )

    return visit
