"""Each trap is a pair: a statement that a careless prover would prove, and a true neighbour."""

import pytest

from predprey_tui.symbolic.proving.problem import Answer, Cover
from tests.symbolic.proving.asking import decision, is_proved, stated

ALLEE = """
[equations]
n = "r n (n - A) (K - n)"
[parameters]
r = { value = 1, allowed = "r > 0" }
A = { value = 1, range = [0.5, 2], allowed = "A > 0" }
K = { value = 5, range = [3, 9], allowed = "K > 0" }
[start]
n = 2
"""
CLOSED = """
[equations]
n = "g p - b n p"
p = "b n p - g p"
[parameters]
b = { value = 2, range = [2, 3], allowed = "b > 0" }
g = { value = 1, range = [0.5, 1], allowed = "g > 0" }
k = 0
[start]
n = 0.9
p = 0.1
"""
LEAKY = CLOSED.replace('"g p - b n p"', '"g p - b n p + k (1 - n - p)"')
SEASONS = """
[equations]
n = "n (1 + eps {} - n)"
[parameters]
eps = {{ value = 0.5, range = [0.1, 0.9] }}
w = {{ value = 1, range = [0.5, 2] }}
[start]
n = 1
"""
CHAIN = """
[equations]
x = "y"
y = "z"
z = "-a z - b y - c x"
[parameters]
a = { value = 1, allowed = "a > 0" }
b = { value = 2, allowed = "b > 0" }
c = { value = 1, allowed = "c > 0" }
[start]
x = 1
y = 0
z = 0
"""
HARVEST = '[equations]\nn = "n (1 - n) - h"\n[parameters]\nh = 0.1\n[start]\nn = 0.5'
KINK = '[equations]\nn = "n (1 - max(n, k n))"\n[parameters]\nk = 2\n[start]\nn = 1'
JUMP = '[equations]\nn = "n (if(n < k, 2, 0.5) - n)"\n[parameters]\nk = 1\n[start]\nn = 1'

# model, what varies, the trap, its neighbour
PAIRS = {
    "zero divisor": ("lv", "a=1:3", "(a - 2)/(a - 2) == 1", "(a + 2)/(a + 2) == 1"),
    "always a zero divisor": ("lv", "a", "1/(a - a) == 5", "1/(a + a) > 0"),
    "zero times no value": ("lv", "a=1:3", "0 * sqrt(a - 2) == 0", "0 * sqrt(a) == 0"),
    "negative divisor": ("lv", "a=1:1.5", "1/(a - 2) > 0", "1/(a - 2) < 0"),
    "root of a square": (
        "lv",
        "a=1:3",
        "sqrt((a - 2)^2) == a - 2",
        "sqrt((a - 2)^2) == abs(a - 2)",
    ),
    "root below": (
        "lv",
        "a=1:1.5",
        "sqrt(1/(a - 2)^2) (a - 2) == 1",
        "sqrt((a - 2)^-2) (2 - a) == 1",
    ),
    "square of a root": ("lv", "a=1:3", "sqrt(a - 2)^2 == a - 2", "sqrt(a)^2 == a"),
    "a root is not negative": ("lv", "a", "sqrt(a) < 0 or a > 1", "sqrt(a) > a or a >= 1"),
    "cube root": ("lv", "a", "a^(1/3) a^(1/3) == a", "a^(1/3) a^(2/3) == a"),
    "power of a power": ("lv", "a=1:3 b", "((a - 2)^2)^(b/2) == (a - 2)^b", "(a^2)^(b/2) == a^b"),
    "powers differ": ("lv", "a b", "a^b == a^(2 b)", "a^b a^b == a^(2 b)"),
    "powers fall too": ("lv", "a b", "a^b > 1", "(a + 1)^b > 1"),
    "logarithm": ("lv", "a=0.5:2", "ln(a) < a - 1", "ln(a) <= a - 1"),
    "decimals are exact": ("lv", "", "0.1 + 0.2 > 0.3", "0.1 + 0.2 == 0.3"),
    "lost digits": ("lv", "a", "1.00000000000000001 a <= a", "1.00000000000000000 a <= a"),
    "lost to zero": ("lv", "a", "diff(1e-400 n, n) == 0", "diff(1e-300 n, n) > 0"),
    "lost whole digits": ("lv", "", "9007199254740993 == 2^53", "9007199254740992 == 2^53"),
    "no folding in floats": ("lv", "", "diff(n/3, n) == 0.3333333333333333", "3 diff(n/3, n) == 1"),
    "pi": ("lv", "", "pi == 3.141592653589793", "3.14159 < pi < 3.1416"),
    "no tolerance": ("lv", "a", "a (1 + 1e-14) <= a", "close(a (1 + 1e-14), a)"),
    "close to zero": ("lv", "a=1:2", "close(a/1e5, 0)", "close(a/1e7, 0)"),
    "ends are included": ("lv", "a=1:2", "a < 2", "a <= 2"),
    "a start of zero": ("lv", "n0=0:5", "rate(n) > 0", "rate(n) >= 0"),
    "existence": ("logistic", "b=0.5:1.5", "exists(p_eq)", "exists(p_eq) or b >= 1"),
    "none is not false": ("logistic", "b=1.1:1.5", "not stable", "not exists(stable)"),
    "a center is not stable": ("logistic", "b=0:0.5", "stable", "stable or b == 0"),
    "several equilibria": (ALLEE, "A K", "n_eq == K", "n_eq == K or n_eq == A"),
    "any may be meant": (ALLEE, "A K", "stable", "stable or n_eq == A"),
    "a fold": (HARVEST, "h=0.1:0.3", "exists(n_eq)", "h <= 0.25 or not exists(n_eq)"),
    "a conserved total": (CLOSED, "b g", "not stable", "n_eq == g/b"),
    "conserved at one value": (LEAKY, "b g k=0:1", "k > 0 or det == 0", "k == 0 or det > 0"),
    "three states": (CHAIN, "a b c", "stable", "if(a b > c, stable, not stable)"),
    "a corner": (KINK, "k=0.5:2", "n_eq == 1/k", "n_eq <= 1"),
    "slope of a step": ("lv", "n0", "diff(heav(n - 10), n) == 0", "diff(n heav(a), n) == 1"),
    "a jump": (JUMP, "k", "n_eq == 2 or n_eq == 0.5", "rate(n) <= 1"),
    "mean of a square": (SEASONS.format("cos(w t)^2"), "eps", "n_eq == 1", "n_eq == 1 + eps/2"),
    "mean of a product": (
        SEASONS.format("(sin(t) cos(t))^2"),
        "eps",
        "n_eq == 1 + eps/4",
        "n_eq == 1 + eps/8",
    ),
    "two phases": (SEASONS.format("cos(t) cos(t + 1)"), "eps", "n_eq == 1", "rate(n) >= -eps"),
    "half a wave's period": (SEASONS.format("sin(t)^2"), "eps", "eq(sin(t)) == 0", "stable"),
    "a drive that stands": (
        SEASONS.format("cos(w t)"),
        "w=0:1",
        "n_eq == 1",
        "w == 0 or n_eq == 1",
    ),
    "a drive that is off": ("forced", "eps=0:1", "eq(cos(omega t)) == 0", "eq(sun) == D/2"),
    "a slow wave": ("forced", "a", "eq(cos(omega t/2 + 1)) == 0", "eq(cos(omega t + 1)) == 0"),
    "time starts at 0": ("forced", "flux", "sun == D/2", "sun == 0"),
    "ties follow": ("solar", "a", "at(b, a = 2 a) == b", "at(b, a = 2 a) == 2 b"),
    "slopes follow ties": ("solar", "a", "slope(b, a) == 0", "slope(b, a) == 1/z"),
    "slope at a corner": (
        "lv",
        "a=1:3",
        "abs(slope(sqrt((a - 2)^2), a)) == 1",
        "slope(a^2, a) == 2 a",
    ),
    "not allowed there": ("lv", "a", "at(a < 0, a = -a)", "not exists(at(a, a = -a))"),
    "a path from outside": ("growth", "n0=1:800", "n_peak <= D", "n_peak <= max(D, n0) + 1"),
    "a path to the bound": ("growth", "n0=1:600", "n_peak <= 650", "n_peak <= 701"),
    "flat at the bound": ("growth", "n0=1:600", "peak((n - 650)^3) <= 0", "n_peak <= D"),
    "a path below": ("growth", "n0=800:900", "n_low >= 750", "n_low >= 699"),
}


@pytest.mark.parametrize("name", PAIRS)
def test_the_trap_is_not_proved_and_its_neighbour_is(name):
    model, vary, trap, neighbour = PAIRS[name]
    assert not is_proved(stated(model, trap, vary))
    assert is_proved(stated(model, neighbour, vary))


@pytest.mark.parametrize("assume", [["a < 0"], ["a > 2", "a < 1"], ["a > 11"], ["a^2 < 2 a - 1"]])
def test_assumptions_that_nothing_meets_prove_nothing(assume):
    found = decision(stated("lv", "a > 0", "a", assume))
    assert found.answer is Answer.VACUOUS
    assert "meet the assumptions" in found.reason


def test_an_assumption_out_of_reach_is_left_out_and_not_taken_as_false():
    assert is_proved(stated("lv", "a > 0", "a", ["period > 1"]))
    assert not is_proved(stated("lv", "a > 1", "a", ["period > 1"]))


@pytest.mark.parametrize(
    ("statement", "vary", "cover", "has_gaps"),
    [
        ("a + b >= 0", "a b", Cover.ALLOWED, False),
        ("a b > 0", "a b=0.1:1", Cover.POSITIVE, False),
        ("a < 11", "a", Cover.RANGES, False),
        ("p_eq > 0", "b", Cover.ALLOWED, True),
    ],
)
def test_a_proof_claims_no_more_than_it_covers(statement, vary, cover, has_gaps):
    found = decision(stated("logistic", statement, vary))
    assert (found.cover, found.has_gaps) == (cover, has_gaps)


def test_all_positive_values_do_not_cover_a_range_from_zero():
    assert not is_proved(stated("logistic", "a b > 0", "a b=0:1"))
