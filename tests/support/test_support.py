import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from predprey_tui.support.errors import InputError, did_you_mean
from predprey_tui.support.files import decode, read_text
from predprey_tui.support.home import data_directory
from predprey_tui.support.text import number, plain, spreadsheet_cell
from predprey_tui.support.toml import parse_document
from predprey_tui.support.work import Cancelled, checkpoint, stop_when


@pytest.mark.parametrize(
    ("data", "text"),
    [
        ("é\r\nα\r".encode("utf-32"), "é\nα\n"),
        ("année".encode("utf-16-le"), "année"),
        ("5 € l’an".encode("cp1252"), "5 € l’an"),
        (b"li\xe8vre \x81\x90", "lièvre \ufffd\ufffd"),
        (b"a\x81b", "a\ufffdb"),
        ("été à".encode() + b"\xff", "été à\ufffd"),
    ],
)
def test_decoding(data, text):
    assert decode(data, "file") == text


def test_what_cannot_be_read_is_refused(tmp_path):
    (tmp_path / "large").write_bytes(b"x" * 11)
    (tmp_path / "picture").write_bytes(b"\x89PNG\0abcd")
    for name, message in (("large", "limit"), ("picture", "not a text"), (".", "cannot be read")):
        with pytest.raises(InputError, match=message):
            read_text(tmp_path / name, most_bytes=10)


@pytest.mark.parametrize(
    "text",
    ["a = " + "[" * 5000 + "]" * 5000, "a = " + "[" * 30 + "]" * 30, "a." * 5000 + "a = 1"],
    ids=["deep", "just too deep", "dotted"],
)
def test_deep_nesting_is_refused(text):
    with pytest.raises(InputError, match="nested"):
        parse_document(text, "file")


MISLEADING = st.text("[]{}=,.#'\"\\\n ab", max_size=8)
VALUES = st.one_of(
    st.sampled_from(["1.5", "-1e-3", "1979-05-27 07:32:00.5", "[\n1, # ]\n[2],\n]", "{ x.y = 1 }"]),
    MISLEADING.map(json.dumps),
    MISLEADING.map(lambda text: '"""' + json.dumps(text)[1:-1].replace("a", "\n") + '"""'),
    MISLEADING.map(lambda text: "'''" + text.replace("'", "") + "'''"),
)


@settings(max_examples=150)
@given(st.lists(st.lists(st.tuples(VALUES, MISLEADING), max_size=3), max_size=3))
def test_every_entry_is_found_on_its_line(steps):
    text, expected = "", {}
    for index, entries in enumerate(steps):
        expected["step", index] = text.count("\n") + 1
        text += "[[step]]\n[step.inner]\n"
        for count, (value, comment) in enumerate(entries):
            expected["step", index, "inner", f"k{count}"] = text.count("\n") + 1
            text += f"k{count} = {value} #{comment.replace(chr(10), '')}\n"
    document = parse_document(text, "file")
    assert {path: document.line(*path) for path in expected} == expected


def test_items_of_an_array_have_their_own_lines():
    document = parse_document('x = [\n  1,\n  { "y" = 2 },\n]', "file")
    assert [document.line("x", 0), document.line("x", 1, "y"), document.line("x", 9)] == [2, 3, 1]


@pytest.mark.parametrize(
    ("value", "text"),
    [(0.88814, "0.8881"), (123456.7, "123457"), (2.5e-7, "2.5e-7"), (1e6, "1e6"), (-0.0, "0")],
)
def test_numbers_for_people(value, text):
    assert number(value) == text


def test_text_stays_text():
    assert plain("a\x1b[2J\u202e\n") == "a\ufffd[2J\ufffd "
    assert spreadsheet_cell(" =1+1") == "' =1+1"


def test_suggestions():
    assert did_you_mean("k", ["K", "m"]) == "Did you mean K?"
    assert did_you_mean("zzz", ["K", "m"]) == "Choose from K, m."


def test_an_outer_stop_reaches_inner_work_and_then_ends():
    with pytest.raises(Cancelled), stop_when(lambda: True), stop_when(lambda: False):
        checkpoint()
    checkpoint()


def test_without_an_override_the_data_live_in_the_user_s_own_folder(monkeypatch, tmp_path):
    monkeypatch.delenv("PREDPREY_HOME")
    monkeypatch.delenv("XDG_DATA_HOME", raising=False)
    monkeypatch.setenv("HOME", str(tmp_path))
    assert data_directory().is_relative_to(tmp_path)
    assert data_directory().name == "predprey"


@pytest.mark.parametrize(
    ("text", "is_twice"),
    [
        ("a = 1\na = 2", True),
        ("[t]\na = 1\n[t]\nb = 2", True),
        ('a = """\nx\n"""\na = """\ny = 1\n"""', True),
        ("a = 1\nb = one", False),
        ("a = 1\nb = [1,\nc = 2", False),
        ('a = 1\nb = """\nc = 2', False),
    ],
)
def test_a_name_given_twice_is_told_from_other_faults(text, is_twice):
    with pytest.raises(InputError) as caught:
        parse_document(text, "file")
    assert ("given twice" in str(caught.value)) == is_twice
