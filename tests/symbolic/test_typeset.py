import pytest

from predprey_tui.expressions import Name, parse
from predprey_tui.plain.speech import spoken
from predprey_tui.symbolic.typeset.boxes import chain_lines
from predprey_tui.symbolic.typeset.latex import latex
from predprey_tui.symbolic.typeset.markdown import as_markdown
from predprey_tui.symbolic.typeset.sentences import as_sentences
from predprey_tui.symbolic.typeset.text import as_text
from predprey_tui.symbolic.working import Chain, Matrix, Section, Topic, prose

MATRIX = Matrix(((parse("a - b"), parse("-c n/(h + n)")), (parse("d"), parse("0"))))


def laid_out(member, width=80):
    return chain_lines(Chain(Name("J"), (("=", member),)), width, str)


def test_a_fraction_stacks_inside_its_bracket():
    assert laid_out(parse("p (d n/(h + n) - m)")) == [
        "      ╭  d n      ╮",
        "J = p │ ───── − m │",
        "      ╰ h + n     ╯",
    ]


def test_a_matrix_is_framed_and_one_too_wide_goes_entry_by_entry():
    assert "J = │ a − b   − ───── │" in [x.replace("    │", "J = │") for x in laid_out(MATRIX)]
    narrow = laid_out(MATRIX, 22)
    assert "  J₁₁ = a − b" in narrow and max(map(len, narrow)) <= 22


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("alpha0 n/(k_c + n)", r"\frac{\alpha_{0} \, n}{k_{c} + n}"),
        ("a - (b - c)", r"a - \left(b - c\right)"),
        ("(-a)^2", r"{\left(- a\right)}^{2}"),
        ("sqrt(lam) >= 2.5e-7", r"\sqrt{\lambda} \ge 2.5 \times 10^{-7}"),
    ],
)
def test_latex(formula, expected):
    assert latex(parse(formula)) == expected


def test_a_formula_and_its_value_are_one_piece_of_latex():
    section = Section(Topic.MODEL, "T", (prose("Now {}{}{}.", Name("a"), " ≈ ", parse("0.5")),))
    assert as_markdown([section]).splitlines()[-1] == r"Now $a \approx 0.5$."


def test_a_users_words_stay_text():
    section = Section(Topic.MODEL, "# $5 \x1b[31m", (prose("{}", "<b>{}</b> *x* $y$"),))
    assert "\x1b" not in as_text([section], 80) + "".join(as_sentences(section))
    assert as_markdown([section]).splitlines()[::2] == [
        "# \\# \\$5 \ufffd\\[31m",
        r"\<b\>{}\</b\> \*x\* \$y\$",
    ]


def test_aloud_a_matrix_goes_by_rows_and_a_star_is_not_times():
    chains = Chain(Name("J"), (("=", MATRIX),)), Chain(Name("tr J"), (("=", Name("n*")),))
    lines = [spoken(x) for x in as_sentences(Section(Topic.STABILITY, "Here", chains))]
    assert lines[1:] == [
        "J equals the matrix with these rows.",
        "Row 1: a minus b; minus c n over open bracket h plus n close bracket.",
        "Row 2: d; 0.",
        "the trace of J equals n star.",
    ]
