"""What each column of a class list holds: by its title, or failing that by its cells."""

import re
import unicodedata
from collections.abc import Sequence
from enum import StrEnum

from predprey_tui.observations.formats.row import Row


class Column(StrEnum):
    NAME = "name"
    GIVEN_NAME = "first name"
    FAMILY_NAME = "last name"
    LOGIN = "login"
    EMAIL = "e-mail"
    NUMBER = "ID number"
    CANVAS_ID = "Canvas ID"
    SECTION = "section"
    ROLE = "role"


Columns = dict[Column, int]

EMAIL = re.compile(r"[^\s<>(),;:\"]+@[^\s<>(),;:\"]+\.\w+")

# As `folded` spells them, the likeliest first. Moodle writes its titles in the teacher's language.
_TITLES = {
    Column.NAME: "fullname studentname student name names students displayname sortablename"
    " firstnamelastname firstnamesurname pupil learner participant nombrecompleto nomcomplet",
    Column.GIVEN_NAME: "firstname givenname givennames forename first vorname prenom nombre"
    " voornaam nome",
    Column.FAMILY_NAME: "lastname surname familyname last nachname nomdefamille nom apellidos"
    " apellido achternaam cognome sobrenome",
    Column.LOGIN: "sisloginid loginid login username user netid logins usernames anmeldename"
    " nomdutilisateur nombredeusuario gebruikersnaam",
    Column.EMAIL: "emailaddress email mail emails studentemail emailadresse adressedecourriel"
    " courriel direcciondecorreo emailadres",
    Column.NUMBER: "sisuserid sisid idnumber studentid studentnumber studentno idnummer"
    " matrikelnummer numerodidentification numerodeid id",
    Column.CANVAS_ID: "canvasuserid canvasid",
    Column.SECTION: "section sections groups group gruppen groupes grupos",
    Column.ROLE: "role roles",
}
_NAMING = {Column.NAME, Column.GIVEN_NAME, Column.FAMILY_NAME, Column.LOGIN, Column.EMAIL}
_MOST_ROWS_ABOVE_TITLES = 20
# Shorter numbers are marks, or count the rows.
_NUMBER = re.compile(r"\d{5,}")
_LOGIN = re.compile(r"[a-z][a-z0-9._-]*|[A-Za-z][A-Za-z._-]*\d[\w.-]*")


def folded(text: str) -> str:
    """Only its letters and digits, in lower case and without accents."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", text).casefold()))


def find_columns(rows: Sequence[Row]) -> tuple[Columns, list[Row], list[Row]]:
    """The columns, the rows of students, and any rows above them that are left out."""
    titled = [_by_titles(row.cells) for row in rows[:_MOST_ROWS_ABOVE_TITLES]]
    columns = max(titled, key=len, default={})
    if not columns:
        # Where the rows have e-mail addresses, those above the first are titles.
        with_email = [index for index, row in enumerate(rows) if EMAIL.search(" ".join(row.cells))]
        start = with_email[0] if 2 * len(with_email) >= len(rows) > 0 else 0
        return _by_cells(rows[start:]), list(rows[start:]), list(rows[:start])
    start = titled.index(columns)
    body = [row for row in rows[start + 1 :] if row.cells != rows[start].cells]
    email = _by_cells(body).get(Column.EMAIL)
    if email is not None and email not in columns.values():
        columns.setdefault(Column.EMAIL, email)
    return columns, body, []


def _by_titles(cells: Sequence[str]) -> Columns:
    titles, columns = [folded(cell) for cell in cells], {}
    for column, known in _TITLES.items():
        if found := [titles.index(title) for title in known.split() if title in titles]:
            columns[column] = found[0]
    if "id" in titles and ({"sisuserid", "sisloginid"} & {*titles} or titles[0] == "student"):
        columns[Column.CANVAS_ID] = titles.index("id")
        if columns[Column.NUMBER] == titles.index("id"):
            del columns[Column.NUMBER]
    # Beside one half of a name, "Name" is the other half.
    for half, other in (
        (Column.GIVEN_NAME, Column.FAMILY_NAME),
        (Column.FAMILY_NAME, Column.GIVEN_NAME),
    ):
        if half in columns and other not in columns and "name" in titles:
            columns[other] = titles.index("name")
    return columns if columns.keys() & _NAMING and not EMAIL.search(" ".join(cells)) else {}


def _by_cells(rows: Sequence[Row]) -> Columns:
    columns: Columns = {}
    words = []
    for index in range(max((len(row.cells) for row in rows), default=0)):
        cells = [row.cells[index] for row in rows if any(row.cells[index : index + 1])]
        if 2 * sum(bool(EMAIL.search(cell)) for cell in cells) > len(cells):
            columns.setdefault(Column.EMAIL, index)
        elif cells and all(map(_NUMBER.fullmatch, cells)):
            columns.setdefault(Column.NUMBER, index)
        elif cells and all(map(_LOGIN.fullmatch, cells)) and len(set(cells)) == len(cells):
            columns.setdefault(Column.LOGIN, index)
        elif 2 * sum(any(map(str.isalpha, cell)) for cell in cells) > len(cells):
            words.append((index, 2 * sum(" " in cell for cell in cells) > len(cells)))
    match words:
        case [(given, False), (family, _), *_]:
            columns |= {Column.GIVEN_NAME: given, Column.FAMILY_NAME: family}
        case [(name, _), *_]:
            columns[Column.NAME] = name
    return columns
