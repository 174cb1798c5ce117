"""From "Next problem" to its story, beside a key's repaint in the lab that ends each problem."""

import re
from statistics import median, quantiles

from tests.benchmarks.keys import repaint_seconds
from tests.benchmarks.pty_app import running
from tests.benchmarks.row import Row

PROBLEMS, PRESSES, PATIENCE = 10, 3, 30
SKILLS = ("classify", "hopf", "fault", "analysis")
ESCAPE, ENTER = b"\x1b", b"\r"
# Not the title of the story, which the outline of the problem before shows too.
STORY, MENU = re.compile(b"scaled"), re.compile(b"Next problem")
MOVED = re.compile(rb"\d of \d|Skip this")


def screen_after(app, keys, sign):
    """All the output up to this sign, and what closely follows it."""
    app.send(keys)
    seen = b""
    while chunk := app.read(0.3 if sign.search(seen) else PATIENCE):
        seen += chunk
    assert sign.search(seen), f"never saw {sign.pattern}"
    return seen


def skip_to_the_lab(app):
    seen = b""
    while b"Now play" not in seen:
        if b"other keys" in seen and b"Skip this" not in seen:
            screen_after(app, ESCAPE, re.compile(b"hint"))
        seen = screen_after(app, b"y" if b"Skip this" in seen else b"n", MOVED)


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
                screen_after(app, b"n", MENU)
                sent = app.send(ENTER)
                waits.append(app.wait_for(STORY) - sent)
                app.last_plot_output(0.3, 0.3)
        wait, repaint = 1000 * median(waits), 1000 * median(repaints)
        note = f"nine in ten within {1000 * quantiles(waits, n=10, method='inclusive')[-1]:.0f} ms"
        rows.append(
            Row(f"next `{skill}` problem, beside a key's repaint", wait, "ms", repaint, 10, note)
        )
    return rows
