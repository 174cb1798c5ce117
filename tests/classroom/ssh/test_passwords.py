import asyncio
import selectors
from unittest.mock import Mock

import pytest

from predprey_tui.classroom.limits import Limits
from predprey_tui.classroom.records import credentials
from predprey_tui.classroom.ssh import guesses
from predprey_tui.classroom.ssh.login import Login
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


def test_an_arrow_key_in_pieces_is_no_part_of_a_pin():
    prompt = PinPrompt("ada", "lynx-42", lambda _: None)
    for key in "12\x1b[1;5D34\r\x1bOA\x1b1234\r":
        prompt.feed(key)
    assert prompt.pin == "1234"


class Clock(selectors.SelectSelector):
    """For an event loop on which waiting takes no real time."""

    now = 0.0
    sleep = staticmethod(asyncio.sleep)

    def monotonic(self):
        return self.now

    def select(self, timeout=None):
        assert timeout is not None, "everything waits for ever"
        self.now += timeout
        return []

    def run(self, work):
        loop = asyncio.SelectorEventLoop(self)
        loop.time = self.monotonic
        with asyncio.Runner(loop_factory=lambda: loop) as runner:
            result = runner.run(work)
        super().__init__()
        return result

    def taken_by(self, *attempts):
        async def together():
            await asyncio.gather(*attempts)

        began = self.now
        self.run(together())
        return pytest.approx(self.now - began)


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


def siege(clock, guessers, *, relentless, address="school", as_code=False, after=20):
    """How long the right password waits, and how many wrong ones a second are tried."""
    door, tried = guesses.GuessThrottle(), []

    async def attempt(is_right, address):
        async def check():
            tried.append(is_right)
            await asyncio.sleep(0.02)
            return await door.at_code(address, is_right) if as_code else is_right

        return await door.at_name("ada", check, address)

    async def guess():
        while not await attempt(False, "school") and relentless:
            pass

    async def lesson():
        others = [asyncio.create_task(guess()) for _ in range(guessers)]
        await asyncio.sleep(after)
        assert await attempt(True, address)
        waited = clock.now - after
        await asyncio.sleep(1000 * relentless)
        for other in others:
            other.cancel()
        return waited, tried.count(False) / clock.now

    return clock.run(lesson())


@pytest.mark.parametrize("as_code", [False, True])
@pytest.mark.parametrize("queued", [1, 45, 200, 2000])
def test_no_queue_of_wrong_passwords_holds_up_the_right_one(clock, queued, as_code):
    waited, rate = siege(clock, queued, relentless=False, as_code=as_code)
    assert waited <= guesses.LONGEST_DELAY + guesses.LONGEST_ADDRESS_DELAY
    assert rate < 0.3


@pytest.mark.parametrize("as_code", [False, True])
@pytest.mark.parametrize("guessers", [2, 45, Limits().arrivals])
def test_nor_does_an_endless_stream_of_them_and_guessing_stays_slow(clock, guessers, as_code):
    waited, rate = siege(clock, guessers, relentless=True, as_code=as_code)
    assert waited < Limits().login_time - 50
    assert rate < 0.15 + guessers / guesses.LONGEST_WAIT < 1


def test_a_stream_from_another_address_costs_two_turns_at_most(clock):
    waited, _ = siege(clock, 45, relentless=True, address="home")
    assert waited < 2 * guesses.LONGEST_DELAY + 0.1


def test_waiting_for_a_turn_does_not_use_up_the_time_to_join(clock):
    room, connection = Mock(limits=Limits(), code="lynx"), Mock()
    connection.get_extra_info.return_value = ("127.0.0.1", 1)
    room.guesses.at_name = lambda *_: asyncio.sleep(guesses.LONGEST_WAIT, result=True)

    async def join():
        login = Login(room)
        login.connection_made(connection)
        await asyncio.sleep(room.limits.login_time - 10)
        assert await login.validate_password("ada", "1234")
        await asyncio.sleep(9)
        assert not connection.disconnect.called
        await asyncio.sleep(2)
        assert connection.disconnect.called

    clock.run(join())
