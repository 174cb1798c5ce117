import io
import zipfile
from datetime import date, datetime

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from predprey_tui.observations.builtin import BUILT_IN
from predprey_tui.observations.choices import ChoiceNeeded, Choices
from predprey_tui.observations.formats.table import MOST_ROWS
from predprey_tui.observations.reader import MOST_BYTES, load_observations, parse_observations
from predprey_tui.observations.series import roles
from predprey_tui.support.errors import InputError
from tests.observations.reading import numbers, question, read, workbook

PLAIN = "year,hare,lynx\n1900,1230.5,4\n1901,47.25,6.1\n1902,70,9.8\n"
EXPECTED = ((1900, 1901, 1902), (1230.5, 47.25, 70), (4, 6.1, 9.8))


SAME_TABLE = {
    "plain": PLAIN,
    "byte-order mark": PLAIN.encode("utf-8-sig"),
    "UTF-16 with tabs": PLAIN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "code page": PLAIN.replace("year,hare", "Année,Lièvres").encode("cp1252"),
    "decimal commas": PLAIN.replace(",", ";").replace(".", ","),
    "German thousands": "Jahr;Hasen;Luchse\n1900;1.230,5;4\n1901;47,25;6,1\n1902;70;9,8",
    "quoted thousands": PLAIN.replace("1230.5", '"1,230.5"'),
    "spaced thousands": PLAIN.replace("1230.5", "1\u202f230.5"),
    "full-width digits": PLAIN.replace("1230.5", "１２３０．５"),
    "titles": "Pelts, as traded\nYears,1900,1902\n\n" + PLAIN,
    "title that looks like data": "Years,1900,1902\n" + PLAIN,
    "Excel's hint": "sep=;\n" + PLAIN.replace(",", ";"),
    "units row": PLAIN.replace("lynx\n", "lynx\n(y),(pelts),(pelts)\n"),
    "empty rows and a footer": PLAIN.replace("\n", "\n,,\n\n") + "Total,1347.75,19.9\nSource: us",
    "predator first": '# 1, 2\nYear, "Lynx", Hare\n1900, 4, 1230.5\n1901,6.1,47.25\n1902,9.8,70',
    "header in a comment": "# " + PLAIN.replace(",", "\t"),
    "groups above a commented header": "When\t\tCounts\n# " + PLAIN.replace(",", "\t"),
    "spaces and units": PLAIN.replace(",", " ").replace("year", "time (year)"),
    "tabs lined up by eye": PLAIN.replace(",", "\t").replace("\t70", "\t\t70"),
    "unsorted": "year,hare,lynx\n1902,70,9.8\n1900,1230.5,4\n1901,47.25,6.1\n",
    "row said twice": PLAIN + "1902,70,9.8\n",
    "R's row names": 'year hare lynx\n"1" 1900 1230.5 4\n"2" 1901 47.25 6.1\n"3" 1902 70 9.8',
    "Markdown": "|t|n|p|\n|-|-|-|\n|1900|1230.5|4|\n|1901|47.25|6.1|\n|1902|70|9.8|",
    "across the page": "year,1900,1901,1902\nhare,1230.5,47.25,70\nlynx,4,6.1,9.8",
    "yearly dates": PLAIN.replace("\n190", "\n01/01/190"),
    "long format": "fig,day,kind,ind\n3,1900,Moose ,1230.5\n3,1901,moose,47.25\n3,1902,Moose,70\n"
    "3,1900,Wolves,4\n3,1901,Wolves,6.1\n3,1902,Wolves,9.8",
    "text between numbers": "Day,Prey,Ind_Prey,Predator,Ind_Predator\n"
    "1900,a,1230.5,b,4\n1901,a,47.25,b,6.1\n1902,a,70,b,9.8",
    "workbook": workbook(
        Notes=[["Read me"]],
        Data=[["Pelts"], [], ["Year", "Hare", "Lynx"], *zip(*EXPECTED, strict=True)],
    ),
}


@pytest.mark.parametrize("content", SAME_TABLE.values(), ids=SAME_TABLE)
def test_the_same_table_saved_in_other_ways(content):
    assert numbers(read(content)) == EXPECTED


def test_it_says_which_columns_it_took_and_why():
    observations = read(SAME_TABLE["predator first"])
    assert observations.columns_taken() == "time: Year, prey: Hare, predator: Lynx"
    assert "Going by the names" in observations.notes[0]
    assert observations.elapsed == (0, 1, 2)


@pytest.mark.parametrize("gap", ["", "NA", "n/a", "NaN", "-", "#N/A", "?"])
def test_gaps_are_not_zeros(gap):
    assert numbers(read(PLAIN.replace("47.25", gap)))[1] == (1230.5, None, 70)


def test_without_names_it_asks_for_the_prey_and_takes_what_is_left():
    text = "1900,30,4\n1901,47,9\n1902,20,6"
    assert question(text) == ("prey", ("column 2", "column 3"))
    assert numbers(read(text, prey="column 2")) == (EXPECTED[0], (30, 47, 20), (4, 9, 6))
    assert numbers(read(text, time="1", prey="3", predator="2"))[1] == (4, 9, 6)


def test_a_known_prey_does_not_make_any_other_column_its_predator():
    text = PLAIN.replace("lynx", "snow")
    assert question(text) == ("predator", ("snow", "none"))
    assert numbers(read(text, predator="none")) == EXPECTED[:2]


def test_p_alone_is_not_taken_for_the_predator():
    assert question(PLAIN.replace("hare,lynx", "P,Z"))[0] == "prey"


def test_columns_are_chosen_forgiving_case_spaces_and_units():
    text = PLAIN.replace("hare,lynx", "Blue Tits (per ha),hawk [1000]")
    assert numbers(read(text, prey="bluetits", predator=" HAWK")) == EXPECTED
    with pytest.raises(InputError, match="Did you mean lynx"):
        read(PLAIN, predator="lnyx")
    with pytest.raises(InputError, match="same column"):
        read(PLAIN, prey="hare", predator="2")


def test_two_columns_that_could_be_the_time():
    assert question("a,b,c\n1,2,9\n2,4,5\n3,8,7") == ("time", ("a", "b", "c"))


@pytest.mark.parametrize(
    ("text", "as_point", "as_comma"),
    [
        ("t\tn\tp\n0\t1,234\t5\n1\t2,000\t6", 1234, 1.234),
        ("t;n;p\n0;1.234;5\n1;2.000;6", 1.234, 1234),
    ],
)
def test_a_mark_before_three_digits_is_asked_about(text, as_point, as_comma):
    assert question(text) == ("decimal", ("point", "comma"))
    assert read(text, decimal="point").series[0].values[0] == as_point
    assert read(text, decimal="comma").series[0].values[0] == as_comma


def test_three_decimals_in_a_comma_separated_file_or_a_workbook_are_decimals():
    for content in (
        "t,n,p\n0,1.234,5\n1,2,6",
        workbook(A=[["t", "n", "p"], [0, 1.234, 5], [1, 2, 6]]),
    ):
        assert read(content).series[0].values == (1.234, 2)


@pytest.mark.parametrize(
    ("first", "second", "elapsed"),
    [
        ("2024-02-27", "2024-03-01", 3),
        ("27.02.2024", "01.03.2024", 3),
        ("2/27/24", "3/1/24", 3),
        ('"Feb 27, 2024"', "1 March 2024", 3),
        ("2024-02-27T00:00:00Z", "2024-02-27T14:00:00+02:00", 0.5),
        ("2/27/2024 12:00 AM", "2/27/2024 6:00 PM", 0.75),
        ("20240227", "20240301", 3),
        ("2023-01", "2025-01", 2),
        ("9:30", "11:00", 1.5),
    ],
)
def test_dates_as_the_time(first, second, elapsed):
    observations = read(f"when,n,p\n{first},1,2\n{second},3,4")
    assert observations.elapsed == (0, pytest.approx(elapsed))
    assert any("rates are per" in note for note in observations.notes)


def test_dates_in_a_workbook():
    rows = [["Date", "n", "p"], [date(2024, 1, 2), 1, 2], [datetime(2024, 1, 3, 12), 3, 4]]
    assert read(workbook(A=rows)).times == (0, 1.5)


def test_day_or_month_first_is_asked_about():
    text = "date,n,p\n01/02/2024,1,2\n01/03/2024,3,4"
    assert question(text) == ("dates", ("day-first", "month-first"))
    assert read(text, dates="month-first").elapsed == (0, 1)
    assert read(text, dates="day-first").elapsed == (0, pytest.approx(29 / 366))


def test_several_sheets():
    rows = [["t", "n", "p"], [0, 1, 2], [1, 3, 4]]
    book = workbook(North=rows, South=[*rows, [2, 5, 6]])
    assert question(book) == ("sheet", ("North", "South"))
    assert read(book, sheet="south").times == (0, 1, 2)


def test_long_format_is_read_by_answering_one_question_after_another():
    rows = [
        f"{flask},{day},{kind},{10 * flask + day + extra},{day % 2}"
        for flask in (1, 2)
        for day in range(4)
        for kind, extra in (("mite A", 0), ("mite B", 100))
    ]
    text = "\n".join(["treatment,day,species,seen,error", *rows])
    choices = Choices()
    for flag, answer in (("count", "seen"), ("prey", "mite B"), ("where", "treatment=2")):
        asked, options = question(text, **vars(choices))
        assert asked == flag and answer in options
        choices = choices.answered(flag, answer)
    assert numbers(read(text, **vars(choices)))[1:] == ((120, 121, 122, 123), (20, 21, 22, 23))
    assert choices.flags() == ["--prey", "mite B", "--count", "seen", "--where", "treatment=2"]


def test_repeated_times():
    text = PLAIN + "1902,80,10.2"
    assert question(text) == ("repeats", ("mean", "sum"))
    assert read(text, repeats="mean").series[0].values[-1] == 75
    assert read(text, repeats="sum").series[0].values[-1] == 150


def test_other_states_are_matched_by_name_or_by_choice():
    text = "t,x,y,top\n0,1,2,3\n1,4,5,6"
    assert read(text, ("x", "y", "top")).by_state(("x", "y", "top"))["top"].values == (3, 6)
    assert read(text, ("x", "y", "z"), column=("z=top",)).series[2].values == (3, 6)
    assert roles(("p", "grass", "n")) == {"n": "prey", "p": "predator", "grass": "grass"}


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("47.25", "about 47", "data:3: 'about 47' under hare is not a number"),
        ("47.25", "47,25", "data:3: 4 cells for 3 columns"),
        ("47.25", '"47,25"', "data:3: '47,25' under hare is not a number"),
        ("47.25", "1e999", "data:3: .* outside the limits"),
        ("47.25", '"47.25', "data:3: A quotation mark"),
        ("1901", "", "data:3: This row has counts but no time"),
        ("1901", "19O1", "data:3: '19O1' under year"),
        ("47.25", "\x1b[2J", "data:3: '\ufffd"),
    ],
)
def test_a_mistake_is_reported_by_line(old, new, message):
    with pytest.raises(InputError, match=message):
        read(PLAIN.replace(old, new))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("year,hare,lynx\n1,30,4 k\n2,47,6 k", "data:2: '4 k' under lynx"),
        ("week,a,b\nfirst,30,4\nsecond,47,3", "data:2: 'first' under week"),
    ],
)
def test_a_column_that_is_wrong_throughout_is_not_passed_over(text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_a_missing_cell_between_spaces_is_not_guessed():
    with pytest.raises(InputError, match=r"data:3: .*Write NA"):
        read(PLAIN.replace("47.25", "").replace(",", " "))


def test_limits():
    bomb = io.BytesIO()
    with zipfile.ZipFile(bomb, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/sharedStrings.xml", bytes(51_000_000))
    for content in (
        bomb.getvalue(),
        bytes(MOST_BYTES + 1),
        "1,2\n" * (MOST_ROWS + 1000),
        ("1," * 1001 + "\n") * 2,
        "1" * 200_000,
    ):
        with pytest.raises(InputError, match="limit of"):
            read(content)


def test_the_built_in_data_set_credits_its_source():
    observations = load_observations("lynx-hare")
    assert observations == BUILT_IN["lynx-hare"]
    assert hash(observations) == hash(BUILT_IN["lynx-hare"])
    assert "Hudson's Bay Company" in observations.notes[0]
    with pytest.raises(InputError, match="Did you mean lynx-hare"):
        load_observations("lynx_hare")


CELLS = st.sampled_from(
    [
        *("", "NA", "0", "1", "2", "-3", "1.234", "1,5", "1e400", '"', "#", "Total", "é", "a=b"),
        *("t", "hare", "lynx", "site", "species", "2024-01-02", "1/2/03", "9:30", "9999-12-31"),
        *("year", "month", "day", "date", "time", "hour", "99", "00", "2000-01", "Day 3", "3 h"),
        *("May", "Mon", "2 pm", "45000", "prey 1", "prey 2", "[run number]", "[step]", "Q1"),
    ]
)
TABLES = st.builds(
    lambda rows, delimiter: "\n".join(map(delimiter.join, rows)),
    st.lists(st.lists(CELLS, min_size=2, max_size=4), max_size=8),
    st.sampled_from(",;\t |"),
)
DAMAGED = st.builds(
    lambda whole, place, junk: whole[: place % len(whole)] + junk + whole[place % len(whole) + 1 :],
    st.sampled_from([x if isinstance(x, bytes) else x.encode() for x in SAME_TABLE.values()]),
    st.integers(0, 10_000),
    st.binary(max_size=3),
)


@settings(max_examples=600)
@given(st.binary() | st.text() | TABLES | DAMAGED)
def test_any_bytes_give_observations_or_a_message_and_questions_come_to_an_end(content):
    choices = Choices()
    for _ in range(12):
        try:
            observations = parse_observations(content, choices=choices)
        except ChoiceNeeded as needed:
            choices = choices.answered(needed.flag, needed.options[0])
            continue
        except InputError:
            return
        assert observations.as_read()
        for each in observations.replicates:
            assert list(each.times) == sorted(set(each.times))
            assert {len(series.values) for series in each.series} == {len(each.times)}
        return
    pytest.fail(f"Still asking after {choices}")
