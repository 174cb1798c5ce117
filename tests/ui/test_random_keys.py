"""Whatever is pressed, typed, clicked or resized, the app stays up and loses no progress."""

import os
import tempfile
from contextlib import ExitStack, chdir
from pathlib import Path
from unittest.mock import patch

from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, rule

from predprey_tui.course.format.library import load_course
from predprey_tui.course.progress.progress import Progress
from predprey_tui.plots.look import Look
from tests.ui.student import in_lab, in_step, student

POND = load_course(Path(__file__).parent / "pond")

# All but the keys that quit, and y, which may agree to a reset.
KEYS = [
    *"nbhsagmvVfclkxiopwtEdFeLurJK+-0=,.[]?123",
    *["up", "down", "left", "right", "enter", "escape"] * 4,
    *["space", "tab", "pageup", "pagedown", "home", "end", "backspace", "shift+left", "ctrl+u"],
]
TEXTS = [
    "0",
    "-1",
    "1e308",
    "1e-320",
    "9^9^9",
    "0,5",
    "a",
    "[/]",
    "b/beta",
    "a<2",
    "n'=1/0",
    "漢\x1b",
]
SIZES = st.tuples(st.integers(1, 200), st.integers(1, 60)) | st.just((80, 24))


class RandomStudent(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.exits = ExitStack()
        self.finished = {}

    @initialize(
        start=st.sampled_from(
            ["lv", "nakajima", "growth", "tour", *(x.step for x in POND.lessons[0].keys)]
        ),
        ascii=st.booleans(),
    )
    def open(self, start, ascii):
        folder = self.exits.enter_context(tempfile.TemporaryDirectory())
        self.exits.enter_context(chdir(folder))
        self.exits.enter_context(patch.dict(os.environ, PREDPREY_HOME=folder))
        options = {"course": POND, "look": Look(ascii=ascii)}
        if start in ("lv", "nakajima", "growth"):
            visit = in_lab(start, **options)
        else:
            visit = (
                student(**options) if start == "tour" else in_step(f"pond/all/{start}", **options)
            )
        self.pupil = self.exits.enter_context(visit)

    @rule(keys=st.lists(st.sampled_from(KEYS), min_size=3, max_size=10))
    def press(self, keys):
        self.pupil.burst(*keys, settle=False)

    @rule(opener=st.sampled_from(["enter", "=", "o", "w", "E", "t"]), text=st.sampled_from(TEXTS))
    def type(self, opener, text):
        self.pupil.burst(opener, *text, "enter", settle=False)

    @rule(size=SIZES, back=st.booleans())
    def resize(self, size, back):
        self.pupil.resize(*size, settle=False)
        if back:
            self.pupil.resize(100, 30, settle=False)

    @rule(x=st.floats(0, 0.99), y=st.floats(0, 0.9))
    def click(self, x, y):
        width, height = self.pupil.app.size
        if height > 10:
            self.pupil.run(
                self.pupil.pilot.click(offset=(int(x * width), int(y * height))), settle=False
            )

    @invariant()
    def is_up_and_has_lost_nothing(self):
        if hasattr(self, "pupil"):
            self.pupil.breathe()
            # Work that ended just now may have opened a box that is not yet laid out.
            if not self.pupil.lines:
                self.pupil.settle()
            assert self.pupil.app.is_running and self.pupil.lines
            stored = Progress().records()
            assert all(stored[key].status == status for key, status in self.finished.items())
            self.finished = {key: x.status for key, x in stored.items() if x.status.final}

    def teardown(self):
        self.exits.close()


TestRandomStudent = RandomStudent.TestCase
TestRandomStudent.settings = settings(
    max_examples=int(os.environ.get("PREDPREY_RANDOM_VISITS", 12)), stateful_step_count=20
)
