"""A teacher's own lessons, served beside ours and edited while the class is open."""

import shutil
from pathlib import Path

from predprey_tui.course.progress.records import StepKey
from tests.classroom.school import PIN, School
from tests.classroom.terminal import until

TARN = Path(__file__).parent / "tarn"
COUNTS = StepKey("tarn", "files", "counts")


def edit(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))


def test_an_edit_reaches_new_visits_and_a_faulty_one_does_not(tmp_path):
    tarn = Path(shutil.copytree(TARN, tmp_path / "tarn"))
    flags, model = ("--add-lessons", tarn), tarn / "fish.toml"
    with School(tmp_path / "school", lessons=None, flags=flags, on_terminal=(120, 40)) as school:
        ada = school.at_step("ada", COUNTS)
        ada.sees("ṗ = b p (n − 1)")
        ada.press("m", "Endless cycles")

        edit(model, "n - 1", "n - 2")
        log = school.roster.folder / "serve.log"
        until(lambda: "new visits get them" in log.read_text())
        school.at_step("bob", COUNTS).sees("ṗ = b p (n − 2)")
        ada.press("\x1b[27uL", "Lab ›")
        assert "ṗ = b p (n − 1)" in ada.text

        edit(model, "n - 2", "n - oops")
        school.teacher.sees("Your edit is NOT served")
        assert f"{model}" in log.read_text()
        school.log_in("bob", PIN).sees("ṗ = b p (n − 2)")

        edit(model, "oops", "3")
        school.teacher.until(lambda: "NOT served" not in school.teacher.text)
        school.log_in("bob", PIN).sees("ṗ = b p (n − 3)")
        ada.close()
        until(lambda: len(school.processes()[0]) == 2)


def test_added_lessons_follow_ours_and_must_have_ids_of_their_own(predprey):
    example = Path(__file__).parents[2] / "docs/example-course"
    listed = predprey("lesson", "--list", "--add-lessons", TARN, "--add-lessons", example).out
    ids = [line.split()[0] for line in listed.splitlines() if not line.startswith(" ")]
    assert (ids[0], ids[-2:]) == ("lv-center", ["tarn", "harvest"])
    twice = predprey("lesson", "--list", "--lessons", TARN, "--add-lessons", TARN)
    assert twice.status == 2
    assert "already has a lesson with the id 'tarn'" in twice.err
