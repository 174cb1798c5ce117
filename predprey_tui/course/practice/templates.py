"""Template files, read into plain data. docs/practice.md describes them."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property, lru_cache
from pathlib import Path
from string import Template
from typing import Any

from predprey_tui.course.format.entries import Entry, is_number, open_file
from predprey_tui.course.format.lesson import Origin
from predprey_tui.course.format.library import built_in_folder
from predprey_tui.course.format.step_setup import blamed_on
from predprey_tui.course.practice.exact.rational import fraction, rational, require_rational
from predprey_tui.expressions import Node, canonical, names_in, parse
from predprey_tui.support.errors import InputError, unknown
from predprey_tui.support.files import held
from predprey_tui.support.toml import FileError, read_document

FORMAT_VERSION = 1
FOLDER, SKILLS_FILE = "practice", "skills.toml"
ANALYSIS = "analysis"
"""Asked for like a skill, it chains several on one model."""
ROLES = ("x", "y")
"""What a part calls the species that it is about."""
LEVELS = (1, 2, 3)
MOST_SPECIES = 3

_NOUNS = ("xs", "Xs", "ys", "Ys")
_TAKEN_LETTERS = ("t", "e", "pi", "T", "D")


@dataclass(frozen=True)
class Parameter:
    letters: tuple[str, ...]
    values: tuple[Fraction, ...]
    meaning: str
    unit: Node | None
    """In x, y and t. Without it, the model is not rescaled."""
    rise: str
    """What makes it rise. Only one that has this is asked about as a threshold or a shift."""


@dataclass(frozen=True)
class Term:
    role: str
    minus: bool
    size: Node
    meaning: str


@dataclass(frozen=True)
class ModelPart:
    id: str
    kind: str
    words: str
    parameters: Mapping[str, Parameter]
    terms: tuple[Term, ...]
    needs: Node | None
    unlike: tuple[str, ...]
    """Parts whose words are surely false of this one, and so make fair wrong choices."""
    origin: Origin = field(repr=False)

    @property
    def roles(self) -> tuple[str, ...]:
        used = {x for term in self.terms for x in (term.role, *names_in(term.size))}
        return ROLES if ROLES[1] in used else ROLES[:1]

    @cached_property
    def is_defined_at_zero(self) -> bool:
        try:
            for term in self.terms:
                rational(term.size, dict.fromkeys(ROLES, Fraction(0)))
        except ZeroDivisionError:
            return False
        return True


@dataclass(frozen=True, eq=False)
class Structure:
    """Each of `parts` comes with the numbers of the species that play its roles."""

    id: str
    title: str
    story: str
    level: int
    species: tuple[str, ...]
    parts: tuple[tuple[ModelPart, tuple[int, ...]], ...]
    also: tuple[str, ...]
    """The skills that need a certain behaviour, and that this structure has it for."""
    never: tuple[str, ...]
    """Any other skills that it does not suit."""
    origin: Origin = field(repr=False)


@dataclass(frozen=True)
class Skill:
    id: str
    title: str
    taught_in: str
    """LESSON/PART."""
    steps: tuple[str, ...]
    species: tuple[int, ...]
    is_special: bool
    """Whether a structure must name it in `also`."""

    def suits(self, structure: Structure) -> bool:
        is_named = self.id in structure.also or not self.is_special
        return is_named and len(structure.species) in self.species


@dataclass(frozen=True, eq=False)
class Templates:
    skills: Mapping[str, Skill]
    wording: Mapping[str, Mapping[str, Any]]
    """By step."""
    chains: Mapping[str, list[str]]
    """The steps of a full analysis, by the number of species."""
    parts: dict[str, ModelPart] = field(default_factory=dict)
    structures: dict[str, Structure] = field(default_factory=dict)
    faults: list[FileError] = field(default_factory=list)

    def wording_of(self, step: str) -> Mapping[str, Any]:
        return self.wording[step.rstrip("-0123456789")]


def load_templates(*folders: Path) -> Templates:
    """The built-in ones, and those in a course's folders, whose first fault is raised."""
    templates = read_templates(*folders)
    if templates.faults:
        first = templates.faults[0]
        raise FileError(first.name, first.line, f"{first.problem} 'predprey check' lists all.")
    return templates


def template_files(course: Path) -> list[Path]:
    paths = sorted((course / FOLDER).glob("*.toml"))
    built_in = (built_in_folder() / FOLDER / SKILLS_FILE).resolve()
    is_a_lesson = any(path.name == "lesson.toml" for path in paths)
    return [
        x for x in paths if not is_a_lesson and x.name[0] not in ".~#" and x.resolve() != built_in
    ]


def read_templates(*folders: Path) -> Templates:
    """What has a fault is left out. A course's own replace built-in ones of the same id."""
    return _read_templates(tuple(file for folder in folders for file in _own_files(folder)))


@held
def _own_files(folder: Path) -> list[tuple[Path, int]]:
    is_built_in = folder.resolve() == built_in_folder().resolve()
    return [] if is_built_in else [(path, _changed_at(path)) for path in template_files(folder)]


def _changed_at(path: Path) -> int:
    with suppress(OSError):
        return path.stat().st_mtime_ns
    return 0


@lru_cache(maxsize=8)
def _read_templates(own: tuple[tuple[Path, int], ...]) -> Templates:
    """With each file's time, so that an edit is seen."""
    data = read_document(built_in_folder() / FOLDER / SKILLS_FILE).data
    skills = {
        name: Skill(
            name, x["title"], x["taught_in"], (*x["steps"],), (*x["species"],), "special" in x
        )
        for name, x in data["skill"].items()
    }
    templates = Templates(skills, data["step"], data[ANALYSIS])
    for paths in (template_files(built_in_folder()), [path for path, _ in own]):
        opened = (open_file(x, templates.faults, FORMAT_VERSION, "templates") for x in paths)
        files = [entry for entry in opened if entry]
        for entry in files:
            entry.allow(("version", "part", "structure"))
        _read_all(files, "part", templates)
        _read_all(files, "structure", templates)
    return templates


def _read_all(files: list[Entry], key: str, templates: Templates) -> None:
    seen: set[str] = set()
    for entry in (table for each in files for table in each.children(key)):
        before = len(entry.faults)
        item = _part(entry) if key == "part" else _structure(entry, templates)
        if item.id in seen:
            entry.fault(f"Two of these have the id '{item.id}'. Rename one.", "id")
        seen.add(item.id)
        if len(entry.faults) > before:
            continue
        if isinstance(item, ModelPart):
            templates.parts[item.id] = item
        else:
            templates.structures[item.id] = item


def _part(entry: Entry) -> ModelPart:
    entry.allow(("id", "kind", "words", "parameter", "term", "needs", "unlike"))
    entry.require("term", "a [[part.term]]")
    table = entry.child("parameter")
    written = list(table.table) if table else []
    names = [canonical(name) for name in written]
    slots = (*_NOUNS, *ROLES, *names)
    parameters = {}
    for name in written:
        if table and (each := table.child(name)):
            parameters[canonical(name)] = _parameter(each, canonical(name), slots)
    terms = tuple(_term(each, names, slots) for each in entry.children("term"))
    needs = _formula(entry, "needs", names, exact=False) if "needs" in entry else None
    words = _words(entry, "words", slots)
    kind, unlike = entry.line("kind"), entry.texts("unlike")
    return ModelPart(entry.id(), kind, words, parameters, terms, needs, unlike, entry.origin)


def _parameter(entry: Entry, name: str, slots: tuple[str, ...]) -> Parameter:
    entry.allow(("letters", "values", "meaning", "unit", "rise"))
    letters = entry.names("letters") or (name,)
    if name in (*ROLES, *_NOUNS, "t"):
        entry.fault(f"{name} already has a meaning here. Choose another name.")
    for letter in letters:
        if letter in _TAKEN_LETTERS or not (letter.isascii() and letter.isalpha()):
            entry.fault(f"'{letter[:20]}' cannot be used. Choose another letter.", "letters")
    values = entry.items("values")
    if not values or not all(is_number(x) and 0.01 <= x <= 1000 for x in values):
        entry.fault("Give values = [1, 2, 5], say: numbers from 0.01 to 1000.", "values")
        values = []
    return Parameter(
        letters,
        tuple(fraction(x) for x in values),
        _words(entry, "meaning", slots),
        _formula(entry, "unit", [*ROLES, "t"]) if "unit" in entry else None,
        _words(entry, "rise", slots) if "rise" in entry else "",
    )


def _term(entry: Entry, names: list[str], slots: tuple[str, ...]) -> Term:
    entry.allow(("of", "adds", "takes", "meaning"), ("id", "kind", "words", "needs", "unlike"))
    role = entry.line("of") or ROLES[0]
    if role not in ROLES:
        entry.fault('of is "x" for the first species, or "y" for the second.', "of")
    if ("adds" in entry) == ("takes" in entry):
        entry.fault('Give either adds = "r x" or takes = "m x", say.')
    minus = "takes" in entry
    size = _formula(entry, "takes" if minus else "adds", [*ROLES, *names])
    return Term(role, minus, size, _words(entry, "meaning", slots))


def _formula(entry: Entry, key: str, known: list[str], *, exact: bool = True) -> Node:
    try:
        with blamed_on(entry.origin, key):
            node = parse(entry.expression(key) or "1")
            for name in names_in(node):
                if name not in known:
                    raise unknown("name", name, known)
            if exact:
                require_rational(node)
            return node
    except FileError as fault:
        entry.faults.append(fault)
        return parse("1")


def _words(entry: Entry, key: str, slots: tuple[str, ...]) -> str:
    text = _prose(entry, key)
    if not Template(text).is_valid():
        entry.fault("A $ must be followed by a name, such as $xs. For a dollar, write $$.", key)
    for name in Template(text).get_identifiers():
        if name not in slots:
            entry.fault(unknown("name after $", name, slots), key)
    return text


def _prose(entry: Entry, key: str) -> str:
    text = entry.line(key, required=True)
    if "{" in text or "}" in text:
        entry.fault("A template's text cannot have braces. Use round brackets.", key)
    return text


def _structure(entry: Entry, templates: Templates) -> Structure:
    entry.allow(("id", "title", "story", "level", "species", "parts", "also", "never"))
    species, level = entry.texts("species"), entry.get("level", 1)
    is_plain = all(name.strip() and not {*name} & {*"{}\n"} for name in species)
    if not (1 <= len(set(species)) == len(species) <= MOST_SPECIES and is_plain):
        entry.fault(f'Name 1 to {MOST_SPECIES} species, as in ["voles", "owls"].', "species")
    if type(level) is not int or level not in LEVELS:
        entry.fault(f"level is a whole number from {LEVELS[0]} to {LEVELS[-1]}.", "level")
    parts = []
    entry.require("parts", 'parts = [["logistic", "voles"]]')
    for index, written in enumerate(entry.items("parts")):
        try:
            parts.append(_use(written, species, templates))
        except InputError as error:
            entry.fault(error, "parts", index)
    changed = {who[ROLES.index(term.role)] for part, who in parts for term in part.terms}
    if len(parts) == len(entry.items("parts")) and len(changed) < len(species):
        entry.fault("Every species needs a part that changes it.", "parts")
    special = [
        x.id for x in templates.skills.values() if x.is_special and len(species) in x.species
    ]
    for name in entry.texts("also"):
        if name not in special:
            entry.fault(unknown("further skill for so many species", name, special), "also")
    title, story = _prose(entry, "title"), _prose(entry, "story")
    also, never = entry.texts("also"), entry.texts("never")
    for name in never:
        if name not in (*templates.skills, ANALYSIS):
            entry.fault(unknown("skill", name, (*templates.skills, ANALYSIS)), "never")
    return Structure(entry.id(), title, story, level, species, (*parts,), also, never, entry.origin)


def _use(
    written: object, species: tuple[str, ...], templates: Templates
) -> tuple[ModelPart, tuple[int, ...]]:
    if not (isinstance(written, list) and written and all(isinstance(x, str) for x in written)):
        raise InputError('Each part is a list of its id and its species: ["logistic", "voles"].')
    name, *who = written
    if name not in templates.parts:
        raise unknown("part", name, templates.parts)
    for each in who:
        if each not in species:
            raise unknown("species", each, species)
    part = templates.parts[name]
    if not len(set(who)) == len(who) == len(part.roles):
        raise InputError(f"The part '{name}' is about {len(part.roles)} different species.")
    return part, tuple(map(species.index, who))
