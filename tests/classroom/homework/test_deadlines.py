from datetime import UTC, datetime

import pytest

from predprey_tui.classroom.homework.deadlines import own_zone, read_moment
from predprey_tui.support.errors import InputError


@pytest.mark.parametrize(
    ("text", "in_utc"),
    [
        ("2027-01-15", "2027-01-16 04:59"),
        ("2027-07-15 17:00", "2027-07-15 21:00"),
        ("2027-01-15T17:00:00Z", "2027-01-15 17:00"),
        ("2027-01-15T17:00-08:00", "2027-01-16 01:00"),
        ("2027-01-15 17:00 +0530", "2027-01-15 11:30"),
        ("2027-07-15 17:00 europe/london", "2027-07-15 16:00"),
        ("2027-01-15 Asia/Tokyo", "2027-01-15 14:59"),
        ("Fri 15 Jan 2027, 23:59 (UTC+02:00)", "2027-01-15 21:59"),
        ("January 15, 2027 at 5pm", "2027-01-15 22:00"),
        ("friday 12:30 am", "2027-01-15 05:30"),
        ("monday", "2027-01-19 04:59"),
        ("3 Jan", "2028-01-04 04:59"),
        ("20 OCT", "2027-10-21 03:59"),
        ("tomorrow 9:00", "2027-01-12 14:00"),
    ],
)
def test_dates_as_they_are_typed(clock, text, in_utc):
    deadline = read_moment(text, "America/New_York")
    assert f"{datetime.fromtimestamp(deadline.at, UTC):%Y-%m-%d %H:%M}" == in_utc


def test_a_period_looks_back_and_starts_with_its_day(clock):
    assert (
        str(read_moment("friday", "UTC", day_ends=False, ahead=False))
        == "Fri 8 Jan 2027, 00:00 (UTC)"
    )


def test_the_whole_last_minute_is_in_time():
    deadline = read_moment("2027-01-15", "UTC")
    assert [deadline.is_missed_at(deadline.at + x) for x in (59.9, 60)] == [False, True]


@pytest.mark.parametrize(
    ("text", "problem"),
    [
        ("01/02/2027", "day first or month first"),
        ("2027-02-30", "is no date"),
        ("2027-01-15 25:00", "is no date"),
        ("thursday 15 Jan 2027", "is no date"),
        ("", "is no date"),
        ("9999-12-31", "is no date"),
        ("2027-01-15 17:00 London", "Did you mean Europe/London"),
        ("2027-01-15 PST", "Unknown time zone 'PST'"),
        ("2027-03-14 02:30", "skip 02:30"),
    ],
)
def test_what_is_unclear_is_refused(text, problem):
    with pytest.raises(InputError, match=problem):
        read_moment(text, "America/New_York")


def test_the_machines_own_zone(monkeypatch):
    monkeypatch.setenv("TZ", ":Europe/Paris")
    assert own_zone() == "Europe/Paris"
