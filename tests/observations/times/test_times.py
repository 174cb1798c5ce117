from datetime import time, timedelta

import openpyxl
import pytest

from predprey_tui.support.errors import InputError
from tests.observations.reading import elapsed_by_row, question, read, saved, timed, workbook

CLOCKS = [
    ("time", "22:00|23:00|00:00|01:30", [0, 1, 2, 3.5]),
    ("time", "22:00|23:00|24:00|1:00", [0, 1, 2, 3]),
    ("time", "10:00 PM|11:00 PM|12:00 AM|1:00 AM", [0, 1, 2, 3]),
    ("time", "10pm|11 p.m.|midnight|6 am|noon", [0, 1, 2, 8, 14]),
    ("time", "22h30|23h30|0h30", [0, 1, 2]),
    ("time", "2200|2300|0000|0130", [0, 1, 2, 3.5]),
    ("hour", "22|23|0|1", [0, 1, 2, 3]),
    ("time", "23:59:30|00:00:00|00:00:30", [0, 1 / 120, 1 / 60]),
    ("time", "08:00|20:00|08:00|20:00|08:00", [0, 12, 24, 36, 48]),
    ("time", "08:00|16:00|08:00|16:00|08:00", [0, 8, 24, 32, 48]),
    ("time", "02:00|01:00|00:00|23:00", [3, 2, 1, 0]),
    ("time", "9:00|11:00|10:00|12:00", [0, 2, 1, 3]),
    ("time", "23:00|01:00|22:00|00:00", [1, 3, 0, 2]),
    ("time", "11:00|12:00|1:00|2:00", [0, 1, 2, 3]),
    ("time", "0:00|12:00|36:00|24:00", [0, 12, 36, 24]),
    ("time", "06:00|07:00|08:00|19:00|20:00", [0, 1, 2, 13, 14]),
    ("time", "Fri 22:00|Sat 10:00|Mon 10:00", [0, 0.5, 2.5]),
]
WINTERS = [
    ("year", "1999-00|2000-01|2001-02", [0, 1, 2]),
    ("winter", "1998/1999|1999/2000|2001/2002", [0, 1, 3]),
    ("season", "2010–11|2011–12|2012–13|2013–14", [0, 1, 2, 3]),
    ("year", "98/99|99/00|00/01|01/02", [0, 1, 2, 3]),
    ("year", "01-02|02-03|03-04", [0, 1, 2]),
    ("census", "Winter 2003-04|Winter 2001-02|Winter 2002-03", [2, 0, 1]),
    ("year", "1959/60|1960/1|1961/2", [0, 1, 2]),
    ("year", "Jan-00|Feb-01|Mar-02|2012-13", [0, 1, 2, 12]),
    ("month", "2000-01|2000-02|2000-03", [0, 31 / 366, 60 / 366]),
]
SHORT_YEARS = [
    ("year", "98|99|00|01", [0, 1, 2, 3]),
    ("year", "98|99|0|1", [0, 1, 2, 3]),
    ("yr", "'98|'99|'00|'02", [0, 1, 2, 4]),
    ("year", "00|01|02|97|98|99", [3, 4, 5, 0, 1, 2]),
    ("year", "99|1|98|0|2", [1, 3, 0, 2, 4]),
    ("year", "1998|99|00|01", [0, 1, 2, 3]),
    ("year", "60|75|90|05|20", [0, 15, 30, 45, 60]),
    ("year", "0|1|2|60|99", [0, 1, 2, 60, 99]),
    ("year", "3|1|2", [2, 0, 1]),
    ("date", "30/12/99|31/12/99|01/01/00", [0, 1, 2]),
    ("date", "1/1/67|1/1/68|1/1/69|1/1/70", [0, 1, 2, 3]),
    ("date", "1/1/45|1/1/75|1/1/05|1/1/35|1/1/65", [0, 30, 60, 90, 120]),
    ("date", "30-Dec-99|02-Jan-00", [0, 3]),
    ("date", "99-12-30|99-12-31|00-01-01", [0, 1, 2]),
    ("date (yy-mm-dd)", "24-03-01|24-03-02", [0, 1]),
    ("date (dd/mm/yy)", "01/02/24|01/03/24", [0, 29 / 366]),
    ("date", "991230|991231|000101", [0, 1, 2]),
]
MONTHS = [
    ("month", "Nov|Dec|Jan|Feb", [0, 1, 2, 3]),
    ("month", "April|August|July|June|May", [0, 4, 3, 2, 1]),
    ("month", "11|12|1|2", [0, 1, 2, 3]),
    ("week", "51|52|1|2", [0, 1, 2, 3]),
    ("doy", "355|360|365|5", [0, 5, 10, 15]),
    ("month", "Dec-99|Jan-00|Feb-00", [0, 31 / 365, 31 / 365 + 31 / 366]),
    ("month", "Jan-21|Feb-21|Mar-21", [0, 31 / 365, 59 / 365]),
    ("month", "January 2021|Sept. 2021", [0, 243 / 365]),
    ("date", "28 Dec|4 Jan|11 Jan", [0, 7, 14]),
    ("date", "Mar 1|Mar 8|Mar 15", [0, 7, 14]),
    ("date", "28-Feb|29-Feb|1-Mar", [0, 1, 2]),
    ("date", "3/30|3/31|4/1", [0, 1, 2]),
    ("date", "30.3.|31.3.|1.4.", [0, 1, 2]),
    ("date", "1. März 2024|3. Mai 2024", [0, 63 / 366]),
    ("date", "01MAR2024|03MAR2024", [0, 2]),
    ("date", "2024-W01|2024-W03", [0, 14]),
    ("when", "2021 Q1|2021 Q3|2022 Q1", [0, 181 / 365, 1]),
    ("season", "Summer 2021|Winter 2021|Summer 2022", [0, 184 / 365, 1]),
]
COUNTED = [
    ("time", "Day 1|Day 2|Day 10", [0, 1, 9]),
    ("sample", "Week 1|Week 10|Week 2", [0, 9, 1]),
    ("time", "0 h|3 h|4.5h", [0, 3, 4.5]),
    ("time", "0|30 min|1 h|2 h|1 d", [0, 0.5, 1, 2, 24]),
    ("time", "Day -1|Day 0|Day 3", [0, 1, 4]),
    ("time", "1d|1d 12h|2 days", [0, 0.5, 1]),
    ("timepoint", "T0|T1|T4", [0, 1, 4]),
    ("day", "D-1|D0|day_3", [0, 1, 4]),
    ("day", "day-1|day-2|day-4", [0, 1, 3]),
    ("time", "1st day|2nd day|4th day", [0, 1, 3]),
    ("time", "Day 1 08:00|Day 1 20:00|Day 2 08:00", [0, 0.5, 1]),
    ("", "Month 1|Month 2|Month 14", [0, 1, 13]),
    ("generation", "Gen 1|Gen 2|Gen 3", [0, 1, 2]),
]
SERIALS = [
    ("date", "45352|45353|45355.5", [0, 1, 3.5]),
    ("Date", "36526|36892|37257", [0, 1, 2]),
    ("timestamp", "1709280000|1709323200", [0, 0.5]),
    ("date", "1900|1901|1903", [0, 1, 3]),
    ("time", "45352|45383|45413", [0, 31, 61]),
]
IN_PARTS = [
    ("date,time", "2024-03-01,20:00|2024-03-02,8:00 AM|2024-03-02,8:00 PM", [0, 0.5, 1]),
    ("time,date", "20:00,13/03/2024|08:00,14/03/2024", [0, 0.5]),
    ("date,time", "2024-03-01,08:00|,20:00|2024-03-02,08:00|,20:00", [0, 0.5, 1, 1.5]),
    ("date,time", "2024-03-01,800|2024-03-01,2000|2024-03-02,800", [0, 0.5, 1]),
    ("date,time", "45352,0.25|45352,0.75|45353,0.25", [0, 0.5, 1]),
    ("date,hour", "2024-03-01,6|2024-03-01,18|2024-03-02,6", [0, 0.5, 1]),
    ("date,session", "2024-03-01,AM|2024-03-01,PM|2024-03-02,AM", [0, 0.5, 1]),
    ("date,time", "2024-03-01,08:00|2024-03-01,09:30", [0, 1.5]),
    ("year,month,day", "2023,12,30|2024,1,2|2024,1,5", [0, 3, 6]),
    ("day,month,year", "30,Dec,99|2,Jan,00|5,Jan,0", [0, 3, 6]),
    ("Y,M,D", "2024,2,28|2024,3,1|2024,3,2", [0, 2, 3]),
    ("year,month", "2021,1|2021,7|2022,1", [0, 181 / 365, 1]),
    ("year,month", "2021,January|,July|2022,January", [0, 181 / 365, 1]),
    ("year,month", "2021,6|2022,6|2023,6", [0, 1, 2]),
    ("month,day", "12,30|1,2|1,5", [0, 3, 6]),
    ("year,doy", "2023,360|2024,1|2024,7", [0, 6, 12]),
    ("year,day of year", "2023,360|2024,1|2024,7", [0, 6, 12]),
    ("year,week", "2023,51|2023,52|2024,1", [0, 7, 14]),
    ("year,season", "2021,spring|2021,fall|2022,spring", [0, 183 / 365, 1]),
    ("year,date", "2023,30 Dec|2024,2 Jan", [0, 3]),
    ("year,date", "2023,2023-12-30|2024,2024-01-02|2024,2024-01-03", [0, 3, 4]),
    ("day,time", "1,08:00|1,20:00|2,08:00", [0, 0.5, 1]),
    ("day,hour", "0,0|0,12|1,0|1,12", [0, 0.5, 1, 1.5]),
    ("hour,minute", "23,0|23,30|0,0|0,30", [0, 0.5, 1, 1.5]),
    ("year,month,day,hour,minute", "2024,2,29,18,0|2024,3,1,0,0|2024,3,1,1,30", [0, 0.25, 0.3125]),
    ("year,handling time", "2000,0.3|2001,0.2|2002,0.4", [0, 1, 2]),
]


@pytest.mark.parametrize(
    ("heading", "times", "elapsed"),
    [*CLOCKS, *WINTERS, *SHORT_YEARS, *MONTHS, *COUNTED, *SERIALS, *IN_PARTS],
)
def test_times_as_people_write_them(heading, times, elapsed):
    assert elapsed_by_row(read(timed(heading, times))) == pytest.approx(elapsed)


@pytest.mark.parametrize(
    ("heading", "times", "answer", "elapsed"),
    [
        ("time", "00:00|01:00|02:00|22:00|23:00", "one-stretch", [2, 3, 4, 0, 1]),
        ("time", "00:00|01:00|02:00|22:00|23:00", "as-written", [0, 1, 2, 22, 23]),
        ("time", "09:00|13:00|17:00|09:30|13:30", "in-order", [0, 4, 8, 24.5, 28.5]),
        ("year", "0|1|2|97|98|99", "one-stretch", [3, 4, 5, 0, 1, 2]),
        ("date", "24-03-13|24-03-14|24-03-15", "year-first", [0, 1, 2]),
        ("date", "Mar-01|Mar-02|Mar-03", "month-year", [0, 1, 2]),
        ("date", "1/3|2/3|3/3", "day-first", [0, 1, 2]),
    ],
)
def test_times_that_can_be_read_in_two_ways_are_asked_about(heading, times, answer, elapsed):
    flag, options = question(timed(heading, times))
    assert flag == "dates" and answer in options
    assert elapsed_by_row(read(timed(heading, times), dates=answer)) == pytest.approx(elapsed)


@pytest.mark.parametrize(
    ("heading", "times", "first", "last"),
    [
        ("year", "1900|1902|1901", "1900", "1902"),
        ("year", "98|99|00", "98 (1998)", "00 (2000)"),
        ("time", "22:00|23:00|01:00", "22:00", "01:00 (3 hours later)"),
        ("date", "45352|45353.5", "45352 (1 March 2024)", "45353.5 (2 March 2024 12:00)"),
        ("date", "13/1/59|13/1/60", "13/1/59 (13 January 1959)", "13/1/60 (13 January 1960)"),
        ("year,month,day", "2024,2,28|2024,3,1", "28 February 2024", "1 March 2024"),
        ("month", "Nov|Dec|Jan", "Nov", "Jan (the next year)"),
        ("time", "Day 3|Day 12", "Day 3", "Day 12"),
    ],
)
def test_the_first_and_last_time_are_told_as_read(heading, times, first, last):
    assert f"Times run from {first} to {last}." in read(timed(heading, times)).as_read()


@pytest.mark.parametrize(
    ("heading", "times", "message"),
    [
        ("year", "2000-01|2001-02|2002-04", "data:4: '2002-04' under year is not a winter"),
        ("time", "Day 1|Day 2|Gen 3", "data:4: 'Gen 3' .* days"),
        ("time", "Day 1|Day 2|later", "data:4: 'later'"),
        ("year,month,day", "2023,2,28|2023,2,30|2023,3,1", "data:3: '30 February 2023'"),
        ("date,time", "2024-03-01,8:00|2024-03-02,|2024-03-03,9:00", "data:3: .* no time"),
        ("date", "2024-03-01 08:00|20:00|2024-03-02 08:00", "data:3: '20:00' .* has no date"),
    ],
)
def test_a_time_that_does_not_fit_is_reported_by_line(heading, times, message):
    with pytest.raises(InputError, match=message):
        read(timed(heading, times))


def test_the_same_time_in_two_units_is_not_added_up():
    assert question(timed("day,hour", "0,0|1,24|2,48"))[0] == "time"
    assert question(timed("date,time", "2024-03-01,0|2024-03-02,1|2024-03-03,2"))[0] == "time"
    assert question(timed("day,hour", "0,0|0.5,12|1,24"))[0] == "time"


def test_columns_can_be_joined_by_hand():
    text = timed("date,start,end", "2024-03-01,6:00,7:00|2024-03-02,18:00,18:30")
    assert read(text, time="date+start").elapsed == (0, 1.5)
    with pytest.raises(InputError, match="does not make one time"):
        read(text, time="start+end")


def test_day_numbers_under_another_heading_are_only_pointed_out():
    text = timed("time", "45352|45353")
    assert "1 March 2024" in read(text).notes[-1]
    assert read(text, dates="serial").first_and_last[0] == "45352 (1 March 2024)"
    assert read(timed("date", "45352|45353"), dates="numbers").times == (45352, 45353)


def test_midnight_may_pass_in_rows_with_no_count():
    text = "time,n,p\n10:00,1,2\n18:00,NA,NA\n02:00,NA,NA\n11:00,3,4"
    assert read(text).elapsed == (0, 25)


def test_each_species_passes_midnight_by_itself():
    rows = ["23:00,hare,1", "00:00,hare,2", "01:00,hare,3", "00:00,lynx,4", "01:00,lynx,5"]
    found = read("\n".join(["time,species,count", *rows]))
    assert (found.times, found.series[1].values) == ((0, 1, 2), (None, 4, 5))


def test_clock_times_in_a_workbook():
    rows = [["time", "n", "p"], [time(23), 1, 2], [time(0), 3, 4], [time(1), 5, 6]]
    assert read(workbook(A=rows)).times == (0, 1, 2)
    rows = [["time", "n", "p"], [timedelta(hours=12), 1, 2], [timedelta(hours=36), 3, 4]]
    assert read(workbook(A=rows)).times == (0, 24)
    book = openpyxl.Workbook()
    book.active.append(["time", "n", "p"])
    for hour in (23, 24, 25):
        book.active.append([hour / 24, hour, 1])
        book.active.cell(book.active.max_row, 1).number_format = "h:mm"
    assert read(saved(book)).times == (0, 1, 2)


@pytest.mark.parametrize(
    "text",
    [
        "time,prey\nDay 1,5\nDay 2,6\nDay 4,7",
        "species,Day 1,Day 2,Day 4\nprey,5,6,7",
        "time\tprey\nDay 1\t5\nDay 2\t6\nDay 4\t7",
        "time prey\n11:00 PM 5\n12:00 AM 6\n2:00 AM 7",
    ],
)
def test_such_times_are_not_taken_for_titles(text):
    found = read(text, ("n",))
    assert (found.elapsed, found.series[0].values) == ((0, 1, 3), (5, 6, 7))
