"""A class list that is imported while the class is served."""

from tests.classroom.school import CODE, ENTER, PIN, School
from tests.stored import FIXTURES


def test_listed_students_join_by_their_own_codes_and_others_until_it_closes(tmp_path, predprey):
    with School(tmp_path) as school:
        predprey("class", "import", FIXTURES / "class_lists/moodle.csv")
        code = school.roster.find("ada.l").first_code
        assert f"ssh -p {school.port} ada.l@127.0.0.1" in predprey("class", "codes").out
        school.log_in("ada.l", CODE).sees("needs its own code")
        school.log_in("nobody@example.edu", CODE).sees("cannot open this name")
        ada = school.log_in("Ada.L@example.edu", code.upper())
        ada.sees("Welcome, Ada Lovelace.")
        ada.press(f"{PIN}{ENTER}{PIN}{ENTER}", "tour of the keys")
        school.enrol("guest")
        predprey("class", "close")
        school.log_in("late", CODE).sees("cannot open this name")
        for name in ("ada.l", "guest"):
            school.log_in(name, PIN).sees("tour of the keys")
        assert school.roster.find("late") is None
