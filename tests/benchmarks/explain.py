"""The whole working of each built-in model, beside `analyze` of the same model."""

import subprocess
import sys
import time
from statistics import median

from predprey_tui.models.library import built_in_ids
from tests.benchmarks.row import Row

RUNS = 5


def seconds(*words):
    started = time.perf_counter()
    subprocess.run([sys.executable, "-m", "predprey_tui", *words], check=True, capture_output=True)
    return time.perf_counter() - started


def measure():
    rows = []
    for model in built_in_ids():
        pairs = [(seconds("explain", model), seconds("analyze", model)) for _ in range(RUNS)]
        ours, peer = map(median, zip(*pairs, strict=True))
        rows.append(Row(f"explain {model}", ours, "s", peer, 3, "the peer is analyze"))
    return rows
