"""The bifurcation diagram of `holling`, beside AUTO-07p given the model and a start."""

import contextlib
import io
import re
import resource
import shutil
import subprocess
import tempfile
import time
from pathlib import Path
from statistics import median

import numpy as np

from predprey_tui.cli.main import main
from predprey_tui.dynamics.continuation.bifurcations import diagram_of
from predprey_tui.dynamics.sweeps.sweep import Family, Interval
from predprey_tui.models.library import load_model
from tests.benchmarks.row import Row

WHAT = "bifurcation diagram: `sweep holling K 1 10`"
ROUNDS = 7


def measure() -> list[Row]:
    has_peer = shutil.which("auto-07p") and shutil.which("gfortran")
    _ours(0)
    ours, theirs = [], []
    for turn in range(1, ROUNDS + 1):
        seconds, values = _ours(turn)
        ours.append(seconds)
        if has_peer:
            seconds, rows = auto("holling")
            theirs.append(seconds)
    if not has_peer:
        note = "auto-07p and gfortran are not both installed, so there is no ratio"
        return [Row(WHAT, median(ours), "s", note=note)]
    expected = rows["BP"][0], rows["HB"][0], rows["UZ"][-1]
    difference = np.abs(np.divide(values, expected) - 1).max()
    note = "CPU time; AUTO's whole command, compiling included"
    return [
        Row(WHAT, median(ours), "s", median(theirs), 1.5, note),
        Row("its points and last period, against AUTO's", difference * 1e6, "ppm", limit=10),
    ]


def _ours(turn):
    """The range differs a little in each turn, so that no diagram is remembered."""
    first = 1 + turn * 1e-9
    began = time.process_time()
    with contextlib.redirect_stdout(io.StringIO()):
        main(["sweep", "holling", "K", repr(first), "10"])
    seconds = time.process_time() - began
    diagram = diagram_of(Family(load_model("holling"), ("K",), ()), Interval("K", first, 10))
    (cycle,) = diagram.branches[-1].passing(1.0)
    return seconds, [*(x.at for x in diagram.bifurcations), cycle.system.period(cycle.vector)]


def auto(name):
    """The CPU time of a script in peers/, and the last row that it prints of each type."""
    with tempfile.TemporaryDirectory() as folder:
        for file in (Path(__file__).parent / "peers").glob(f"{name}.*"):
            shutil.copy(file, folder)
        began = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
        command = ["auto-07p", f"{name}.auto"]
        run = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=True)
        seconds = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - began
    rows = re.findall(r"^ +\d+ +\d+ +([A-Z]{2}) +\d+ (.*)", run.stdout, re.MULTILINE)
    return seconds, {kind: [float(word) for word in rest.split()] for kind, rest in rows}
