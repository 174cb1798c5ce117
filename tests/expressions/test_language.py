import math

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from predprey_tui.expressions import (
    Apply,
    Name,
    NoValue,
    Number,
    Undecided,
    Values,
    evaluate,
    parse,
    pretty,
    source,
    walk,
)
from predprey_tui.expressions.algebra import derivative
from predprey_tui.expressions.compiler import compile_formulas
from predprey_tui.expressions.functions import FUNCTIONS
from predprey_tui.support.errors import InputError

VALUES = {"a": 2.0, "b": 8.0, "alpha0": 0.5, "lam": 3.0}

SMOOTH = ["sqrt", "cbrt", "exp", "expm1", "ln", "log10", "log2", "log1p", "abs"]
SMOOTH += ["sin", "cos", "tan", "asin", "acos", "atan", "sinh", "cosh", "tanh"]
ARITHMETIC = ["+", "-", "*", "/", "^"]


def trees(unary, binary):
    leaves = st.sampled_from([*map(Name, VALUES), *map(Number, (0.0, 1.0, 2.0, 0.25, 1e-7, 3e20))])
    return st.recursive(
        leaves,
        lambda branches: (
            st.builds(Apply, st.sampled_from(["neg", *unary]), st.tuples(branches))
            | st.builds(Apply, st.sampled_from(binary), st.tuples(branches, branches))
        ),
        max_leaves=8,
    )


ANY_TREE = trees(
    ["not", *(name for name, function in FUNCTIONS.items() if function.least == 1)],
    [*ARITHMETIC * 3, "<", ">=", "==", "!=", "and", "or", "min", "max", "mod", "atan2", "close"],
)


def value(text):
    return evaluate(parse(text), Values(VALUES))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("2pi/sqrt(a b)", math.pi / 2),
        ("20*alpha0", 10),
        ("20 α₀ + λ + lambda", 16),
        ("−a", -2),
        ("-a^2", -4),
        ("a**-1", 0.5),
        ("2^3^2", 512),
        ("a² + b⁻¹", 4.125),
        ("(a²b + 1)¹⁰ / 33⁹", 33),
        ("√b·√a", 4),
        ("b/2a", 8),
        ("a(b - 1)[1 + 1]", 28),
        ("1e-3 + .5E1", 5.001),
        ("2e", 2 * math.e),
        ("1 < a ≤ 2 < b", True),
        ("1 < b < a", False),
        ("not a > b and (a = 2 or 1/0 > 0)", True),
        ("1/0 > 0 or a > 0", True),
        ("if(a > 0, 1, 1/0)", 1),
        ("exists(ln(-a))", False),
        ("0.1 + 0.2 == 0.3", True),
        ("close(24.00001, 24) and not close(1e-9, 2e-9)", True),
        ("max(a, b, 3) + mod(-1, 3)", 10),
    ],
)
def test_values(text, expected):
    assert value(text) == pytest.approx(expected)


@pytest.mark.parametrize("text", ["9^9^9", "exp(1000)", "1/0", "sqrt(-1)", "(-8)^0.5", "1e308*10"])
def test_what_is_no_finite_number_has_no_value(text):
    with pytest.raises(NoValue):
        value(text)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "Nothing was typed"),
        ("0,5", "0.5, not 0,5"),
        ("sqrt(0,5)", "decimals with a point"),
        ("1 000", "operator is missing"),
        ("5%", "0.05"),
        ("(a", "not closed"),
        ("a)", "no '\\('"),
        ("a +", "missing at the end"),
        ("sin a", "is a function"),
        ("1e999", "too large"),
        ("a.real", "point belongs only inside a number"),
        ("().__class__", "point belongs only inside a number"),
        ("__import__('os')", "no meaning"),
        ("eval('1')", "Unknown name"),
        ("alpa0", "Did you mean alpha0"),
        ("(" * 1000 + "1" + ")" * 1000, "nested"),
        ("-" * 1000 + "1", "nested"),
        ("2^" * 1000 + "1", "nested"),
        ("1+" * 5000 + "1", "longer than"),
    ],
    ids=lambda text: text[:20],
)
def test_mistakes_are_explained(text, message):
    with pytest.raises(InputError, match=message):
        value(text)


def test_an_undecided_part_is_not_taken_for_a_missing_one():
    class Unsure(Values):
        def lookup(self, name):
            raise Undecided(name)

    for text in ("exists(x)", "x > 0 or 1/0 > 0"):
        with pytest.raises(Undecided):
            evaluate(parse(text), Unsure({}))


def test_known_names_may_be_run_together():
    assert parse("2pi/sqrt(ab)", split_into=("a", "b")) == parse("2*pi/sqrt(a*b)")


@settings(max_examples=300)
@given(st.text("ab01e.+-*/^()<=, √²−α₀'\"", max_size=14) | st.text(max_size=8))
def test_any_text_has_a_finite_value_or_a_reason(text):
    try:
        result = value(text)
    except (InputError, NoValue) as error:
        assert str(error)
    else:
        assert isinstance(result, str) or math.isfinite(result)


@settings(max_examples=200)
@given(ANY_TREE)
def test_printing_and_parsing_is_a_round_trip(tree):
    assert parse(source(tree)) == tree
    assert parse(pretty(tree)) == tree
    assert source(tree).isascii()


@settings(max_examples=200)
@given(ANY_TREE)
def test_compiled_equals_evaluated(tree):
    try:
        expected = evaluate(tree, Values(VALUES))
        # `and` and `or` forgive a part without a value; a solver's equations need not.
        for part in (part for part in walk(tree) if isinstance(part, Apply)):
            evaluate(part, Values(VALUES))
    except NoValue:
        assume(False)
    names = (("alpha0", "lam"), ("a", "b"))
    assert compile_formulas((tree,), *names)(0.5, 3.0)(2.0, 8.0) == (expected,)
    with np.errstate(all="ignore"):
        compute = compile_formulas((tree,), *names, arrays=True)(0.5, 3.0)
        (on_arrays,) = compute(np.array([2.0]), np.array([8.0]))
    assert np.ravel(on_arrays)[0] == pytest.approx(float(expected), rel=1e-9)


@pytest.mark.parametrize(
    "text",
    [
        *(f"{name}(a/3)" for name in SMOOTH),
        *(f"(a + 1) {op} (a a)" for op in ARITHMETIC),
        *(f"{name}(a^3, 1.3 a)" for name in ("min", "max", "mod", "atan2")),
        "if(a > 1, a^2, -a) + floor(a + 0.5) - b",
    ],
)
def test_each_derivative_matches_differences(text):
    assert_derivative_matches(parse(text))


@settings(max_examples=100)
@given(trees(["sin", "atan", "tanh"], ["+", "-", "*"]))
def test_composed_derivatives_match_differences(tree):
    assume(Number(3e20) not in walk(tree))
    assert_derivative_matches(tree)


def assert_derivative_matches(tree):
    def at(node, a):
        return evaluate(node, Values({**VALUES, "a": a}))

    difference = (at(tree, 2 + 1e-6) - at(tree, 2 - 1e-6)) / 2e-6
    assert at(derivative(tree, "a"), 2) == pytest.approx(difference, rel=1e-6, abs=1e-6)


def test_a_message_stays_one_line_whatever_it_quotes():
    with pytest.raises(InputError, match=r"before 'a b\ufffd'"):
        parse('1 "a\nb\x1b"')
