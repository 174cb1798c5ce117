from predprey_tui.dynamics.study import Study
from predprey_tui.lab.state import spanning
from predprey_tui.models.library import load_model
from predprey_tui.models.settings import Settings
from predprey_tui.plots.views.draw import finished
from predprey_tui.plots.views.scene import Scene
from predprey_tui.plots.views.spec import parse_view
from tests.observations.reading import read

TEXT = "jar,day,hare,lynx\nA,1,10,5\nA,2,11,6\nB,5,20,8\nB,8,21,9"


def figure(kind):
    model, observations = load_model("lv"), read(TEXT)
    study = Study(spanning(Settings(model), observations), observations)
    assert study.settings.value("t_end") == 3
    return finished(parse_view(kind, model), Scene(study))


def test_each_replicate_is_drawn_from_its_own_start_under_one_label():
    drawn = {x.label: (list(x.x), list(x.y)) for x in figure("time").points}
    assert drawn == {"hare": ([0, 1, 0, 3], [10, 11, 20, 21]), "lynx": ([0, 1, 0, 3], [5, 6, 8, 9])}


def test_no_trail_joins_two_replicates():
    trails = [list(curve.x) for curve in figure("phase").curves if len(curve.x) <= 4]
    assert [10, 11] in trails and [20, 21] in trails
