import pytest

from predprey_tui.plain.speech import spoken


@pytest.mark.parametrize(
    ("written", "said"),
    [
        ("ṅ = r n (1 − n/K)", "n dot equals r n open bracket 1 minus n over K close bracket"),
        ("a/(b c)", "a over open bracket b c close bracket"),
        ("2π/√(ab)", "2 pi over the square root of open bracket ab close bracket"),
        ("η ≤ 1, at 20 α₀.", "eta is at most 1, at 20 alpha 0."),
        ("x² + y⁻¹", "x squared plus y to the power minus 1"),
        ("ñ and p̃", "n tilde and p tilde"),
        ("-0.5 at 1e-06", "minus 0.5 at 1 times 10 to the power minus 6"),
        ("at (4, 2) (a well-known point)", "at (4, 2) (a well-known point)"),
        ("Señora Muñoz ── ⣿", "Señora Muñoz"),
    ],
)
def test_mathematics_is_put_into_words_and_prose_is_left_alone(written, said):
    assert spoken(written) == said
