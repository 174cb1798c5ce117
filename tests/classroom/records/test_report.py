import csv
import io
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from predprey_tui.classroom.records.roster import SCHEMA, Roster
from predprey_tui.course.progress.progress import Progress
from predprey_tui.course.progress.records import History, Record, Status, StepKey
from predprey_tui.course.progress.transfer import export_text

POND = Path(__file__).parents[2] / "ui" / "pond"


def work(**statuses):
    return History({StepKey("pond", "all", x): Record(Status(how)) for x, how in statuses.items()})


@pytest.fixture
def roster():
    roster = Roster()
    roster.keep(lessons=str(POND))
    progress = Progress(roster.store_of(roster.claim("Ada", "hash")))
    progress.absorb(work(read="solved", predict="solved", explore="revealed", answer="skipped"))
    roster.claim("ben", "hash")
    return roster


@pytest.fixture
def exported(tmp_path):
    def write(file, student, history):
        (tmp_path / file).write_text(export_text(history, student))
        return tmp_path / file

    return write


def grades(predprey):
    _, *rows = csv.reader(io.StringIO(predprey("report", "--csv").out))
    return {name: cells[:3] for name, *cells in rows}


def test_solved_revealed_and_skipped_are_kept_apart(predprey, roster):
    assert predprey("report", "--csv").out == (
        "student,total solved,total revealed,total skipped,"
        "pond/all solved,pond/all revealed,pond/all skipped\n"
        "Ada,2,1,1,2,1,1\nben,0,0,0,0,0,0\n"
    )
    rows = [line.split() for line in predprey("report").out.splitlines()]
    assert all(row in rows for row in (["Ada", "2", "1", "1"], ["Ada", "2/1/1"], ["ben", "-"]))


def test_with_no_class_nothing_is_made(predprey, home):
    assert "No students yet." in predprey("report").out
    assert grades(predprey) == {}
    assert not home.exists()


def test_an_import_merges_and_can_be_repeated(predprey, roster, exported):
    files = [
        exported("one.json", "ADA", work(read="skipped", answer="solved")),
        exported("cleo.json", "", work(read="solved")),
    ]
    for _ in range(2):
        assert predprey("report", "--import", *files).status == 0
        assert grades(predprey) == {"Ada": list("310"), "ben": list("000"), "cleo": list("100")}
    assert roster.find("ada").pin_hash == "hash"
    assert not roster.find("cleo").needs_pin


def test_what_a_student_exports_a_teacher_imports(predprey, tmp_path):
    Progress().absorb(work(read="solved", answer="revealed"))
    predprey("progress", "export", tmp_path / "mine.json", "--name", "Dee")
    assert "as a new student, Dee" in predprey("report", "--import", tmp_path / "mine.json").err
    assert grades(predprey) == {"Dee": list("110")}


@pytest.mark.parametrize(("text", "words"), [("{", "not a whole"), (None, "names no student")])
def test_one_faulty_file_stops_the_whole_import(predprey, roster, exported, text, words):
    good, bad = exported("a.json", "cleo", work()), exported("progress.json", "", work())
    if text:
        bad.write_text(text)
    done = predprey("report", "--import", good, bad)
    assert done.status == 2
    assert words in done.err
    assert roster.find("cleo") is None


@pytest.mark.parametrize("name", ["=1+1", "+1", "-1", "@SUM(A1)", "\t=1", "a\x1b[2J\n=b", 'a,"b"'])
def test_names_and_ids_stay_plain_text(predprey, exported, name):
    history = History({StepKey(name, name, name): Record(Status.SOLVED)})
    table = predprey("report", "--import", exported("x.json", name, history))
    sheet = predprey("report", "--csv").out
    assert table.status == 0
    assert "\x1b" not in table.out + table.err + sheet
    titles, row = csv.reader(io.StringIO(sheet))
    assert len(row) == len(titles)
    assert not any(cell.lstrip().startswith(tuple("=+-@")) for cell in titles + row)
    assert row[1] == "1"


def test_an_unreadable_store_does_not_pass_for_no_work(predprey, roster):
    roster.store_of(roster.find("ada")).write_bytes(b"rubbish" * 1000)
    assert "Ada: 1.sqlite3 cannot be read" in predprey("report").err
    assert grades(predprey)["Ada"] == ["", "", ""]


def test_grades_outlive_the_lesson_folder(predprey, roster, tmp_path):
    roster.keep(lessons=str(tmp_path / "gone"))
    assert grades(predprey)["Ada"] == list("211")


def test_a_wide_table_is_folded_to_the_terminal(predprey, exported, monkeypatch):
    monkeypatch.setenv("COLUMNS", "60")
    keys = [StepKey("other", f"part-{n}", "step") for n in range(20)]
    history = History(dict.fromkeys(keys, Record(Status.SOLVED)))
    table = predprey("report", "--import", exported("x.json", "ada", history)).out
    assert table.count("1/0/0") == 20
    assert max(map(len, table.splitlines())) <= 60


def test_a_reset_frees_a_name_for_one_claim(predprey, roster):
    assert "Did you mean" in predprey("report", "--reset-pin", "adda").err
    assert roster.claim("ada", "stolen") is None
    assert predprey("report", "--reset-pin", "ada").status == 0
    assert roster.claim("ada", "new").pin_hash == "new"
    assert roster.claim("ada", "stolen") is None
    assert grades(predprey)["Ada"] == list("211")


def test_a_removed_name_can_be_used_afresh_and_its_work_is_not_deleted(predprey, roster):
    roster.remove("ben")
    store = roster.store_of(roster.find("ada"))
    assert str(store) in predprey("report", "--remove", "ada").out
    assert grades(predprey) == {}
    roster.claim("ada", "another")
    assert grades(predprey) == {"ada": list("000")}
    assert store.exists()


def test_a_newer_roster_is_left_alone(predprey, roster):
    with closing(sqlite3.connect(roster.path)) as database:
        assert database.execute("PRAGMA user_version").fetchone() == (SCHEMA.version,)
        database.execute(f"PRAGMA user_version = {SCHEMA.version + 1}")
    content = roster.path.read_bytes()
    for command in (["report"], ["report", "--remove", "ada"], ["serve", "--port", "0"]):
        done = predprey(*command)
        assert (done.status, roster.path.read_bytes()) == (2, content)
        assert "a newer" in done.err


def test_optional_steps_are_counted_apart(predprey, tmp_path):
    lessons = ("--lessons", Path(__file__).parents[3] / "docs" / "example-course")
    done = {StepKey("harvest", "fleet", x): Record(Status.SOLVED) for x in ("flow", "crossings")}
    (tmp_path / "eve.json").write_text(export_text(History(done), "Eve"))
    predprey("report", "--import", tmp_path / "eve.json")
    (row,) = csv.DictReader(io.StringIO(predprey("report", "--csv", *lessons).out))
    counted = [row[f"{title} solved"] for title in ("total", "main path", "optional")]
    assert counted == ["2", "1", "1"]
    assert "11 steps on the main path, and 1 optional" in predprey("report", *lessons).out


def test_the_csv_of_steps_starts_with_its_first_title_whatever_the_names(predprey, exported):
    predprey("report", "--import", exported("x.json", "Zoë", History()))
    assert predprey("report", "--csv").out.startswith("student,")
