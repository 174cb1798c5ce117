import pytest

from predprey_tui.support.errors import InputError
from tests.observations.reading import numbers, read

RUNS = [((0, 1, 2), (100, 110, 90), (50, 55, 60)), ((0, 1), (80, 85), (40, 42))]
TOP = """\
"BehaviorSpace results (NetLogo 6.4.0)"
"pond.nlogo"
"experiment"
"03/01/2024 10:15:00:123 +0100"
"min-pxcor","max-pxcor","min-pycor","max-pycor"
"-25","25","-25","25"
"""
TABLE = """\
"[run number]","initial-number-sheep","wolf-reproduce","[step]","count sheep","count wolves"
"2","80","5","0","80","40"
"1","100","5","0","100","50"
"1","100","5","1","110","55"
"2","80","5","1","85","42"
"1","100","5","2","90","60"
"""
SPREADSHEET = """\
"[run number]","1","1","1","2","2","2"
"initial-number-sheep","100",,,"80",,
"[reporter]","[step]","count sheep","count wolves","[step]","count sheep","count wolves"
"[final]","2","90","60","1","85","42"
"[total steps]","2","2","2","1","1","1"

"[all run data]","[step]","count sheep","count wolves","[step]","count sheep","count wolves"
,"0","100","50","0","80","40"
,"1","110","55","1","85","42"
,"2","90","60",,,
"""
OLD_SPREADSHEET = """\
"[run number]","1","1","2","2"
"initial-number-sheep","100",,"80",
"[reporter]","count sheep","count wolves","count sheep","count wolves"
"[steps]","2","2","1","1"

"[all run data]","count sheep","count wolves","count sheep","count wolves"
,"100","50","80","40"
,"110","55","85","42"
,"90","60",,
"""


def plot(title, pens, *rows):
    names = ",,,,".join(f'"""{pen}"""' for pen in pens)
    lines = [f'"""{title}"""', '"x min","x max","y min","y max"', '"0","20","0","900"', "", names]
    lines.append(",".join(['"x","y","color","pen down?"'] * len(pens)))
    lines += [",".join(f'"{x}","{y}","105","true"' for x, y in row) for row in rows]
    return "\n".join([*lines, "", ""])


@pytest.mark.parametrize("body", [TABLE, SPREADSHEET, OLD_SPREADSHEET])
def test_behaviorspace(body):
    found = read(TOP + body)
    by_name = {each.replicate: numbers(each) for each in found.replicates}
    assert by_name == {"run 1": RUNS[0], "run 2": RUNS[1]}
    assert found.time_column == "[step]"
    assert "differ in initial-number-sheep" in found.warnings[0]
    for condition in ("[run number]=2", "run=2", "initial-number-sheep=80"):
        assert numbers(read(TOP + body, where=(condition,))) == RUNS[1]


def test_an_experiment_that_kept_only_the_ends():
    with pytest.raises(InputError, match="at every step"):
        read(TOP + OLD_SPREADSHEET.replace("[all run data]", "[final value]"))


def test_pens_of_different_lengths():
    text = plot("populations", ["sheep", "wolves"], [(0, 9), (0, 4)], [(1, 8), (2, 5)], [(2, 7)])
    assert numbers(read(text)) == ((0, 1, 2), (9, 8, 7), (4, None, 5))


def test_all_plots_in_one_file():
    text = plot("Sheep", ["default"], [(0, 9)], [(1, 8)])
    text += plot("Wolves", ["default"], [(0, 4)], [(1, 5)])
    assert numbers(read('"export-plots data (NetLogo 6.4.0)"\n' + text)) == ((0, 1), (9, 8), (4, 5))
