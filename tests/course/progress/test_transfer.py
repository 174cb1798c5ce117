import json

import pytest
from hypothesis import given, strategies

from predprey_tui.course.progress.progress import Progress
from predprey_tui.course.progress.records import History, Place, Record, Status, StepKey, merged
from predprey_tui.course.progress.transfer import export_text, parse_export, read_export

ONE, TWO = StepKey("lv-center", "cycles", "rules"), StepKey("unknown", "part", "step")

small = strategies.integers(0, 2)
answers = strategies.sampled_from(["", "β", '"\n'])
records = strategies.builds(
    Record, strategies.sampled_from(Status), small, small, answers, answers, *[small] * 4
)


@given(records, records, records)
def test_merging_is_the_same_in_any_order_and_twice(one, two, three):
    assert merged(one, one) == one
    assert merged(one, two) == merged(two, one) == merged(merged(one, two), two)
    assert merged(merged(one, two), three) == merged(one, merged(two, three))


def test_merging_keeps_the_best_of_both():
    early = Record(Status.REVEALED, 3, 1, "first", "second", 1, 2, 3, 4)
    late = Record(Status.SOLVED, 0, 2, "third", "last", 5, 6, 7, 8)
    assert merged(early, late) == Record(Status.SOLVED, 3, 2, "first", "last", 1, 2, 7, 8)


@given(records)
def test_a_file_gives_back_what_was_exported(record):
    history = History({ONE: record}, {ONE.lesson: Place(ONE, {"a": "2"}, 5)}, {"theme": "dark"})
    read = parse_export(export_text(history, "Zoë\x1b"), "file")
    assert (read.history, read.student) == (history, "Zoë\ufffd")


@pytest.fixture
def exported(predprey, tmp_path, monkeypatch):
    """A file from another machine."""
    Progress().finish(ONE, Status.SOLVED)
    Progress().finish(TWO, Status.REVEALED)
    file = tmp_path / "me.json"
    assert predprey("progress", "export", file, "--name", "Student 1").status == 0
    monkeypatch.setenv("PREDPREY_HOME", str(tmp_path / "elsewhere"))
    return file


def test_import_merges_and_keeps_lessons_that_are_not_here(predprey, exported):
    own = ONE._replace(step="fixed-point")
    Progress().finish(ONE, Status.SKIPPED)
    Progress().finish(own, Status.SKIPPED)
    assert "(Student 1): 2 steps" in predprey("progress", "import", exported).out
    assert "0 steps" in predprey("progress", "import", exported).out
    statuses = {key: record.status for key, record in Progress().records().items()}
    assert statuses == {ONE: "solved", TWO: "revealed", own: "skipped"}
    rows = {row.split()[0]: row.split()[1:4] for row in predprey("progress").out.splitlines()}
    assert (rows["lv-center"], rows["unknown"]) == (["1", "0", "1"], ["0", "1", "0"])


def test_export_does_not_overwrite_unasked(predprey, exported):
    assert predprey("progress", "export", exported).status == 2
    assert len(read_export(exported).history.steps) == 2
    assert predprey("progress", "export", exported, "--force").status == 0
    assert not read_export(exported).history.steps
    assert predprey("progress", "export", Progress().path, "--force").status == 2


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda text: text[:200], "not a whole progress file"),
        (lambda text: "[" * 100_000, "not a progress file"),
        (lambda text: json.dumps({"steps": []}), "not a progress file"),
        (lambda text: text.replace('"version": 2', '"version": 3'), "newer"),
        (lambda text: text.replace('"revealed"', '"done"'), "entry 2 of steps: status"),
        (lambda text: text.replace('"hints": 0', '"hints": NaN'), "hints must be"),
        (lambda text: text.replace('"unknown"', "[]"), "lesson must be text"),
    ],
)
def test_a_bad_file_imports_nothing(predprey, exported, spoil, message):
    exported.write_text(spoil(exported.read_text()))
    done = predprey("progress", "import", exported)
    assert done.status == 2
    assert message in done.err
    assert not Progress().records()


def test_an_import_that_cannot_be_saved_says_so(predprey, exported, monkeypatch):
    monkeypatch.setenv("PREDPREY_HOME", str(exported))
    assert "Nothing was imported" in predprey("progress", "import", exported).err
