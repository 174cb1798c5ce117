"""Classes of 30 and 60 on loopback, with OpenSSH clients that share the server's cores. Linux only.

Everyone is at the course's first exploring step, which judges a goal and saves at each change.
A key's time runs from writing it to the client's terminal until the last of the changed curves
has arrived there. Output is only time-stamped as it comes, and read afterwards.
In the class of 60, the other half finish a practice problem every 15 s.
"""

import random
import statistics
import tempfile
import time
from bisect import bisect
from concurrent.futures import ThreadPoolExecutor
from itertools import cycle, islice
from pathlib import Path

import numpy as np

from predprey_tui.course.format.lesson import Explore
from predprey_tui.course.format.library import load_course
from tests.benchmarks.row import Row
from tests.classroom.school import CODE, ENTER, LEFT, PIN, RIGHT, School
from tests.classroom.terminal import Screen, until

STUDENTS, SECONDS = 30, 20
SIZE = (80, 24)
_JITTER = 0.1
# A coarse turn and a fine one, so that the knob does not reach its end.
_KEYS = (RIGHT, ".")
_BACK = (LEFT, ".")
# From the story to its question, an answer, the lab, how it went, and the next problem.
_PRACTICE_KEYS, _PRACTICE_EVERY = ("n", "1", "n", "n", ENTER), 3


def measure():
    with tempfile.TemporaryDirectory() as folder, School(Path(folder), lessons=None) as school:
        (lone,), _ = _join(school, ["lone"])
        alone = statistics.median(_key_times([lone]))
        lone.type("q")
        lone.ends()
        students, joining = _join(school, [f"student{n}" for n in range(STUDENTS)])
        times = _key_times(students)
        processes = {school.process.pid} | school.descendants()
        largest = max(map(_megabytes, school.labs()))
        each = sum(map(_megabytes, processes)) / STUDENTS
        practising = _join_practice(school, [f"practising{n}" for n in range(STUDENTS)])
        crowded = _key_times(students, practising)
        done = [len(school.history(f"practising{n}").log) for n in range(STUDENTS)]
        assert min(done) >= 1, done
        of_sixty = sum(map(_megabytes, {school.process.pid} | school.descendants())) / 2 / STUDENTS
    slow = statistics.quantiles(times, n=20)[-1]
    note = f"{len(times)} keys, median {statistics.median(times):.0f} ms; peer: one alone, median"
    return [
        Row(
            f"{STUDENTS} students: key to repainted plot, 95th percentile",
            slow,
            "ms",
            alone,
            4,
            note,
        ),
        Row(
            "memory (PSS) a student, with the server's share",
            each,
            "MB",
            limit=45,
            note=f"the largest lab by itself: {largest:.0f} MB",
        ),
        Row(f"{STUDENTS} first visits at once, until the last has a plot", joining, "s", limit=10),
        Row(
            f"{2 * STUDENTS} students, half in practice: key to plot, 95th percentile",
            statistics.quantiles(crowded, n=20)[-1],
            "ms",
            alone,
            4,
            f"median {statistics.median(crowded):.0f} ms; {sum(done)} problems were answered",
        ),
        Row(f"memory (PSS) a student, of {2 * STUDENTS}", of_sixty, "MB", limit=45),
    ]


def _join(school, names):
    """The students, and the seconds from starting the first ssh to the last one's plot."""

    def join(name):
        student = school.dial(name, size=SIZE)
        for prompt, reply in (("password:", CODE), ("New PIN:", PIN), ("again:", PIN)):
            student.until(lambda prompt=prompt: prompt in student.everything)
            student.type(reply + ENTER)
        until(lambda: "┤" in student.everything)
        return student

    steps = load_course().lessons[0].steps
    step = next(each for each in steps if isinstance(each.task, Explore))
    for name in names:
        school.expect(name, step.key)
    began = time.monotonic()
    with ThreadPoolExecutor(len(names)) as pool:
        students = list(pool.map(join, names))
    return students, max(_repaints(each)[0] for each in students) - began


def _join_practice(school, names):
    """They are spread over the steps of a problem."""
    students, _ = _join(school, names)
    for index, student in enumerate(students):
        student.type("m")
        student.choose("Practice")
        student.choose("○ Read a term")
        student.sees("A new model")
        for key in _PRACTICE_KEYS[: index % len(_PRACTICE_KEYS)]:
            student.type(key)
            time.sleep(0.3)
    return students


def _key_times(students, practising=()):
    """In milliseconds. Each student turns the knob once a second, to a value new to their lab."""
    time.sleep(2)
    chance, began = random.Random(1), time.monotonic()
    phases = [chance.random() for _ in students]
    plan = [
        (
            began + second + phase + chance.uniform(0, _JITTER),
            index,
            (_BACK if practising else _KEYS)[second % 2],
        )
        for index, phase in enumerate(phases)
        for second in range(SECONDS)
    ]
    for index in range(len(practising)):
        moments = np.arange(chance.uniform(0, _PRACTICE_EVERY), SECONDS, _PRACTICE_EVERY)
        keys = islice(cycle(_PRACTICE_KEYS), index, None)
        plan += [(began + x, len(students) + index, next(keys)) for x in moments]
    everyone = [*students, *practising]
    pressed = [[] for _ in everyone]
    for moment, index, key in sorted(plan):
        time.sleep(max(moment - time.monotonic(), 0))
        pressed[index].append(time.monotonic())
        everyone[index].type(key)
    time.sleep(2)
    return [x for each, keys in zip(students, pressed, strict=False) for x in _waits(each, keys)]


def _waits(student, keys):
    """A key whose plot had not come by the next key waits for the plot after that."""
    repaints = _repaints(student)
    for key, following in zip(keys, [*keys[1:], float("inf")], strict=True):
        first, last = bisect(repaints, key), bisect(repaints, following) - 1
        assert first < len(repaints), f"a key changed no plot\n{student.screen}"
        yield 1000 * (repaints[max(first, last)] - key)


def _repaints(student):
    """The times at which the curves on the student's screen changed."""
    screen, curves, times = Screen(), [], []
    for moment, data in list(student.received):
        screen.feed(data)
        if (now := screen.curves) != curves:
            curves = now
            times.append(moment)
    return times


def _megabytes(process):
    lines = Path(f"/proc/{process}/smaps_rollup").read_text().splitlines()
    return next(int(line.split()[1]) for line in lines if line.startswith("Pss:")) * 1024 / 1e6
