from itertools import combinations

import pytest

from predprey_tui.support.keystrokes import (
    ESC,
    ESCAPE_KEY,
    LONG_WAIT,
    STATUS_REPORT,
    STATUS_REQUEST,
    Keystrokes,
)

SEQUENCES = [
    *("\x1b[<35;12;3M", "\x1b[<0;1;2m", "\x1b[32;12;3M", "\x1b[M 12"),
    *("\x1b[A", "\x1bOB", "\x1b[1;5C", "\x1b[6~", "\x1bOP", "\x1b[[A", "\x1b[Z"),
    *("\x1b[I", "\x1b[O", "\x1b[49;1;49u", "\x1b[?2026;2$y"),
]


def reader(answers):
    asked = []
    keystrokes = Keystrokes(asked.append)
    assert asked.pop() == STATUS_REQUEST
    assert keystrokes.feed(STATUS_REPORT * answers) == []
    return keystrokes, asked


def slowly(keystrokes, pieces, gap):
    keys = []
    for piece in pieces:
        keys += keystrokes.feed(piece)
        left = gap
        while keystrokes.patience is not None and (left := left - keystrokes.patience) > 0:
            keys += keystrokes.wake()
    return keys


@pytest.mark.parametrize("sequence", SEQUENCES)
@pytest.mark.parametrize("answers", [True, False])
@pytest.mark.parametrize("gap", [0.01, 2, 3600])
def test_a_sequence_in_two_pieces_is_never_typed(sequence, answers, gap):
    for cut in range(1, len(sequence)):
        keys = slowly(reader(answers)[0], ["a" + sequence[:cut], sequence[cut:] + "b"], gap)
        taken_for_escape = cut == 1 and gap > (LONG_WAIT if answers else 0.1)
        assert keys == ["a", *[ESCAPE_KEY] * taken_for_escape, sequence, "b"]


@pytest.mark.parametrize("sequence", SEQUENCES)
@pytest.mark.parametrize("answers", [True, False])
def test_nor_is_one_in_three(sequence, answers):
    for i, j in combinations(range(1, len(sequence)), 2):
        if answers or i > 1 or sequence[2:j].startswith("<"):
            keys = slowly(reader(answers)[0], [sequence[:i], sequence[i:j], sequence[j:]], 2)
            assert [key for key in keys if key != ESCAPE_KEY] == [sequence]


@pytest.mark.parametrize("typed", ["", "[", "O"])
def test_a_terminals_answer_shows_that_it_was_the_escape_key(typed):
    keystrokes, asked = reader(answers=True)
    assert slowly(keystrokes, [ESC + typed], 1) == []
    assert asked == [STATUS_REQUEST]
    assert slowly(keystrokes, [STATUS_REPORT, "[A"], 1) == [ESCAPE_KEY, *typed, "[", "A"]


@pytest.mark.parametrize("typed", ["[1, 2]", "OK", "[", "2", "[[0"])
@pytest.mark.parametrize("gap", [0.05, 1])
def test_what_is_typed_after_escape_is_kept(typed, gap):
    keystrokes, asked = reader(answers=False)
    keys = slowly(keystrokes, [ESC], 1) + slowly(keystrokes, typed, gap)
    assert keys + slowly(keystrokes, [""], 1) == [ESCAPE_KEY, *typed]
    assert not asked


def test_keys_that_come_together_stay_apart():
    keys = reader(answers=False)[0].feed("\x1b\x1b[Ax\x1bq\x1b[<3\x03")
    assert keys == [ESCAPE_KEY, "\x1b[A", "x", "\x1bq", "\x03"]


def test_the_end_of_a_paste_may_be_split():
    keys = slowly(reader(answers=False)[0], ["\x1b[200~1 2\x1b", "[201~"], 60)
    assert "".join(keys) == "\x1b[200~1 2\x1b[201~"
