"""Finding each student of a class list on the roster. An import adds and updates, and no more."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterator
from dataclasses import asdict, replace
from itertools import chain, count

from predprey_tui.classroom.enrolment.class_list import ClassList
from predprey_tui.classroom.records.credentials import LONGEST_NAME, name_key, new_personal_code
from predprey_tui.classroom.records.listing import IDENTIFIERS, Listing
from predprey_tui.classroom.records.roster import Roster
from predprey_tui.classroom.records.student import Student
from predprey_tui.support.text import counted, some_of
from predprey_tui.support.toml import FileError

# What every ssh client and shell passes on as it is typed.
_TYPABLE = re.compile(rf"\w[\w.-]{{0,{LONGEST_NAME - 1}}}", re.ASCII)
# Letters that are not a plain one with an accent.
_SPELLED = str.maketrans({"ø": "o", "ł": "l", "đ": "d", "ð": "d", "þ": "th", "æ": "ae", "ı": "i"})


def enrol_all(roster: Roster, class_list: ClassList) -> list[str]:
    """In one transaction. Says what it did."""
    report: list[str] = []

    def revise(students: list[Student]) -> list[Student]:
        matching = _Matching(students, class_list)
        report[:] = matching.account()
        return matching.students

    roster.revise(revise)
    return [*class_list.notes, *report]


class _Matching:
    """Identifiers come first, for all the rows. Only then may a name alone decide."""

    def __init__(self, students: list[Student], class_list: ClassList) -> None:
        self.before, self.students = students, list(students)
        self._source = class_list.source
        self._line_of: dict[int, int] = {}
        """By place in `students`, the line that has been matched with them."""
        self._holders: dict[tuple[str, str], int] = {}
        self._repeats: list[str] = []
        for place, student in enumerate(students):
            self._holders |= dict.fromkeys(_identifiers(student.listing or Listing()), place)
        rows = [(line, x) for line, listings in class_list.students.items() for x in listings]
        distinct = {replace(listing, section="") for _, listing in rows}
        self._shared = Counter(alias for listing in distinct for alias in listing.aliases)
        self._addresses = {address for _, listing in rows for address in listing.addresses}
        self._keys = {name_key(student.name): place for place, student in enumerate(students)}
        for line, listing in [row for row in rows if not self._take_known(*row)]:
            if not self._take_known(line, listing):
                self._take(self._by_name(listing), line, listing)

    def account(self) -> Iterator[str]:
        old = list(zip(self.before, self.students, strict=False))
        added, updated = len(self.students) - len(old), sum(was != now for was, now in old)
        same = len(self._line_of) - added - updated
        total = counted(len(self._line_of), "student")
        yield from self._repeats
        yield f"{total} in the file: {added} added, {updated} updated, {same} unchanged."
        if found := [x.name for was, x in old if x.listing and not was.listing and x.has_pin]:
            yield (
                f"Already joined, and so keeping their PIN and work: {some_of(found)}."
                " If one is not the student on the list, reset that PIN."
            )
        absent = [x for place, x in enumerate(self.before) if place not in self._line_of]
        if absent:
            yield f"Not in this file, and kept: {some_of([student.name for student in absent])}."

    def _take_known(self, line: int, listing: Listing) -> bool:
        places = {self._holders[x] for x in _identifiers(listing) if x in self._holders}
        if len(places) > 1:
            names = " and ".join(sorted(self.students[place].name for place in places))
            problem = f"Its login, e-mail address and IDs belong to different students: {names}."
            raise FileError(self._source, line, f"{problem} Mend the line, or merge the two.")
        for place in places:
            self._take(place, line, listing)
        return bool(places)

    def _by_name(self, listing: Listing) -> int:
        """The place of the one student whom this could be, or else of a new one."""
        usual = name_key(_usual_name(listing))
        own = {x for x in (*listing.aliases, usual) if self._shared[x] <= 1} - self._addresses
        for alias in (*sorted(listing.addresses), *sorted(own)):
            if (place := self._keys.get(alias)) is not None:
                student = self.students[place]
                if not (student.listing or student.is_unnamed):
                    return place
        name = name_key(listing.natural_name)
        namesakes = [
            place
            for place, student in enumerate(self.students)
            if student.listing
            and (name in own or not _identifiers(listing))
            and name_key(student.listing.natural_name) == name
            and not _disagree(student.listing, listing)
        ]
        if name and len(namesakes) == 1:
            return namesakes[0]
        self.students.append(Student(0, self._free_name(listing), ""))
        self._keys[name_key(self.students[-1].name)] = len(self.students) - 1
        return len(self.students) - 1

    def _free_name(self, listing: Listing) -> str:
        usual = _usual_name(listing)
        others = self._addresses - listing.addresses
        return next(
            name
            for name in chain([usual], (f"{usual}.{number}" for number in count(2)))
            if (key := name_key(name)) not in self._keys
            and key not in others
            and ("address", key) not in self._holders
        )

    def _take(self, place: int, line: int, listing: Listing) -> None:
        student = self.students[place]
        old = student.listing or Listing(code=new_personal_code())
        if place in self._line_of:
            names = {name_key(x.natural_name) for x in (old, listing) if x.full_name}
            if len(names) > 1 or _disagree(old, listing):
                problem = f"Line {self._line_of[place]} has the same login, e-mail address or ID."
                raise FileError(self._source, line, f"{problem} Give each student their own.")
            self._repeats.append(f"Lines {self._line_of[place]} and {line} are one student.")
        elif old.canvas_id and listing.canvas_id not in ("", old.canvas_id):
            problem = f"{student.name} has this login, address or number, under another Canvas ID."
            raise FileError(self._source, line, f"{problem} Remove them first, if they have left.")
        new = {field: value for field, value in asdict(listing).items() if value}
        # A spreadsheet drops the zeros in front of a number.
        new = {k: x for k, x in new.items() if x != getattr(old, k).lstrip("0")}
        self.students[place] = student.listed_as(replace(old, **new))
        self._line_of[place] = line
        self._holders |= dict.fromkeys(_identifiers(listing), place)


def _identifiers(listing: Listing) -> set[tuple[str, str]]:
    numbers = {"number": listing.number, "canvas_id": listing.canvas_id}
    found = {(field, _bare(value)) for field, value in numbers.items() if value}
    return found | {("address", address) for address in listing.addresses}


def _disagree(one: Listing, other: Listing) -> bool:
    pairs = ((getattr(one, field), getattr(other, field)) for field in IDENTIFIERS)
    return any(a and b and _bare(a) != _bare(b) for a, b in pairs)


def _bare(identifier: str) -> str:
    return name_key(identifier).lstrip("0")


def _usual_name(listing: Listing) -> str:
    """What they type before the @: their login, the start of their address, or as in ada.king."""
    letters = unicodedata.normalize("NFKD", listing.natural_name.casefold()).translate(_SPELLED)
    spelled = ".".join(re.sub(r"[^a-z0-9 -]", "", letters).split())[:LONGEST_NAME]
    names = (listing.login.partition("@")[0], listing.email.partition("@")[0], spelled)
    return next(filter(_TYPABLE.fullmatch, (*names, listing.number, "student")))
