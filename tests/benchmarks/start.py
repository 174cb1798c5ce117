"""From starting the process to a lesson's text, and to its plots."""

import re
from statistics import median

from predprey_tui.course.format.library import load_course
from tests.benchmarks.pty_app import BRAILLE, in_step, peer
from tests.benchmarks.row import Row

STARTS = 21


def measure():
    step = load_course().lessons[0].steps[0]
    first_words = re.compile(re.escape(" ".join(step.text.replace("*", "").split()[:3]).encode()))
    bare, text, plots = [], [], []
    for _ in range(STARTS):
        with peer("bare") as app:
            bare.append(app.wait_for(re.compile(b"Hares")) - app.started)
        with in_step(step) as app:
            text.append(app.wait_for(first_words) - app.started)
            plots.append(app.wait_for(BRAILLE) - app.started)
    return [
        Row("start to lesson text", median(text), "s", median(bare), 1.5),
        Row("start to plots", median(plots), "s", median(bare), 4),
    ]
