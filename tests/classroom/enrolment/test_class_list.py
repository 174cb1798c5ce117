import openpyxl
import pytest

from predprey_tui.classroom.enrolment.class_list import read_class_list
from predprey_tui.classroom.records.listing import Listing
from predprey_tui.support.errors import InputError
from tests.stored import FIXTURES

LISTS = FIXTURES / "class_lists"


def listed(path):
    return [each for line in read_class_list(path).students.values() for each in line]


@pytest.fixture
def written(tmp_path):
    def write(text, encoding="utf-8"):
        (tmp_path / "list.csv").write_bytes(text.encode(encoding))
        return tmp_path / "list.csv"

    return write


def test_canvas_without_its_rows_that_are_no_students():
    assert listed(LISTS / "canvas.csv") == [
        Listing("Lovelace, Ada", "alovelace", "", "0041001", "5101", "Ecology A"),
        Listing("Châtelet, Émilie du", "edc7", "", "0041002", "5102", "Ecology A"),
        Listing("Volterra, Vito", *["vito@example.edu"] * 2, "0041003", "5103", "Ecology B"),
    ]


@pytest.mark.parametrize("delimiter", ",;\t")
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_moodle_as_spreadsheets_save_it(written, delimiter, encoding):
    text = (LISTS / "moodle.csv").read_text("utf-8").replace(",", delimiter)
    assert listed(written(f"Ecology\r\n\r\n{text}{delimiter * 7}\r\n", encoding)) == [
        Listing("Ada Lovelace", email="ada.l@example.edu", number="0041001"),
        Listing("Émilie du Châtelet", email="emilie@example.edu", number="0041002"),
        Listing("Alfred Lotka", email="lotka@example.edu"),
    ]


def test_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Vorname", "Nachname", "ID-Nummer", "E-Mail-Adresse"])
    book.active.append(["Vito", "Volterra", 123456789012, "v@example.edu"])
    book.save(tmp_path / "list.xlsx")
    wanted = Listing("Vito Volterra", email="v@example.edu", number="123456789012")
    assert listed(tmp_path / "list.xlsx") == [wanted]


@pytest.mark.parametrize(
    ("text", "first"),
    [
        ("Ada Lovelace\nVito Volterra", Listing("Ada Lovelace")),
        ("Lovelace, Ada\nVolterra, Vito\n", Listing("Lovelace, Ada")),
        ("Ada,Lovelace\nVito,Volterra", Listing("Ada Lovelace")),
        ("Name\nAda\nVito", Listing("Ada")),
        ("# Tuesday\nal7\nvito", Listing(login="al7")),
        ("a@x.edu\nv@x.edu", Listing(email="a@x.edu")),
        ("a@x.edu; v@x.edu", Listing(email="a@x.edu")),
        ("Ada L <a@x.edu>\nv@x.edu", Listing("Ada L", email="a@x.edu")),
        ("Ada L, a@x.edu\nVito V, v@x.edu", Listing("Ada L", email="a@x.edu")),
        ("1;Ada L;al7;41001\n2;Vito V;vv;41002", Listing("Ada L", "al7", number="41001")),
        ("Elev,Epost\nAda L,a@x.edu\nVito V,v@x.edu", Listing("Ada L", email="a@x.edu")),
        ("Name,Role\nAlfred L,Teacher\nAda L,Student\nVito V,Student", Listing("Ada L")),
        ("Name,Student ID\nAda L,1.2E+11\nVito V,1.2E+11", Listing("Ada L")),
    ],
)
def test_plain_lists(written, text, first):
    students = listed(written(text))
    assert (students[0], len(students)) == (first, 2)


@pytest.mark.parametrize(
    ("text", "problem"),
    [
        ("", "no student"),
        ("Student,ID,SIS User ID\n", "no student"),
        ("1,2\n3,4", "no student"),
        ('Name,Email\n"Ada,a@x.edu\nVito,v@x.edu\n', "list.csv:2: A quotation"),
        ('Name,Email\n"Ada,a@x.edu\n"Vito",v@x.edu', "list.csv:2: A quotation"),
        ("Name,Email\nAda,a.x.edu", "list.csv:2: 'a.x.edu' is no e-mail"),
        ("\0\1\2" * 3, "not a text file"),
    ],
)
def test_faults_are_named(written, text, problem):
    with pytest.raises(InputError, match=problem):
        listed(written(text))
