import pytest

from predprey_tui.support.errors import InputError
from tests.observations.reading import numbers, question, read

BOTH = [((0, 1, 2), (10, 11, 12), (5, 6, 4)), ((0, 1, 2), (20, 21, 22), (8, 9, 7))]
WIDE = "\n0,10,20,5,8\n1,11,21,6,9\n2,12,22,4,7"
PAIRS = "\n0,10,5,20,8\n1,11,6,21,9\n2,12,4,22,7"


def runs(observations):
    return [numbers(each) for each in observations.replicates]


def grouped(heading, first, second):
    rows = [
        f"{name},{time},{prey},{predator}"
        for name, run in zip((first, second), BOTH, strict=True)
        for time, prey, predator in zip(*run, strict=True)
    ]
    return "\n".join([f"{heading},day,prey,predator", *rows])


@pytest.mark.parametrize(
    "text",
    [
        "day,prey_1,prey_2,predator_1,predator_2" + WIDE,
        "day,n1,n2,p1,p2" + WIDE,
        "day,Hare A,Hare B,Lynx A,Lynx B" + WIDE,
        "day,hare (site 1),hare (site 2),lynx (site 1),lynx (site 2)" + WIDE,
        "day,moose north,moose south,wolves north,wolves south" + WIDE,
        ",Prey,,Predator,\nday,A,B,A,B" + WIDE,
        "day,rep1_algae,rep1_rotifers,rep2_algae,rep2_rotifers" + PAIRS,
        "day,prey,predator,prey.1,predator.1" + PAIRS,
        ",Flask 1,,Flask 2,\nday,prey,predator,prey,predator" + PAIRS,
        "day,prey 1,prey 2,predator 2,predator 1\n0,10,20,8,5\n1,11,21,9,6\n2,12,22,7,4",
        "day,prey,pred,day,prey,pred\n0,10,5,0,20,8\n1,11,6,1,21,9\n2,12,4,2,22,7",
        grouped("replicate", 1, 2),
        grouped("Flask", "A", "B"),
        grouped("site", "North field", "South field"),
        grouped("pond_id", 7, 3),
        "site,day,prey,predator\nA,0,10,5\n,1,11,6\n,2,12,4\nB,0,20,8\n,1,21,9\n,2,22,7",
        "day,rep,prey,pred\n0,1,10,5\n0,2,20,8\n1,1,11,6\n1,2,21,9\n2,1,12,4\n2,2,22,7",
        "rep,day,species,count\n"
        + "\n".join(
            f"{rep},{time},{name},{run[place][time]}"
            for rep, run in enumerate(BOTH)
            for place, name in ((1, "hare"), (2, "lynx"))
            for time in range(3)
        ),
    ],
)
def test_replicates_in_columns_or_groups(text):
    assert runs(read(text)) == BOTH


def test_they_are_named_and_where_picks_one():
    text = grouped("flask", "A", "B")
    assert read(text).as_read().endswith("There are 2 replicates: flask A, flask B.")
    assert runs(read(text, where=("flask=b",))) == BOTH[1:]
    text = "day,prey_1,prey_2,predator_1,predator_2" + WIDE
    for answers in (
        {"where": ("replicate=2",)},
        {"prey": "prey_2"},
        {"prey": "3", "predator": "5"},
    ):
        assert runs(read(text, **answers)) == BOTH[1:]
    with pytest.raises(InputError, match="takes one of 1, 2"):
        read(text, where=("replicate=3",))


def test_repeats_pools_them():
    for text in (grouped("flask", "A", "B"), "day,n1,n2,p1,p2" + WIDE):
        assert runs(read(text, repeats="mean")) == [((0, 1, 2), (15, 16, 17), (6.5, 7.5, 5.5))]


@pytest.mark.parametrize("heading", ["treatment", "observer"])
def test_groups_that_may_differ_are_asked_about(heading):
    text = grouped(heading, "a", "b")
    assert question(text) == ("where", tuple(f"{heading}={x}" for x in ("a", "b", "all")))
    assert runs(read(text, where=(f"{heading}=all",))) == BOTH


def test_runs_that_nothing_names():
    text = "day,n,p\n0,10,5\n1,11,6\n2,12,4\n0,20,8\n1,21,9\n2,22,7"
    assert question(text) == ("repeats", ("mean", "sum", "replicates"))
    assert runs(read(text, repeats="replicates")) == BOTH


def test_unknown_species_are_asked_about_once():
    text = "day,mite 1,mite 2,thrips 1,thrips 2" + WIDE
    assert question(text) == ("prey", ("mite", "thrips"))
    assert runs(read(text, prey="mite")) == BOTH


def test_columns_that_are_not_plainly_replicates_can_be_listed():
    text = "day,hare adult,hare young,lynx adult,lynx young" + WIDE
    assert question(text)[0] == "prey"
    assert runs(read(text, prey="2,3", predator="lynx adult,lynx young")) == BOTH


@pytest.mark.parametrize("header", ["day,hare m,hare f,lynx m,lynx f", "day,x1,x2,x3,x4"])
def test_sexes_and_numbered_species_are_not_replicates(header):
    assert question(header + WIDE)[0] == "prey"


def test_two_prey_beside_one_predator_are_not_replicates():
    text = "day,prey1,prey2,predator\n0,1,2,3\n1,4,5,6"
    assert question(text) == ("prey", ("prey1", "prey2", "none"))
    assert read(text, ("prey1", "prey2", "p"), prey="prey1").others == ()


def test_one_population_in_replicates():
    found = read("day,rep1,rep2\n0,1,2\n1,3,4\n2,5,", ("n",))
    assert runs(found) == [((0, 1, 2), (1, 3, 5)), ((0, 1), (2, 4))]


def test_each_has_its_own_times_and_its_own_midnight():
    text = (
        "jar,time,n,p\nA,23:00,1,2\nA,01:00,3,4\nB,22:00,5,6\nB,23:00,7,8\nB,02:00,9,9\nC,22:00,1,1"
    )
    found = read(text)
    assert [each.elapsed for each in found.replicates] == [(0, 2), (0, 1, 4)]
    assert found.first_and_last == ("22:00", "02:00 (4 hours later)")
    assert found.warnings == ("Left out 'jar C': counts at fewer than two times.",)


@pytest.mark.parametrize("twin", ["North\u00a0field", "north  field", "North field\u200b"])
def test_names_that_look_the_same_are_one_group(twin):
    text = f"site,day,n,p\nNorth field,0,1,2\n{twin},1,3,4\nNorth field,2,5,6\n{twin},3,7,8"
    for answers in ({}, {"where": ("site=North field",)}):
        assert [each.times for each in read(text, **answers).replicates] == [(0, 1, 2, 3)]


def test_too_many_are_asked_about():
    rows = [f"{run},{day},{run + day},2" for run in range(60) for day in range(3)]
    assert question("\n".join(["run,day,n,p", *rows]))[0] == "where"
