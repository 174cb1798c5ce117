import asyncio

import pytest

from predprey_tui.classroom.records import credentials
from predprey_tui.classroom.ssh import guesses
from predprey_tui.classroom.ssh.pin_prompt import PinPrompt


def test_a_pin_is_salted_and_only_itself_matches():
    stored = credentials.hash_pin("1234")
    assert stored != credentials.hash_pin("1234")
    assert credentials.is_pin("1234", stored)
    assert not credentials.is_pin("1235", stored)
    assert not any(credentials.is_pin(each, each) for each in ("", "imported", stored))


@pytest.mark.parametrize("name", ["ada", "Ada L.", "chloé", "李明", "s1234567", "o'neil", "a_b-c"])
def test_names_that_people_have_are_allowed(name):
    assert not credentials.name_problem(name)


@pytest.mark.parametrize(
    "name", ["", "NAME", "-a", "=a", "@a", "a/b", "a\x1b[2J", "a\nb", "a\u202eb"]
)
def test_other_names_are_not(name):
    assert credentials.name_problem(name)


def test_a_name_is_the_same_however_it_is_typed():
    assert credentials.name_key("CHLOE\u0301  B") == credentials.name_key("chloé b")


@pytest.mark.parametrize(
    ("keys", "pin", "words"),
    [
        ("1234\r1234\r", "1234", ""),
        ("1234\r\n1234\r\n", "1234", ""),
        ("12x\x7f\x1b[D34\rzz\x151234\n", "1234", ""),
        ("1234\r1235\r", "", "The two differ."),
        ("123\r", "", "A PIN has 4 to 64"),
        ("9" * 500 + "\r", "", "A PIN has 4 to 64"),
        ("éééé\r", "", "without accents"),
        ("LYNX-42\r", "", "Everyone knows the class code."),
    ],
)
def test_picking_a_pin(keys, pin, words):
    shown = []
    prompt = PinPrompt("ada", "lynx-42", shown.append)
    prompt.feed(keys)
    assert prompt.pin == pin
    assert words in "".join(shown)
    assert "123" not in "".join(shown)


class Clock:
    """Time passes only by sleeping."""

    def __init__(self):
        self.now = 0.0

    def monotonic(self):
        return self.now

    async def sleep(self, seconds):
        until = self.now + seconds
        await asyncio.sleep(0)
        self.now = max(self.now, until)

    def taken_by(self, *attempts):
        async def together():
            await asyncio.gather(*attempts)

        began = self.now
        asyncio.run(together())
        return self.now - began


@pytest.fixture
def clock(monkeypatch):
    clock = Clock()
    monkeypatch.setattr(guesses, "time", clock)
    return clock


async def wrong():
    return False


async def right():
    return True


def test_wrong_guesses_at_a_name_wait_ever_longer_and_others_do_not(clock):
    door = guesses.GuessThrottle(clock.sleep)
    waits = [clock.taken_by(door.at_name("ada", wrong)) for _ in range(6)]
    assert waits == [0.5, 1, 2, 4, 8, 8]
    assert clock.taken_by(door.at_name("ben", right)) == 0
    assert clock.taken_by(door.at_name("ada", right)) == 0
    assert clock.taken_by(door.at_name("ada", wrong)) == 0.5


def test_guessing_on_many_connections_is_no_faster(clock):
    door = guesses.GuessThrottle(clock.sleep)
    assert clock.taken_by(*(door.at_name("ada", wrong) for _ in range(6))) == 23.5


def test_wrong_codes_slow_an_address_but_its_class_still_joins_side_by_side(clock):
    door = guesses.GuessThrottle(clock.sleep)
    clock.taken_by(*(door.at_code("school", False) for _ in range(500)))
    assert clock.taken_by(*(door.at_code("school", True) for _ in range(30))) == 2
    assert clock.taken_by(door.at_code("home", True)) == 0
    clock.now += 1000
    door.forget_old()
    assert clock.taken_by(door.at_code("school", True)) == 0
