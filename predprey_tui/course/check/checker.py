"""Every fault of a course, a lesson or a part, by file and line."""

import multiprocessing
import operator
import os
import signal
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from predprey_tui.course.format.lesson import Origin, Part, Read
from predprey_tui.course.format.library import (
    COURSE_FILE,
    GLOSSARY_FILE,
    LESSON_FILE,
    Course,
    built_in_folder,
)
from predprey_tui.course.practice.templates import FOLDER, read_templates, template_files
from predprey_tui.course.practice.variants import variant
from predprey_tui.support.errors import InputError
from predprey_tui.support.toml import FileError

# Starting a worker costs about as much as checking a part.
_PARTS_WORTH_WORKERS = 4


@dataclass(frozen=True, order=True)
class Finding:
    file: str
    line: int
    problem: str
    is_warning: bool = False

    def __str__(self) -> str:
        return f"{self.file}:{self.line}: {'warning: ' * self.is_warning}{self.problem}"


@dataclass(frozen=True)
class CheckReport:
    findings: list[Finding]
    lessons: int
    parts: int
    steps: int
    tasks: int
    structures: int = 0

    @property
    def faults(self) -> list[Finding]:
        return [finding for finding in self.findings if not finding.is_warning]


_Job = Callable[[], list[Finding]]


def check(
    path: Path | None = None, on_progress: Callable[[int, int], None] = lambda done, total: None
) -> CheckReport:
    """`path` is a course folder, a lesson folder or a part file; the built-in course if None."""
    path = path or built_in_folder()
    one_file = os.path.isfile(path)
    if one_file and path.suffix.lower() != ".toml":
        raise InputError(f"{path}: not a lesson file. Give a folder, or a part's .toml file.")
    folder = path.parent if one_file else path
    if folder.resolve().name == FOLDER and not (folder / LESSON_FILE).exists():
        findings, structures = _templates(folder.resolve().parent, path if one_file else None)
        findings += _run(structures, on_progress)
        return CheckReport(sorted(set(findings)), 0, 0, 0, 0, len(structures))
    course = Course(folder)
    findings = _findings(course.all_faults(), course.missing)
    structures = []
    parts = [part for lesson in course.lessons for part, _ in lesson.drafts]
    if one_file and path.name not in (COURSE_FILE, GLOSSARY_FILE, LESSON_FILE):
        parts = [part for part in parts if part.path == path]
        findings = [each for each in findings if Path(each.file).name in (path.name, LESSON_FILE)]
        if not parts and not findings:
            raise InputError(f"{path}: not a part of a lesson. Give the lesson's folder.")
    else:
        faults, structures = _templates(folder)
        findings += faults + _files_saved_as_text(course)
    findings += _run([*(partial(_prove, part) for part in parts), *structures], on_progress)
    steps = [step for part in parts for step in part.steps]
    tasks = sum(not isinstance(step.task, Read) for step in steps)
    return CheckReport(
        sorted(set(findings)), len(course.lessons), len(parts), len(steps), tasks, len(structures)
    )


def _findings(faults: Iterable[FileError], warnings: Iterable[FileError]) -> list[Finding]:
    return [
        Finding(error.name, error.line, error.problem, is_warning)
        for is_warning, errors in ((False, faults), (True, warnings))
        for error in errors
    ]


def _files_saved_as_text(course: Course) -> list[Finding]:
    problem = "This file is ignored. Rename it to end in .toml, without the .txt."
    return [
        Finding(str(path), 1, problem)
        for pattern in ("*.toml.txt", "*/*.toml.txt")
        for path in course.folder.glob(pattern)
    ]


def _templates(course: Path, only: Path | None = None) -> tuple[list[Finding], list[_Job]]:
    """The faults of a course's own template files, and a job for each structure that they touch."""
    templates = read_templates(course)
    files = {path.resolve() for path in ([only] if only else template_files(course))}

    def is_own(origin: Origin) -> bool:
        return Path(origin.document.name).resolve() in files

    return _findings(templates.faults, ()), [
        partial(_prove_structure, course, each.id)
        for each in templates.structures.values()
        if is_own(each.origin) or any(is_own(part.origin) for part, _ in each.parts)
    ]


def _run(jobs: list[_Job], on_progress: Callable[[int, int], None]) -> list[Finding]:
    findings = []
    for done, more in enumerate(_results(jobs), 1):
        findings += more
        on_progress(done, len(jobs))
    return findings


def _results(jobs: list[_Job]) -> Iterator[list[Finding]]:
    workers = min(os.cpu_count() or 1, len(jobs) // 2, 8)
    if len(jobs) < _PARTS_WORTH_WORKERS or workers < 2:
        yield from map(operator.call, jobs)
        return
    # Ctrl+C reaches the workers too. They end at once, and leave the words to their parent.
    on_interrupt = (signal.SIGINT, signal.SIG_DFL)
    context = multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(workers, context, signal.signal, on_interrupt) as pool:
        yield from pool.map(operator.call, jobs)


def _prove(part: Part) -> list[Finding]:
    from predprey_tui.course.check.step_check import StepCheck
    from predprey_tui.course.check.variant_check import SEED, VariantCheck

    proofs = [
        VariantCheck().step(step)
        if step.draws
        else StepCheck(step, partial(variant, seed=SEED)).run()
        for step in part.steps
    ]
    return [found for proof in proofs for found in _findings(proof.faults, proof.warnings)]


def _prove_structure(course: Path, name: str) -> list[Finding]:
    from predprey_tui.course.check.variant_check import VariantCheck

    templates = read_templates(course)
    proof = VariantCheck().structure(templates, templates.structures[name])
    return _findings(proof.faults, proof.warnings)
