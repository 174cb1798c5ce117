import json
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from predprey_tui.dynamics.study import Study
from predprey_tui.expressions import Values, evaluate
from predprey_tui.models.library import load_model
from predprey_tui.models.settings import Settings
from predprey_tui.models.structure import written_out
from predprey_tui.models.xppaut.translation import read_ode
from predprey_tui.support.errors import InputError

FIXTURES = Path(__file__).parents[1] / "fixtures"

WHOLE_SUBSET = """\
# A comment
" and XPPAUT's other kind
PAR a=2, B = 3  unset
p K=10
number half=.5
!twice=2*A
dN/dT = growth - eaten(n, P) \\
    + unset
p' = half*eaten(N,p) - b*P   # at the end of a line
growth=twice*n*room
room=1-n/k
eaten(x,y)=x*y/(1+x)
aux Both=n+p
aux growth=growth
init n=4
P(0)=5
@ TOTAL=30, dt=.01, xhi=30, meth=cvode
D
Anything at all may follow.
"""


def rates(model):
    chosen = Settings(model)
    values = {**chosen.values, **dict(zip(model.state_names, chosen.start, strict=True)), "t": 0}
    return [evaluate(written_out(model, state.equation), Values(values)) for state in model.states]


def test_the_whole_subset():
    model = read_ode(WHOLE_SUBSET, "m.ode")
    assert model.state_names == ("N", "p")
    assert model.parameters == ("a", "B", "unset", "K")
    assert (*Settings(model).start, Settings(model).value("t_end")) == (4, 5, 30)
    assert rates(model) == pytest.approx([4 * 4 * 0.6 - 4, 2 - 15])
    assert set(model.formulas) == {"half", "twice", "growth", "room", "Both"}
    assert Settings(model, {"a": 5}).value("twice") == 10


def test_pp2_is_the_same_model_in_both_formats():
    ode, toml = (load_model(FIXTURES / f"pp2.{suffix}") for suffix in ("ode", "toml"))
    assert ode.states == toml.states
    assert Settings(ode).values == Settings(toml).values


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_file_saved_by_notepad(tmp_path, encoding):
    path = tmp_path / "MODEL.ODE"
    path.write_bytes("# Lièvres\r\nx'=2\r\ndone\r\n".encode(encoding))
    assert rates(load_model(path)) == [2]


# The values are those that XPPAUT 6.11 prints.
@pytest.mark.parametrize(
    ("formula", "value"),
    [
        ("-2^2", -4),
        ("2^3^2", 64),
        ("2**3", 8),
        ("8/2/2", 2),
        ("LOG(10)", 2.3025851),
        ("heav(0)+sign(0)", 1),
        ("flr(-1.5)", -2),
        ("mod(-1,3)", 2),
        ("mod(-7.5,2)", 0.5),
        ("mod(1,-3)", 1),
        ("mod(4,-3)", 1),
        ("mod(-1,-3)", -4),
        ("mod(-4,-3)", -4),
        ("mod(-3,-3)", 0),
        ("(1==(1+1e-13))", 0),
        ("not(0)*3", 3),
        ("2*(not(0))", 2),
        ("not(2)+1", 1),
        ("3*(1<2&3<4)", 3),
        ("2*IF(1>0)THEN(1)ELSE(2)^2", 2),
        ("max(1.e1,PI)", 10),
    ],
)
def test_formulas_mean_what_they_mean_in_xppaut(formula, value):
    assert rates(read_ode(f"x'={formula}", "m.ode")) == [pytest.approx(value)]


def end_of_x(text):
    return Study(Settings(read_ode(text, "m.ode"))).number("x_end")


# The values are those in the last row that XPPAUT 6.11 writes.
@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("init x=1\n!k=2*x\nx'=x*(1-x/k)", 1.462117),
        ("!k=2*x+1\nx'=k\ninit x=3", 10),
        ("!k=t+1\nx'=k", 1),
        ("f(u)=u+x\n!a=f(1)\nx'=a\ninit x=2", 5),
        ("init x=2\n!a=b+1\n!b=c+1\n!c=x\nx'=a", 6),
        ("!a=b+1\nnumber b=2\nx'=a", 3),
        ("p r=0; h=4\nx'=r+h", 4),
        ("number a=1 ; b=2;\ninit x=1; y=2\nx'=a+b+y\ny'=0", 6),
        ("par m=-3\nx'=mod(-1,m)", -4),
        ("par a.b=2\nx'=a.b", 2),
        ("ceil(u)=u+5\nx'=ceil(1)", 6),
        ("x'=a\nend\npar a=2", 2),
        ("x'=sign(-t)+flr(-t)", -2),
        ("x'=-x-1\ninit x=1", -0.26424107),
    ],
)
def test_files_end_where_they_do_in_xppaut(text, value):
    assert end_of_x(f"{text}\n@ total=1\ndone") == pytest.approx(value, rel=1e-6)


@pytest.mark.parametrize(
    "line",
    [
        *("set fast {a=2,x=3}", "set slow {a=.5,\\\ntotal=5}", "only t,x", "b x-x'", "b (x-1)"),
        *("bndry x-1", "bdry x'", '" {a=2} Click here', "* a remark", "@ t0=5, tor_per=3"),
        "@ xp=t,yp=x,ntst=50,parmin=0,ds=-.01,autoxmax=2,but=go:ig,meth=cvode,toler=1e-9",
    ],
)
def test_lines_that_do_not_change_the_problem(line):
    text = f"par a=1\ninit x=1\nx'=-a*x\n{line}\n@ total=1\ndone"
    assert end_of_x(text) == pytest.approx(0.3678794, rel=1e-6)


@pytest.mark.parametrize(
    ("line", "total"),
    [
        ("@ total=2; dt=.01", 2),
        ("@ totaltime=2", 2),
        ("@ total=1 # total=3", 3),
        *((x, 20) for x in ("@ total = 2", "@total=2", "@ dt=.1;total=2")),
    ],
)
def test_the_total_is_the_one_that_xppaut_takes(line, total):
    model = read_ode(f"x'=1\n{line}", "m.ode")
    assert Settings(model).value("t_end") == total
    assert ("is ignored" in model.description) == (total == 20)


def test_derived_numbers_and_mod_follow_the_settings():
    model = read_ode("par m=3\ninit x=1\n!k=2*x\nx'=k+mod(1,m)", "m.ode")
    assert Study(Settings(model, {"x0": 4, "m": -3, "t_end": 1})).number("x_end") == pytest.approx(
        13
    )


def test_a_drive_written_with_mod_keeps_its_period():
    model = read_ode("par w=2\n!tau=6/w\nx'=mod(t-1,tau)-x", "m.ode")
    assert Study(Settings(model)).number("period") == pytest.approx(3)


def test_names_that_look_like_keywords():
    model = read_ode("p = 3\nd=2\npar e=5\ni'=p+d+e\ndn/dt=1\naux'=0\nd\nx'=1", "m.ode")
    assert rates(model) == [10, 1, 0]
    assert Settings(model).value("t_end") == 20


def test_names_that_collide_with_ours_are_renamed_and_it_says_so():
    text = "par n0=2,t_end=3,round=4,lambda=5,lam=6\nn'=n0*t_end*round*(lam-lambda)\ninit n=7"
    model = read_ode(text, "m.ode")
    assert model.parameters == ("n0_", "t_end_", "round_", "lam", "lam_")
    assert (rates(model), Settings(model).start) == ([24], (7,))
    assert "n0 is called n0_" in model.description


def test_an_argument_hides_a_name_only_inside_its_own_function():
    assert rates(read_ode("par a=2\nf(a)=g(a)\ng(t)=a*t\nx'=f(5)", "m.ode")) == [10]


def test_p_may_be_a_momentum():
    assert [state.signed for state in read_ode("q'=p\np'=-q", "m.ode").states] == [True, True]
    model = read_ode("n'=n*(1-p)\np'=p*(n-1)", "m.ode")
    assert [state.signed for state in model.states] == [False, False]


@pytest.mark.parametrize(
    ("line", "named"),
    [
        ("wiener w", "'wiener'"),
        ("table f data.tab", "'table'"),
        ("global 1 x-1 {x=0}", "'global'"),
        ("markov z 2", "'markov'"),
        ("export {x} {x}", "'export'"),
        ("options my.opt", "'options'"),
        ("#include other.ode", "#include"),
        ("y'=delay(x,1)", "'delay'"),
        ("y'=ran(1)", "'ran'"),
        ("y(t)=int{exp(-t)*y}", "'int'"),
        ("y[1..4]'=1", "array"),
        ("y(t+1)=y", "difference equation"),
        ("0=x-1", "algebraic"),
        ("@ meth=discrete", "meth=discrete"),
        ("@ t0=5\ny'=t", "t0=5"),
        ("@ t0=5\n!k=t", "t0=5"),
        ("@ meth=0", "meth=0"),
        ("@ stoch=1", "stoch=1"),
        ("@ fold=x", "fold=x"),
        ("@ total=2,5", "decimals with a point"),
        ("par a= 2", "takes a as 0"),
        ("init x=1;y=2", "skips y"),
        ("x(0)=2 # two", "starts x at 0"),
        ("!a=w+1\nw=3", "before w has a value"),
        ("!a=b\n!b=c\n!c=e\n!e=2", "Put those above it"),
        *((f"y'={x}", r"\(not\(") for x in ("2*not(0)", "not(1)<2", "-not(0)", "0&not(0)")),
        ("@ total=-1", "t_end"),
        ("par a=1/2", "plain number"),
        ("par a=0,5", "decimals with a point"),
        ("par X=1", "already defined on line 1"),
        ("init y=1", "Unknown variable 'y'"),
        ("y'=e", "Unknown name 'e'"),
        ("y'=x(1-x)", "not a function"),
        ("y'=if(x<1+y)then(1)else(0)", "Add brackets"),
        ("f(u)=f(u)", "calls itself"),
        ("y=y+x", "circle"),
        ("y'=" + "(" * 500 + "1" + ")" * 500, "nested"),
    ],
)
def test_the_rest_is_refused_by_name_and_line(line, named):
    with pytest.raises(InputError, match=rf"^m\.ode:3: .*{named}"):
        read_ode(f"x'=1\n\n{line}\ndone", "m.ode")


def test_functions_that_double_at_each_step_are_refused():
    lines = [f"f{k + 1}(x)=f{k}(f{k}(x))" for k in range(60)]
    with pytest.raises(InputError, match="limit"):
        read_ode("\n".join(["f0(x)=x*x", *lines, "y'=f60(y)"]), "m.ode")


@settings(max_examples=400)
@given(
    st.integers(0, len(WHOLE_SUBSET)),
    st.integers(0, 5),
    st.text("ndpt0'=(),^<@!\\\n é", max_size=5),
)
def test_any_slip_gives_a_model_or_a_line(place, length, typed):
    try:
        assert read_ode(WHOLE_SUBSET[:place] + typed + WHOLE_SUBSET[place + length :], "m").states
    except InputError as error:
        assert str(error).split(":")[1].isdigit()


def test_typed_names_ignore_case(predprey, tmp_path):
    path = tmp_path / "growth.ode"
    path.write_text("par R=2, E=5, Tau=7\nPop'=r*pop*(1-pop/e)\ninit pop=1\n")
    words = ["pop_eq", "POP_START", "at(Pop_eq, e = tau)", "--set", "e=3 r", "--set", "POP0=2"]
    report = json.loads(predprey("analyze", path, *words, "--json").out)
    assert list(report["values"].values()) == pytest.approx([6, 2, 7])
    assert predprey("analyze", "holling", "--set", "k=3").status == 2
