"""Bifurcation diagrams in one setting and in two, beside AUTO-07p given the model and starts."""

import contextlib
import io
import json
import re
import resource
import shutil
import subprocess
import tempfile
import time
from collections import defaultdict
from pathlib import Path
from statistics import median

import numpy as np

from predprey_tui.cli.main import main
from predprey_tui.dynamics.continuation.bifurcations import diagram_of
from predprey_tui.dynamics.sweeps.sweep import Family, Interval
from predprey_tui.models.library import load_model
from tests.benchmarks.row import Row

PEERS = Path(__file__).parent / "peers"
ROUNDS = 5


def measure() -> list[Row]:
    return [
        *_rows("bifurcation diagram: `sweep holling K 1 10`", "holling", _holling, 1.5),
        *_rows("two-parameter diagram of Bazykin's model", "bazykin", _bazykin, 3),
    ]


def _rows(what, script, ours, limit):
    """The range differs a little in each round, so that no diagram is remembered."""
    has_peer = shutil.which("auto-07p") and shutil.which("gfortran")
    own, theirs = [], []
    for turn in range(1 + ROUNDS):
        seconds, differences = ours(1 + turn * 1e-9)
        own.append(seconds)
        if has_peer:
            seconds, rows = _auto(script)
            theirs.append(seconds)
    if not has_peer:
        note = "auto-07p and gfortran are not both installed, so there is no ratio"
        return [Row(what, median(own[1:]), "s", note=note)]
    note = "CPU time; AUTO's whole command, compiling included"
    return [
        Row(what, median(own[1:]), "s", median(theirs[1:]), limit, note),
        Row("its values, against AUTO's", np.abs(differences(rows)).max() * 1e6, "ppm", limit=10),
    ]


def _sweep(*words):
    began, output = time.process_time(), io.StringIO()
    with contextlib.redirect_stdout(output):
        main(["sweep", *map(str, words)])
    return time.process_time() - began, output.getvalue()


def _holling(first):
    """The two points, and the period of the last cycle."""
    seconds, _ = _sweep("holling", "K", first, 10)
    diagram = diagram_of(Family(load_model("holling"), ("K",), ()), Interval("K", first, 10))
    (cycle,) = diagram.branches[-1].passing(1.0)
    values = [*(x.at for x in diagram.bifurcations), cycle.system.period(cycle.vector)]
    return (
        seconds,
        lambda rows: (
            np.divide(values, [rows["BP"][0][0], rows["HB"][0][0], rows["UZ"][-1][-1]]) - 1
        ),
    )


def _bazykin(stretch):
    """The Bogdanov-Takens points. Our time includes finding starts, and naming the regions."""
    words = PEERS / "bazykin.toml", "a", 0.05 * stretch, 0.95, "--against", "d=0.001:0.5", "--json"
    seconds, output = _sweep(*words)
    points = [x["at"] for x in json.loads(output)["points"] if x["kind"] == "bogdanov-takens"]
    values = sorted((x["a"], x["d"]) for x in points)
    return seconds, lambda rows: np.divide(values, sorted({(x[0], x[-1]) for x in rows["BT"]})) - 1


def _auto(name):
    """The CPU time of a script in peers/, and the rows that it prints, by their type."""
    with tempfile.TemporaryDirectory() as folder:
        for file in PEERS.glob(f"{name}.*"):
            shutil.copy(file, folder)
        began = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
        command = ["auto-07p", f"{name}.auto"]
        run = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=True)
        seconds = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - began
    rows = defaultdict(list)
    for kind, rest in re.findall(r"^ +\d+ +\d+ +([A-Z]{2}) +\d+ (.*)", run.stdout, re.MULTILINE):
        rows[kind].append([float(word) for word in rest.split()])
    return seconds, rows
