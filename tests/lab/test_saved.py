import json
from dataclasses import replace
from pathlib import Path

import pytest

from predprey_tui.course.format.lesson import Readout
from predprey_tui.course.progress.progress import Progress
from predprey_tui.lab.saved import LabWork, pack, unpack
from predprey_tui.lab.shelf import Shelf
from predprey_tui.lab.state import free_lab
from predprey_tui.models.editing import editable_lines, edited
from predprey_tui.models.library import built_in_ids, load_model
from predprey_tui.models.settings import Settings
from predprey_tui.observations.series import Observations, Series
from predprey_tui.plots.views.spec import parse_view
from predprey_tui.support.errors import InputError

FIXTURES = Path(__file__).parents[1] / "fixtures"
FLASK = Observations("c.csv", "Day", (0.1, 1 / 3), (Series("prey", "Hare é", (1e-9, None)),))
DATA = replace(
    FLASK,
    notes=("A note.",),
    warnings=("A warning.",),
    span=("1 May", "2 May"),
    replicate="A",
    others=(replace(FLASK, replicate="B", times=(5.0, 7.0)),),
)


def busy_lab():
    lv = load_model("lv")
    model = edited(Settings(lv), ["n' = a*n*(1 - n/K) - alpha*n*p", editable_lines(lv)[1]])
    settings = Settings(model, {"K": "100*a", "n0": 0.1 + 0.2})
    view = parse_view('{kind = "time", title = "Mine \\"[b]\\"", show = ["n + p"]}', model)
    state = replace(
        free_lab(settings, DATA, [view]),
        readouts=(Readout("n_peak / 2"), Readout("misfit")),
        pinned=(settings.changed({"K": 7}),),
        starts=({"n0": 3.0, "p0": 4.0},),
        data_words=("--data", "c.csv"),
    )
    return LabWork(state, 2, {"claim": "n_peak < K", "table": "t\tn\n1\t2"})


def plain_lab(model="lv", **changes):
    return LabWork(free_lab(Settings(load_model(model), changes)))


def facts(work):
    """Models are equal only to themselves, so they are compared part by part."""
    state = work.state
    model = {name: getattr(state.model, name) for name in state.model.__dataclass_fields__}
    runs = [(each.changes, each.values) for each in (state.settings, *state.pinned)]
    return model, runs, replace(state, settings=None, pinned=()), work.shown, work.drafts


def test_everything_in_a_lab_comes_back():
    work = busy_lab()
    again, left_out = unpack(pack(work))
    assert (facts(again), left_out) == (facts(work), [])
    assert again.state.pinned[0].model is again.state.model


def test_so_does_every_kind_of_model():
    models = [load_model(each) for each in (FIXTURES / "pp2.ode", FIXTURES / "pp2.toml")]
    models += [replace(load_model(each)) for each in built_in_ids()]
    for model in (*models, load_model("lv")):
        work = LabWork(free_lab(Settings(model)))
        assert facts(unpack(pack(work))[0]) == facts(work)
    assert unpack(pack(work))[0].state.model is model


def test_a_lab_needs_its_model_file_no_more(tmp_path):
    (file := tmp_path / "mine.toml").write_text((FIXTURES / "pp2.toml").read_text())
    saved = pack(plain_lab(file))
    file.unlink()
    assert unpack(saved)[0].state.model.id == str(file)


def with_setup(saved, **entries):
    return replace(saved, setup=json.dumps(json.loads(saved.setup) | entries))


def test_a_saved_lab_never_opens_a_file():
    with pytest.raises(InputError, match="has no model"):
        unpack(with_setup(pack(plain_lab()), model={"id": str(FIXTURES / "pp2.toml")}))


@pytest.mark.parametrize("junk", [None, 7, "x\x1b", [], [None], [[1, 2]], {"a": None}, 1e999])
def test_junk_anywhere_is_a_message_or_harmless(junk):
    saved = pack(busy_lab())
    data, refused = json.loads(saved.data), 0
    spoiled = [with_setup(saved, **{name: junk}) for name in json.loads(saved.setup)]
    spoiled += [replace(saved, data=json.dumps(data | {name: junk})) for name in data]
    for each in spoiled:
        try:
            assert "\\u001b" not in pack(unpack(each)[0]).data
        except InputError:
            refused += 1
    assert refused >= 3


def window():
    progress = Progress()
    return progress, Shelf(progress)


def values_of_a():
    labs = [unpack(saved)[0] for saved in Progress().labs().values()]
    return [work.state.settings.changes.get("a") for work in labs]


def test_opening_another_lab_costs_no_work_and_unchanged_ones_do_not_pile_up():
    progress, shelf = window()
    shelf.begin(plain_lab())
    for a in (2, 3):
        shelf.keep(plain_lab(a=a))
    for a in (4, 5):
        shelf.begin(plain_lab(a=a))
        shelf.keep(replace(plain_lab(a=a), shown=1))
    progress.close()
    assert values_of_a() == ["5", "3"]
    for a in (6, 7):
        progress, shelf = window()
        assert shelf.resume(shelf.latest())[0].state.settings.value("a") == a - 1
        shelf.keep(plain_lab(a=a))
        progress.close()
        assert values_of_a() == [str(a), "3"]


def test_two_windows_on_one_lab_both_keep_their_work():
    progress, shelf = window()
    shelf.begin(plain_lab())
    shelf.keep(plain_lab(a=2))
    progress.close()
    windows = [window(), window(), (progress, shelf)]
    for _, shelf in windows[:2]:
        shelf.resume(shelf.latest())
    for a, (progress, shelf) in enumerate(windows, 3):
        shelf.keep(plain_lab(a=a))
        progress.close()
    assert values_of_a() == ["5", "4", "3"]


@pytest.mark.parametrize(
    ("entries", "words"),
    [({"version": 99}, "newer"), ({"settings": {"gone": "1"}}, "gone"), ({"views": 7}, "damaged")],
)
def test_a_lab_that_does_not_open_says_why_and_is_kept(entries, words):
    progress, shelf = window()
    progress.save_lab("old", saved := with_setup(pack(plain_lab()), **entries), {})
    with pytest.raises(InputError, match=f"cannot be opened, but is kept.*{words}"):
        shelf.resume("old")
    shelf.begin(plain_lab())
    shelf.keep(plain_lab(a=2))
    progress.close()
    assert Progress().labs()["old"] == saved


def test_one_that_opens_in_part_is_kept_too():
    progress, shelf = window()
    saved = with_setup(pack(plain_lab(a=2)), views=["hologram", "time"])
    progress.save_lab("old", saved, {})
    work, note = shelf.resume("old")
    assert ([view.kind for view in work.state.views], "hologram" in note) == (["time"], True)
    shelf.keep(plain_lab(a=3))
    progress.close()
    assert Progress().labs()["old"] == saved


def test_labs_travel_with_the_export(predprey, tmp_path, monkeypatch):
    progress, shelf = window()
    shelf.begin(plain_lab())
    shelf.keep(work := busy_lab())
    progress.close()
    predprey("progress", "export", tmp_path / "me.json")
    monkeypatch.setenv("PREDPREY_HOME", str(tmp_path / "elsewhere"))
    assert "1 lab" in predprey("progress", "import", tmp_path / "me.json").out
    assert "lab" not in predprey("progress", "import", tmp_path / "me.json").out.rpartition(":")[2]
    _, shelf = window()
    assert len(shelf.labs()) == 1
    assert facts(shelf.resume(shelf.latest())[0]) == facts(work)
