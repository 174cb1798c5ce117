import pytest

from tests.observations.reading import numbers, question, read

APART = ((0, 1, 2, 3), (10, None, 11, None), (None, 5, None, 6))


@pytest.mark.parametrize(
    "text",
    [
        "day,prey,day,predator\n0,10,1,5\n2,11,3,6",
        "time,hare,,time.1,lynx\n0,10,,1,5\n2,11,,3,6",
        "prey,day,predator,day\n10,0,5,1\n11,2,6,3",
        "t_pred,t_prey,prey,predator\n1,0,10,5\n3,2,11,6",
        "hare year,hare,lynx year,lynx\n0,10,1,5\n2,11,3,6",
        "t1,n,t2,p\n0,10,1,5\n2,11,3,6",
        "date,n,date,p\n2024-03-01,10,2024-03-02,5\n2024-03-03,11,2024-03-04,6",
        "time,n,time,p\n23:00,10,00:00,5\n01:00,11,02:00,6",
    ],
)
def test_a_time_column_for_each_species(text):
    assert numbers(read(text)) == APART


def test_one_species_may_be_counted_for_longer():
    found = read("day,n,day,p\n0,10,0,5\n1,11,2,6\n2,12,,")
    assert numbers(found) == ((0, 1, 2), (10, 11, 12), (5, None, 6))


def test_one_time_column_for_all_is_warned_of():
    assert "several time columns" in read("day,n,day,p\n0,1,1,5\n2,2,3,6", time="1").warnings[0]


def test_time_columns_in_different_units_are_asked_about():
    assert question("time (h),n,time (d),p\n0,10,1,5\n24,11,3,6")[0] == "time"


@pytest.mark.parametrize(
    "header",
    [
        "year,hare,lynx,hare births,lynx kill rate",
        "year,hare,lynx,hare (sd),lynx (sd)",
        "year,hare (thousands),lynx (thousands),log hare,log lynx",
        "year,prey_mean,predator_mean,prey_sd,predator_sd",
        "year,count sheep,count wolves,sheep-energy,wolf-energy",
    ],
)
def test_exact_names_win(header):
    found = read(f"{header}\n0,1,2,3,4\n1,5,6,7,8")
    assert (numbers(found), found.warnings) == (((0, 1), (1, 5), (2, 6)), ())


def test_two_exact_names_are_asked_about():
    assert question("year,hare,vole,lynx\n0,1,2,3\n1,4,5,6") == ("prey", ("hare", "vole", "none"))


@pytest.mark.parametrize(
    ("name", "is_logged"),
    [
        *((x, True) for x in ("log_hare", "ln(hare)", "log10 hare", "lnHare", "loghare", "logN")),
        *((x, True) for x in ("hare (log)", "Hare.log2", "logged hare", "algae (log cells/ml)")),
        *((x, False) for x in ("hare", "logger count", "loggerhead", "analog")),
    ],
)
def test_logged_columns_are_warned_of(name, is_logged):
    found = read(f"year,{name},lynx\n0,1,2\n1,3,4", prey=name)
    assert ["logarithm" in each for each in found.warnings] == [True] * is_logged
