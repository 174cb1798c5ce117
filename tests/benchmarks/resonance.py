"""The nonlinear resonance curve of `forced`, beside XPPAUT waiting for each transient to die."""

import contextlib
import io
import resource
import shutil
import subprocess
import tempfile
import time
from pathlib import Path
from statistics import median

import numpy as np

from predprey_tui.cli.main import main
from predprey_tui.dynamics.sweeps.sweep import sweep_table
from predprey_tui.models.library import load_model
from predprey_tui.models.settings import Settings
from tests.benchmarks.row import Row

WHAT = "resonance curve: `p_amp` of `forced` at 100 values of omega"
FIRST, LAST, POINTS = 0.02, 1, 100
PERIODS, SAMPLES_PER_PERIOD = 40, 200
ROUNDS = 5

# Time is counted in periods of the drive, so that one range run serves every omega. Only the last
# period is written out, so XPPAUT spends its time on solving.
ODE = f"""\
par omega={FIRST}
number a={{a!r}}, z={{z!r}}, b={{b!r}}, alpha={{alpha!r}}, beta={{beta!r}}, dd={{D!r}}
n'=2*pi/omega*(a*n*(dd*(1-cos(2*pi*t))/2-z*p-n)-alpha*n*p)
p'=2*pi/omega*(-b*p+beta*p*(n/z-p))
init n=1, p=1
@ meth=cvode, tol=1e-8, atol=1e-8, bound=1e9, maxstor=100000
@ total={PERIODS}, trans={PERIODS - 1}, dt={1 / SAMPLES_PER_PERIOD}
@ range=1, rangeover=omega, rangestep={POINTS - 1}, rangelow={FIRST}, rangehigh={LAST}
@ rangereset=no, rangeoldic=yes
done
"""


def measure() -> list[Row]:
    has_peer = shutil.which("xppaut") is not None
    _ours()
    ours, theirs = [], []
    for _ in range(ROUNDS):
        seconds, amplitudes = _ours()
        ours.append(seconds)
        if has_peer:
            seconds, expected = _xppaut()
            theirs.append(seconds)
    if not has_peer:
        return [Row(WHAT, median(ours), "s", note="xppaut is not installed, so there is no ratio")]
    difference = np.abs(amplitudes / expected - 1).max()
    note = f"CPU time; one XPPAUT range run, CVODE at 1e-8, {PERIODS} periods a value"
    return [
        Row(WHAT, median(ours), "s", median(theirs), 0.5, note),
        Row("that curve's greatest difference from XPPAUT's", difference * 1e6, "ppm", limit=10),
    ]


def _ours():
    sweep_table.cache_clear()
    output = io.StringIO()
    words = f"sweep forced omega {FIRST} {LAST} p_amp --points {POINTS} --set alpha=10*alpha0 --csv"
    began = time.process_time()
    with contextlib.redirect_stdout(output):
        main(words.split())
    seconds = time.process_time() - began
    return seconds, np.loadtxt(output.getvalue().splitlines(), delimiter=",", skiprows=1)[:, 1]


def _xppaut():
    """Its start-up is left out too, as the time of a run that solves next to nothing."""
    text = ODE.format(**Settings(load_model("forced"), {"alpha": "10*alpha0"}).values)
    start_up, _ = _run("x'=0\n@ total=0.1\ndone\n")
    seconds, table = _run(text)
    laps = table[:, 2].reshape(POINTS, -1)[:, :SAMPLES_PER_PERIOD]
    # The samples of a smooth periodic curve give the whole curve, and so its true extremes.
    fine = np.fft.irfft(np.fft.rfft(laps), 100 * SAMPLES_PER_PERIOD) * 100
    return seconds - start_up, np.ptp(fine, axis=1) / 2


def _run(text):
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "model.ode").write_text(text)
        began = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
        command = ["xppaut", "-silent", "model.ode"]
        subprocess.run(command, cwd=folder, capture_output=True, check=True, timeout=300)
        seconds = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - began
        return seconds, np.loadtxt(Path(folder, "output.dat"))
