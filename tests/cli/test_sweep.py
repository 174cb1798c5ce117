import csv
import json
import math
from pathlib import Path

import pytest

FIXTURES = Path(__file__).parents[1] / "fixtures"
# AUTO's pp2 demo, as its manual prints them.
PP2 = [
    ("transcritical", 0.6),
    ("hopf", 0.671594),
    ("heteroclinic", 0.7080728),  # By shooting between the saddles with DOP853.
    ("transcritical", 0.821904),
    ("fold", 0.832929),
]


@pytest.fixture
def sweep(predprey):
    def run(*words):
        finished = predprey("sweep", *words, "--json")
        assert finished.status == 0, finished.err
        return json.loads(finished.out)

    return run


def points(report, of=None):
    return [(x["kind"], x["at"]) for x in report["bifurcations"] if of in (None, x["of"])]


def near(expected, rel=1e-6):
    return [(kind, pytest.approx(at, rel=rel)) for kind, at in expected]


def model_file(tmp_path, start, **equations):
    lines = ["[parameters]", "mu = 0.5", "[start]", *(f"{x} = {start}" for x in equations)]
    lines += ["[equations]", *(f'{name} = "{text}"' for name, text in equations.items())]
    lines += ["[states]", *(f"{name}.signed = true" for name in equations)]
    (path := tmp_path / "mine.toml").write_text("\n".join(lines))
    return path


@pytest.mark.parametrize(
    ("file", "words"),
    [("pp2.toml", (0, 1, "--points", 2)), ("pp2.ode", (0.9, 0.13, "--points", 7, "--log"))],
)
def test_pp2_has_its_published_points_on_any_grid(sweep, file, words):
    assert points(sweep(FIXTURES / file, "P", *words)) == near(PP2, 2e-6)


@pytest.mark.parametrize("scale", [1e-4, 1, 1e5])
def test_holling_is_invaded_and_then_cycles_at_any_scale(sweep, scale):
    report = sweep("holling", "K", scale, 10 * scale, "--set", f"h={scale}", "--points", 3)
    assert points(report) == near([("transcritical", 1.5 * scale), ("hopf", 4 * scale)])


def test_the_subcritical_hopf_point_of_nakajima(sweep):
    changes = [f"--set={each}" for each in ("a=1", "e=1", "beta=1", "c=1.2", "d=1.2", "alpha=3")]
    report = sweep("nakajima", "b", 0.5, 0.7, "--points", 2, *changes)
    assert points(report, "equilibrium") == near([("hopf", 0.55)])


def test_the_daily_orbit_doubles(sweep):
    words = ("alpha", "30 alpha0", "50 alpha0", "alpha0", "period", "--points", 2)
    report = sweep("forced", *words, "--set", "gamma=0.1")
    assert [row["period"] for row in report["rows"]] == pytest.approx([24, 48])
    at = 39.774 * report["rows"][0]["alpha0"]
    assert points(report) == near([("period-doubling", at)], 1.3e-5)


def test_a_center_is_no_hopf_point(sweep):
    assert points(sweep("lv", "a", 0.5, 2, "--points", 2)) == []


def test_a_spiral_that_turns_into_a_node_is_no_bifurcation(sweep):
    assert points(sweep("logistic", "b", 0.1, 2, "--points", 2)) == near([("transcritical", 1)])


@pytest.mark.parametrize(
    ("equation", "expected"),
    [
        ("mu + x - x^3", [("fold", -2 / 27**0.5), ("fold", 2 / 27**0.5)]),
        ("(mu - 0.3) x - x^3", [("pitchfork", 0.3)]),
        ("(mu - 0.3) x - x^2", [("transcritical", 0.3)]),
        ("0.04 - (mu - 0.1)^2 - x^2", [("fold", -0.1), ("fold", 0.3)]),
    ],
)
def test_normal_forms(sweep, tmp_path, equation, expected):
    path = model_file(tmp_path, 0.1, x=equation)
    assert points(sweep(path, "mu", -1, 1, "--points", 2)) == near(expected)


def test_a_fold_of_cycles(sweep, tmp_path):
    growth = "(mu + x^2 + y^2 - (x^2 + y^2)^2)"
    path = model_file(tmp_path, 1, x=f"x {growth} - y", y=f"y {growth} + x")
    report = sweep(path, "mu", -1, 1, "--points", 2)
    assert points(report) == near([("fold", -0.25), ("hopf", 0)])
    assert points(report, "orbit") == near([("fold", -0.25)])


def test_three_states_the_hopf_point_of_lorenz(sweep, tmp_path):
    path = model_file(tmp_path, 1, x="10 (y - x)", y="x (mu - z) - y", z="x y - 8/3 z")
    report = sweep(path, "mu", 20, 26, "--points", 2)
    assert points(report, "equilibrium") == near([("hopf", 470 / 19)])


def test_rows_follow_formulas_and_leave_gaps(sweep):
    rows = sweep("logistic", "b", 0.5, 1.5, "p_eq", "b^2", "--points", 2)["rows"]
    assert rows == [{"b": 0.5, "p_eq": 0.5, "b^2": 0.25}, {"b": 1.5, "p_eq": None, "b^2": 2.25}]


def test_bounds_and_expressions_may_begin_with_a_minus(sweep, tmp_path):
    path = model_file(tmp_path, 1, x="mu - x")
    rows = sweep(path, "mu", "-2*mu", "-1e-3", "-x_eq", "--points", 2)["rows"]
    assert rows == [{"mu": -1, "-x_eq": 1}, {"mu": -1e-3, "-x_eq": 1e-3}]


def test_a_resonance_curve_matches_the_exact_one(predprey):
    text = predprey("sweep", "oscillator", "omega", 0.2, 3, "x_amp", "--points", 15, "--csv").out
    header, *rows = csv.reader(text.splitlines())
    assert (header, len(rows)) == (["omega", "x_amp"], 15)
    for omega, amplitude in (map(float, row) for row in rows):
        assert amplitude == pytest.approx(1 / math.hypot(1 - omega**2, 0.3 * omega), rel=1e-6)


def test_rows_leave_an_orbit_that_has_turned_unstable(sweep, predprey):
    words = ("alpha", "36 alpha0", "50 alpha0", "period", "n_amp", "--points", 8)
    rows = sweep("forced", *words, "--set", "gamma=0.1")["rows"]
    assert [row["period"] for row in rows] == pytest.approx([24] * 2 + [48] * 6)
    for row in rows[::3]:
        changes = ("--set", "gamma=0.1", "--set", f"alpha={row['alpha']}")
        alone = json.loads(predprey("analyze", "forced", "n_amp", *changes, "--json").out)
        assert row["n_amp"] == pytest.approx(alone["values"]["n_amp"], rel=1e-5)


def test_the_plot_names_its_points(predprey):
    words = " ".join(predprey("sweep", "holling", "K", 1, 10).out.split())
    assert "Hopf" in words
    assert "K = 4" in words


@pytest.mark.parametrize(
    ("words", "problem"),
    [
        (("holling", "k", 1, 2), "K"),
        (("holling", "K", 1, 1), "starts and ends at 1"),
        (("holling", "K", -1, 2, "--log"), "zero"),
        (("holling", "K", -2, -1), "K > 0"),
        (("holling", "K", 1, "t_extinct"), "TO has no value"),
        (("holling", "K", 1, 2, "--points", 1), "--points"),
        (("holling", "K", 1, 2, "n_eqq"), "n_eq"),
    ],
)
def test_bad_input_is_one_line(predprey, words, problem):
    finished = predprey("sweep", *words)
    assert (finished.status, finished.out, finished.err.count("\n")) == (2, "", 1)
    assert problem in finished.err


def test_a_change_of_stability_is_never_called_no_bifurcation(predprey):
    model = FIXTURES / "models/two_consumers.toml"
    words = " ".join(predprey("sweep", model, "k2", 0.1, 1).out.split())
    assert "No bifurcation" not in words
    assert "change stability at k₂ = 0.5" in words


def test_the_notes_say_why_a_branch_ends(sweep, tmp_path):
    report = sweep(model_file(tmp_path, 1, x="1 - (mu - 0.3) x"), "mu", 0.2, 1, "--points", 2)
    assert any("0.3: a state grows beyond all bounds" in note for note in report["notes"])


def test_a_subcritical_hopf_point_and_the_fold_of_its_cycle(sweep):
    changes = ("--set", "a=1.9", "--set", "d=0.02", "--points", 2)
    report = sweep(FIXTURES / "models/tanner.toml", "b", 0.45, 0.55, *changes)
    assert points(report) == near([("hopf", 0.4829383), ("fold", 0.5072027)])
    assert [x.get("criticality") for x in report["bifurcations"]] == ["subcritical", None]


def test_the_yearly_orbit_meets_a_torus(sweep):
    model = FIXTURES / "models/seasonal.toml"
    report = sweep(model, "b", 0.33, 0.4, "--set", "eps=0.02", "--points", 2)
    assert points(report) == near([("torus", 0.3333556)])


def test_against_a_second_setting(sweep, predprey):
    words = "holling", "K", "1", "3", "--against", "m=0.2:d"
    report = sweep(*words)
    curves = {curve["kind"]: curve["points"] for curve in report["curves"]}
    assert curves.keys() == {"hopf", "transcritical"} and report["points"] == report["notes"] == []
    assert [k * (0.5 - m) / (0.5 + m) for k, m in curves["hopf"]] == pytest.approx(
        [1] * len(curves["hopf"])
    )
    assert {x["label"] for x in report["regions"]} == {"cycle", "steady", "prey only"}
    rows = list(csv.DictReader(predprey("sweep", *words, "--csv").out.splitlines()))
    assert [[float(x["K"]), float(x["m"])] for x in rows if x["kind"] == "hopf"] == curves["hopf"]
    assert "The Hopf curve runs from" in " ".join(predprey("sweep", *words).out.split())


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["m"], "such as m=0.1:0.5"),
        (["m=1"], "such as m=0.1:0.5"),
        (["K=1:2"], "swept already"),
        (["mm=1:2"], "mm"),
        (["m=1:1"], "starts and ends"),
        (["m=1:nonsense"], "HIGH"),
        (["m=-2:-1"], "m cannot be"),
    ],
)
def test_a_bad_second_setting(predprey, words, cause):
    finished = predprey("sweep", "holling", "K", "1", "3", "--against", *words)
    assert finished.status == 2 and cause in finished.err and finished.err.count("\n") == 1
