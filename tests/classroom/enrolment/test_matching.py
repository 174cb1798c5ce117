import csv
import io

import pytest

from predprey_tui.classroom.records.credentials import is_pin
from predprey_tui.classroom.records.roster import Roster
from predprey_tui.course.progress.progress import Progress, read_history
from predprey_tui.course.progress.records import Status, StepKey
from tests.stored import FIXTURES, contents, restore

CANVAS, MOODLE = (FIXTURES / f"class_lists/{name}.csv" for name in ("canvas", "moodle"))


@pytest.fixture
def imported(predprey, tmp_path):
    def run(text):
        (tmp_path / "list.txt").write_text(text, "utf-8")
        return predprey("class", "import", tmp_path / "list.txt")

    return run


def names():
    return [student.name for student in Roster().students()]


def test_importing_again_adds_and_updates_and_loses_nothing(predprey, imported):
    assert "3 added" in predprey("class", "import", CANVAS).out
    roster = Roster()
    ada = roster.claim("alovelace", "hash", roster.find("alovelace").first_code)
    before = roster.students()
    assert "3 unchanged" in predprey("class", "import", CANVAS).out
    assert "3 unchanged" in imported(CANVAS.read_text("utf-8").replace(",004", ",4")).out
    assert roster.students() == before
    told = predprey("class", "import", MOODLE).out
    assert "1 added, 2 updated" in told and "and kept: vito." in told
    now = roster.find("ADA.L@example.edu")
    assert (now.id, now.pin_hash, now.listing.canvas_id) == (ada.id, "hash", "5101")
    assert roster.find("edc7").first_code == before[1].first_code != ""


def test_only_their_own_code_opens_a_listed_name(predprey):
    predprey("class", "import", CANVAS)
    roster = Roster()
    for name in ("alovelace", "Ada Lovelace"):
        assert roster.claim(name, "stolen") is None
        assert roster.claim(name, "stolen", roster.find("edc7").first_code) is None
    first = roster.find("alovelace").first_code
    assert roster.claim("alovelace", "hash", first)
    assert first not in predprey("class", "codes").out
    told = predprey("report", "--reset-pin", "Ada Lovelace").out
    assert first != roster.find("alovelace").first_code in told
    assert roster.claim("alovelace", "stolen", first) is None


def test_the_codes_can_be_printed_or_mailed(predprey):
    predprey("class", "import", MOODLE)
    code = Roster().find("emilie").first_code
    slip = predprey("class", "codes", "emilie").out
    assert all(x in slip for x in ("Émilie du Châtelet", "emilie@", code)) and "Ada" not in slip
    sheet = predprey("class", "codes", "--csv").out
    assert sheet.startswith("\ufeffstudent,email")
    assert [row["code"] for row in csv.DictReader(io.StringIO(sheet))][1] == code


def test_names_become_logins_that_ssh_takes(imported):
    imported("Émilie du Châtelet\nJean D'Alembert\n李明\n王芳\n")
    assert names() == ["emilie.du.chatelet", "jean.dalembert", "student", "student.2"]
    assert "4 unchanged" in imported("李明\n王芳\nÉmilie du Châtelet\nJean D'Alembert").out


def test_namesakes_stay_apart(predprey, imported):
    for _ in range(2):
        imported("Name,Email\nA Lotka,al@one.edu\nA Lotka,al@two.edu")
        assert names() == ["al", "al.2"]
    assert Roster().find("al@two.edu").name == "al.2"
    assert Roster().bars("A Lotka") and not Roster().bars("vito")
    assert "could be al or al.2" in predprey("report", "--reset-pin", "a lotka").err


def test_a_clash_imports_nothing(imported):
    done = imported("Name,Email\nAda,a@x.edu\nVito,v@x.edu\nAlfred,a@x.edu")
    assert (done.status, names()) == (2, [])
    assert "list.txt:4: Line 2 has the same" in done.err


def test_a_class_of_version_1_takes_a_list_and_keeps_its_pins_and_work(home, imported):
    restore("class", home / "class")
    restore("progress", home / "class/students", called="1")
    told = imported("Name,Login\nAda Lovelace,student1\nVito Volterra,vv").out
    assert "keeping their PIN and work: student1" in told
    roster = Roster()
    ada = roster.find("Ada Lovelace")
    assert contents(roster.path)[0] == 2 and roster.setting("code") == "otter"
    assert is_pin("4711", ada.pin_hash) and len(read_history(roster.store_of(ada)).steps) == 4


def test_the_list_and_its_codes_outlive_the_roster(predprey):
    predprey("class", "import", CANVAS)
    before = Roster().students()
    Roster().path.unlink()
    assert Roster().students() == before


def test_work_under_a_stray_name_can_be_merged(predprey):
    roster, key = Roster(), StepKey("pond", "all", "read")
    Progress(roster.store_of(roster.claim("countess", "hash"))).finish(key, Status.SOLVED)
    predprey("class", "import", CANVAS)
    assert predprey("class", "merge", "alovelace", "Ada Lovelace").status == 2
    assert predprey("class", "merge", "countess", "alovelace").status == 0
    assert "countess" not in names()
    assert key in read_history(roster.store_of(roster.find("alovelace"))).steps
