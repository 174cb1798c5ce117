"""Ten times the horizon, the points of a sweep or the rows of data: its cost beside its own."""

import contextlib
import io
import itertools
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from predprey_tui.cli.main import main
from predprey_tui.dynamics.integration.sensitivity import HARMLESS_STEPS
from predprey_tui.dynamics.study import Study
from predprey_tui.models.library import load_model
from predprey_tui.models.model import HORIZON
from predprey_tui.models.settings import Settings
from tests.benchmarks.row import Row

ROUNDS = 3
MOST_TIMES = 12
MOST_MEGABYTES = 300


# A start that no earlier round has had, so that nothing is remembered.
_NUDGES = (f"--set=p0={2 + count / 1e9}" for count in itertools.count())
_WITH_PEAK_MEMORY = (
    "import sys; from predprey_tui.cli.main import main; main(sys.argv[1:]);"
    "print(*(line for line in open('/proc/self/status') if line.startswith('VmHWM')))"
)


def seconds(words):
    before = time.process_time()
    with contextlib.redirect_stdout(io.StringIO()):
        assert main([*map(str, words), next(_NUDGES)]) == 0
    return time.process_time() - before


def peak_megabytes(*words):
    """Of a whole process that runs the command."""
    command = [sys.executable, "-c", _WITH_PEAK_MEMORY, *map(str, words)]
    return int(subprocess.check_output(command, text=True).split()[-2]) / 1e3


def tenfold(what, words_for, size):
    """The two sizes take turns, so that a change in the machine's load falls on both."""
    small, large = words_for(size), words_for(10 * size)
    seconds(small)
    peer, ours = np.min([(seconds(small), seconds(large)) for _ in range(ROUNDS)], axis=0)
    note = f"{10 * size:,} beside {size:,}; CPU time"
    return Row(f"ten times the {what}", 1e3 * ours, "ms", 1e3 * peer, MOST_TIMES, note)


def horizons(model):
    """Two horizons: one whose tenfold still needs no confirming solve, and one that needs it."""
    settings = Settings(load_model(model))

    def steps(end):
        return len(Study(settings.changed({HORIZON: end})).run.times)

    usual = settings.value(HORIZON)
    threshold = 10 * usual * HARMLESS_STEPS / steps(10 * usual)
    below, above = (int(share * threshold) for share in (0.08, 1.25))
    assert steps(10 * below) < HARMLESS_STEPS < steps(above)
    return below, above


def noisy_counts(folder, rows):
    times = np.linspace(0, 20, rows)
    counts = Study(Settings(load_model("lv"))).run.at(times)
    counts *= np.random.default_rng(0).lognormal(0, 0.1, counts.shape)
    path = Path(folder, f"{rows}.csv")
    table = np.column_stack([times, counts])
    np.savetxt(path, table, "%.8g", ",", header="time,prey,predator", comments="")
    return path


def measure() -> list[Row]:
    def plotted(model):
        return lambda end: ("run", model, "--set", f"t_end={end}", "--size", "100x30")

    def analyzed(model):
        return lambda end: ("analyze", model, "n_peak", "n_end", "--set", f"t_end={end}")

    def swept(points):
        return "sweep", "holling", "K", 1, 10, "n_eq", "n_end", "--points", points, "--json"

    with tempfile.TemporaryDirectory() as folder:

        def fitted(rows):
            return "fit", "lv", noisy_counts(folder, rows), "--free", "p0", "--json"

        rows = [
            tenfold("horizon: `run holling`", plotted("holling"), 1500),
            tenfold("horizon: `run forced`", plotted("forced"), 1200),
            *(
                tenfold(f"horizon: `analyze {model} n_peak n_end`, {side}", analyzed(model), end)
                for model in ("holling", "lv")
                for side, end in zip(("one solve", "confirmed"), horizons(model), strict=True)
            ),
            tenfold("points: `sweep holling K 1 10 n_eq n_end`", swept, 20),
            tenfold("data rows: `fit lv`", fitted, 2000),
        ]
        largest = {
            "an endless horizon, which stops at the cap on work": plotted("holling")(1e12),
            "a fit to 20,000 rows": fitted(20_000),
        }
        return rows + [
            Row(f"memory for {what}", peak_megabytes(*words), "MB", limit=MOST_MEGABYTES)
            for what, words in largest.items()
        ]
