"""From "Next problem" to its story, beside a key's repaint in the lab that ends each problem."""

import re
from statistics import median, quantiles

from tests.benchmarks.keys import repaint_seconds
from tests.benchmarks.pty_app import running
from tests.benchmarks.row import Row

PROBLEMS, PRESSES = 12, 3
SKILLS = ("classify", "hopf", "fault", "analysis")
ESCAPE, ENTER = b"\x1b", b"\r"
STORY, LAB, MENU, SKIP = (
    re.compile(words) for words in (b"A new model", b"Now play", b"Next problem", b"Skip this")
)


def screen_after(app, keys):
    app.send(keys)
    seen = app.read(0.3)
    while chunk := app.read(0.15):
        seen += chunk
    return seen


def skip_to_the_lab(app):
    seen = b""
    while not LAB.search(seen):
        if b"other keys" in seen:
            screen_after(app, ESCAPE)
        seen = screen_after(app, b"y" if SKIP.search(seen) else b"n")


def measure():
    rows = []
    for skill in SKILLS:
        waits, repaints = [], []
        with running("-m", "predprey_tui", "practice", "--skill", skill) as app:
            app.wait_for(STORY)
            for _ in range(PROBLEMS):
                skip_to_the_lab(app)
                app.last_plot_output(0.5, 0.5)
                repaints += [repaint_seconds(app) for _ in range(PRESSES)]
                assert MENU.search(screen_after(app, b"n"))
                sent = app.send(ENTER)
                waits.append(app.wait_for(STORY) - sent)
                screen_after(app, b"")
        wait, repaint = 1000 * median(waits), 1000 * median(repaints)
        note = f"nine in ten within {1000 * quantiles(waits, n=10, method='inclusive')[-1]:.0f} ms"
        rows.append(
            Row(f"next `{skill}` problem, beside a key's repaint", wait, "ms", repaint, 10, note)
        )
    return rows
