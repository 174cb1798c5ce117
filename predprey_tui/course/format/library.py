"""A course on disk, read only as far as it is needed."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path

from predprey_tui.course.format.entries import Entry, open_file
from predprey_tui.course.format.lesson import Part, Setup, Step, Term
from predprey_tui.course.format.reader import read_part
from predprey_tui.course.format.setup_reader import SETUP_KEYS, read_setup
from predprey_tui.course.progress.records import StepKey
from predprey_tui.support.errors import InputError, unknown
from predprey_tui.support.toml import FileError

COURSE_FILE, GLOSSARY_FILE, LESSON_FILE = "course.toml", "glossary.toml", "lesson.toml"


def built_in_folder() -> Path:
    package = Path(__file__).parents[2]
    in_wheel = package / "lessons"
    return in_wheel if in_wheel.is_dir() else package.parent / "lessons"


def load_course(folder: Path | None = None, added: Iterable[Path] = ()) -> "Course":
    """The built-in course, or a teacher's course or lesson folder, and then the lessons in `added`.

    The first fault in a teacher's folder is raised.
    """
    course = _faultless(folder) if folder else Course(built_in_folder())
    for each in added:
        course.add(_faultless(each))
    return course


def _faultless(folder: Path) -> "Course":
    course = Course(folder)
    if faults := course.all_faults():
        first = faults[0]
        raise FileError(first.name, first.line, f"{first.problem} 'predprey check' lists all.")
    return course


@dataclass(frozen=True)
class Sources:
    """Where a course is, in a form that can be stored or sent to another process."""

    folder: Path | None = None
    added: tuple[Path, ...] = ()

    @classmethod
    def from_texts(cls, folder: str, *added: str) -> "Sources":
        return cls(Path(folder) if folder else None, tuple(map(Path, added)))

    @property
    def texts(self) -> list[str]:
        return [str(path.absolute()) if path else "" for path in (self.folder, *self.added)]

    @property
    def own(self) -> list[Path]:
        return [path for path in (self.folder, *self.added) if path]

    def load(self) -> "Course":
        return load_course(self.folder, self.added)


class Lesson:
    """Its part files are read when they are first needed."""

    def __init__(self, folder: Path, entry: Entry) -> None:
        entry.allow(("version", "id", "title", "summary", "source", *SETUP_KEYS))
        self.folder = folder
        self.origin = entry.origin
        self.id = entry.id()
        self.title = entry.line("title", required=True)
        self.summary = entry.line("summary")
        self.source = entry.line("source")
        self._defaults = read_setup(entry, Setup(folder))
        self._faults = entry.faults
        self._read = cache(self._read_afresh)

    @cached_property
    def drafts(self) -> list[tuple[Part, list[FileError]]]:
        """Every part that could be read at all, with its faults."""
        drafts: list[tuple[Part, list[FileError]]] = []
        for entry, part, faults in map(self._read, self._paths):
            if entry and part:
                if part.id and any(part.id == other.id for other, _ in drafts):
                    entry.fault(f"Two parts have the id '{part.id}'. Rename one.", "id")
                drafts.append((part, faults))
            self._faults.extend(faults)
        if not drafts:
            problem = "The lesson has no parts. Add a file such as 1-start.toml beside this one."
            self._faults.append(self.origin.error(problem))
        return drafts

    @cached_property
    def parts(self) -> list[Part]:
        return [part for part, faults in self.drafts if not faults]

    @property
    def steps(self) -> list[Step]:
        return [step for part in self.parts for step in part.steps]

    @property
    def keys(self) -> list[StepKey]:
        return [step.key for step in self.steps]

    def part(self, part_id: str) -> Part | None:
        """If its file is named after it, no other is read: that shortens start-up."""
        for path in self._paths:
            if path.stem.endswith(part_id):
                _, part, faults = self._read(path)
                if part and part.id == part_id and not faults:
                    return part
        return next((part for part in self.parts if part.id == part_id), None)

    @cached_property
    def _paths(self) -> list[Path]:
        files = (path for path in _in_order(self.folder) if path.suffix.lower() == ".toml")
        return [path for path in files if path.name.lower() not in _NOT_PARTS]

    def _read_afresh(self, path: Path) -> tuple[Entry | None, Part | None, list[FileError]]:
        faults: list[FileError] = []
        entry = open_file(path, faults)
        if not entry or "equations" in entry:
            return entry, None, faults
        return entry, read_part(entry, self.id, self._defaults), faults


_NOT_PARTS = (COURSE_FILE, GLOSSARY_FILE, LESSON_FILE)


class Course:
    """A folder of lesson folders, or one lesson folder. What has a fault is left out."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.folders = [folder]
        self._faults: list[FileError] = []
        self.missing: list[FileError] = []
        """Names in course.toml that match no folder."""
        self.title = "predprey"
        self.lessons: list[Lesson] = []
        for path in self._lesson_folders():
            if entry := open_file(path / LESSON_FILE, self._faults):
                lesson = Lesson(path, entry)
                if any(lesson.id == other.id for other in self.lessons):
                    entry.fault(f"Two lessons have the id '{lesson.id}'. Rename one.", "id")
                self.lessons.append(lesson)

    def add(self, other: "Course") -> None:
        """Its lessons come after these. Call it before the glossary is read."""
        for lesson in other.lessons:
            if any(lesson.id == each.id for each in self.lessons):
                problem = f"The course already has a lesson with the id '{lesson.id}'. Rename this."
                raise lesson.origin.error(problem, "id")
            self.lessons.append(lesson)
        self.folders += other.folders

    def all_faults(self) -> list[FileError]:
        """Reads every file, and gives the faults in their shape."""
        _ = self.glossary, [lesson.drafts for lesson in self.lessons]
        return list(self._faults)

    @cached_property
    def glossary(self) -> list[Term]:
        """The built-in terms, then the folder's own, which replace those of the same name."""
        folders = [built_in_folder(), *self.folders, *(lesson.folder for lesson in self.lessons)]
        terms: dict[str, Term] = {}
        for folder in {folder.resolve(): folder for folder in folders}.values():
            if (folder / GLOSSARY_FILE).is_file():
                terms |= _read_glossary(folder / GLOSSARY_FILE, self._faults)
        return [terms[name] for name in sorted(terms)]

    def lesson(self, lesson_id: str) -> Lesson:
        for lesson in self.lessons:
            if lesson.id == lesson_id:
                return lesson
        raise unknown("lesson", lesson_id, [lesson.id for lesson in self.lessons])

    def part_of(self, step: Step) -> Part:
        part = self.lesson(step.key.lesson).part(step.key.part)
        assert part
        return part

    def step(self, key: StepKey) -> Step | None:
        """None if the course has no such step, as after a lesson was edited."""
        parts = (lesson.part(key.part) for lesson in self.lessons if lesson.id == key.lesson)
        return next((x for part in parts if part for x in part.steps if x.key == key), None)

    def _lesson_folders(self) -> list[Path]:
        inside = _in_order(self.folder)
        if (self.folder / LESSON_FILE).is_file():
            return [self.folder]
        found = {path.name: path for path in inside if _holds_a_lesson(path)}
        if not found:
            saved_as_text = (self.folder / f"{LESSON_FILE}.txt").exists()
            mend = f"Rename {LESSON_FILE}.txt." if saved_as_text else "Give a lesson's folder."
            raise InputError(f"{self.folder}: no {LESSON_FILE} here or one folder down. {mend}")
        order: tuple[str, ...] = ()
        path = self.folder / COURSE_FILE
        if path.is_file() and (entry := open_file(path, self._faults)):
            entry.allow(("version", "title", "lessons"))
            self.title, order = entry.line("title") or self.title, entry.texts("lessons")
            self.missing = [
                entry.origin.error(unknown("lesson folder", name, found), "lessons", index)
                for index, name in enumerate(order)
                if name not in found
            ]
        return [found[name] for name in dict.fromkeys((*order, *found)) if name in found]


def _holds_a_lesson(path: Path) -> bool:
    try:
        return (path / LESSON_FILE).is_file()
    except OSError:
        return False


def _in_order(folder: Path) -> list[Path]:
    """By name, with 2 before 10, and without hidden files and editors' leftovers."""

    def name(path: Path) -> str:
        return re.sub(r"\d+", lambda digits: digits[0].zfill(20), path.name.lower())

    try:
        paths = [path for path in folder.iterdir() if path.name[0] not in ".~#"]
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"{folder}: {str(cause).lower()}. Give a folder of lessons.") from None
    return sorted(paths, key=name)


def _read_glossary(path: Path, faults: list[FileError]) -> dict[str, Term]:
    terms: dict[str, Term] = {}
    if entry := open_file(path, faults):
        entry.allow(("version", "entry"))
        for table in entry.children("entry"):
            table.allow(("term", "symbol", "definition"))
            name = table.line("term", required=True)
            if name.casefold() in terms:
                table.fault(f"'{name}' is defined twice.", "term")
            definition = table.line("definition", required=True)
            terms[name.casefold()] = Term(name, table.line("symbol"), definition)
    return terms
