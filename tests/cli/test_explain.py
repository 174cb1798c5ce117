import json


def test_the_working_of_lotka_volterra_ends_in_a_center(predprey):
    done = predprey("explain", "lv", "--preset", "fished", "--set", "a=2")
    assert done.status == 0
    assert "a = 2" in done.out and "f = 0.4" in done.out
    assert "is a center" in " ".join(done.out.split())
    assert max(map(len, done.out.splitlines())) <= 80


def test_json_gives_formulas_in_the_labs_language(predprey):
    summary = json.loads(predprey("explain", "growth", "--json").out)
    assert [x["state"] for x in summary["equilibria"]] == [{"n": "0"}, {"n": "D"}]
    assert summary["jacobian"] == [["a*(D - 2*n)"]]
