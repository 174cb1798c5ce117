"""An idle lab, and an hour's worth of nudges (one a second) sent without the pauses."""

import random
import time

from tests.benchmarks.pty_app import running
from tests.benchmarks.row import Row

IDLE_SECONDS = 20
WARM_UP, NUDGES = 400, 3600
_MOVES = (b".", b",", b".", b",", b"\x1b[B.", b"\x1b[B,")


def nudge(app, count, choose):
    for _ in range(count):
        app.send(choose(_MOVES))
        app.read(0.3)
        while app.read(0.003):
            pass


def measure():
    choose = random.Random(0).choice
    with running("-m", "predprey_tui", "lab", "lv") as app:
        app.wait_for_plots(quiet=8)
        before = app.cpu_seconds()
        time.sleep(IDLE_SECONDS)
        idle = (app.cpu_seconds() - before) / IDLE_SECONDS
        nudge(app, WARM_UP, choose)
        warm = app.megabytes()
        nudge(app, NUDGES, choose)
        return [
            Row("idle lab", 100 * idle, "% of a core", limit=0.2),
            Row(f"memory after {NUDGES} more nudges", app.megabytes(), "MB", warm, 1.05),
        ]
