"""From a key press to repainted plots. Each press sets a new value, so no cache can answer it."""

import time
from statistics import median

from tests.benchmarks.pty_app import BRAILLE, SHIFT_RIGHT, first_explorations, in_step, peer
from tests.benchmarks.row import Row

PRESSES = 25
HELD_SECONDS, REPEATS_A_SECOND = 3, 30
# Output this close together belongs to one repaint.
_ONE_REPAINT = 0.004


def repaint_seconds(app):
    """A step too small to move a dot repaints no plot, and is not counted."""
    for _ in range(PRESSES):
        sent = app.send(SHIFT_RIGHT)
        if painted := app.last_plot_output():
            return painted - sent
    raise AssertionError("the key does not move the plot")


def held(app):
    """Repaints a second while the key is down, and the wait from its release to the last."""
    repaints, last, start = 0, 0.0, time.perf_counter()
    for press in range(HELD_SECONDS * REPEATS_A_SECOND):
        while (wait := start + press / REPEATS_A_SECOND - time.perf_counter()) > 0:
            if BRAILLE.search(app.read(wait)):
                repaints += time.perf_counter() - last > _ONE_REPAINT
                last = time.perf_counter()
        released = app.send(SHIFT_RIGHT)
    return repaints / HELD_SECONDS, (app.last_plot_output() or released) - released


def measure():
    rows, holds = [], []
    for step in first_explorations():
        with in_step(step) as ours, peer("obvious") as theirs:
            for app in (ours, theirs):
                app.wait_for_plots()
            pairs = [(repaint_seconds(ours), repaint_seconds(theirs)) for _ in range(PRESSES)]
            our_ms, their_ms = (1000 * median(each) for each in zip(*pairs, strict=True))
            rate, wait = held(ours)
        rows.append(Row(f"key to plots, `{step.key.lesson}`", our_ms, "ms", their_ms, 0.33))
        holds.append((1000 * wait / our_ms, 1000 * wait, our_ms, rate))
    _, wait, redraw, _ = max(holds)
    note = f"worst lesson; at least {min(x[-1] for x in holds):.0f} repaints a second while held"
    return [
        *rows,
        Row("held key: release to last plot, beside a redraw", wait, "ms", redraw, 2, note),
    ]
