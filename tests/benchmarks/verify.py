"""The default `predprey verify`, from the command to its exit, on two cores."""

import json
import os
import subprocess
import sys
import tempfile
import time

from tests.benchmarks.row import Row


def _on_two_cores():
    os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:2])


def measure() -> list[Row]:
    with tempfile.TemporaryDirectory() as home:
        started = time.perf_counter()
        finished = subprocess.run(
            [sys.executable, "-m", "predprey_tui", "verify", "--json"],
            env=os.environ | {"PREDPREY_HOME": home},
            preexec_fn=_on_two_cores if sys.platform == "linux" else None,
            stdout=subprocess.PIPE,
            check=True,
        )
        seconds = time.perf_counter() - started
    claims = json.loads(finished.stdout)["claims"]
    note = f"{len(claims)} claims, {sum(claim['examples'] for claim in claims)} examples"
    return [Row("`predprey verify` on two cores", seconds, "s", limit=30, note=note)]
