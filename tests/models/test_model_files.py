import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from predprey_tui.models.library import built_in_ids, load_model
from predprey_tui.models.reader import read_model
from predprey_tui.models.settings import Settings
from predprey_tui.support.errors import InputError
from predprey_tui.support.toml import FileError, parse_document

MINIMAL = """\
[parameters]
a = 2
b = "a / 2"

[start]       # the settings n0 and p0
n = 1
p = 3

[equations]   # time derivatives; t is the time
n = "a * n * (1 - p)"
p = "b * p * (n - 1)"
"""


def read(text):
    return read_model(parse_document(text, "own.toml"), "own.toml")


def test_the_least_that_a_file_needs():
    model = read(MINIMAL)
    assert Settings(model).values == {"a": 2, "b": 1, "n0": 1, "p0": 3, "t_end": 50}
    assert model.equation_lines() == ["ṅ = a n (1 − p)", "ṗ = b p (n − 1)"]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_files_as_notepad_saves_them(tmp_path, encoding):
    path = tmp_path / "own.toml"
    path.write_bytes(f'title =\xa0"Lièvre"\n{MINIMAL}'.replace("\n", "\r\n").encode(encoding))
    model = load_model(path)
    assert (model.title, model.states) == ("Lièvre", read(MINIMAL).states)


@pytest.mark.parametrize(
    ("old", "new", "line", "message"),
    [
        ("a = 2", "a = 0,5", 2, "with a point"),
        ("a = 2", "a = nan", 2, "finite"),
        ("a = 2", "a = true", 2, "needs a number"),
        ("a = 2", 'a = "n"', 2, "changes during a run"),
        ("a = 2", 'a = "b"', 2, "a circle"),
        ("a = 2", "a = 2\nsin = 1", 3, "already has a meaning"),
        ("a = 2", "a = { value = 2, rnage = [1, 3] }", 2, "Did you mean range?"),
        ("a = 2", "a = { value = 2, range = [3, 1] }", 2, "lower first"),
        ("a = 2", 'a = { value = 2, allowed = "a < 1" }', 2, "Allowed: a < 1"),
        ('"a / 2"', "a / 2", 3, "for a formula"),
        ('"a / 2"', "“a / 2”", 3, "straight quotes"),
        ("p = 3", "", 5, "p has no start"),
        ("p = 3", "p = -3", 7, "p₀ ≥ 0"),
        ("p = 3", "p = 3\np = 4", 8, "twice"),
        ("[equations]", "[equation]", 9, "Did you mean equations?"),
        ("b * p", "bp", 11, "Did you mean b*p?"),
        ("(n - 1)", "(n - 1", 11, "not closed"),
        ("(n - 1)", "peak(n)", 11, "cannot be used here"),
        ("[parameters]", "version = 2\n[parameters]", 1, "Upgrade"),
        ("[parameters]", 'version = "1"\n[parameters]', 1, "Write version = 1"),
        ("[parameters]", "```toml\n[parameters]", 1, "Remove the lines"),
        ("[parameters]", '[drive]\nstrength = "c"\n[parameters]', 2, "Unknown name"),
        ("[parameters]", "[presets]\nx = { set = { c = 1 } }\n[parameters]", 2, "Unknown setting"),
    ],
)
def test_a_mistake_is_reported_by_line(old, new, line, message):
    with pytest.raises(FileError) as caught:
        read(MINIMAL.replace(old, new))
    assert caught.value.line == line
    assert message in caught.value.problem


def test_formulas_that_double_at_each_line_are_refused():
    doubling = "".join(f'f{index + 1} = "f{index} * f{index}"\n' for index in range(60))
    with pytest.raises(FileError, match="written out"):
        read(f'{MINIMAL}[formulas]\nf0 = "n"\n{doubling}')


@pytest.mark.parametrize(
    ("rate", "start", "signed"),
    [
        ("x (1 - y)", 1, False),
        ("x (1 - x) - 0.1", 1, False),
        ("x (1 - y)", -1, True),
        ("y", 1, True),
        ("y - x", 1, True),
    ],
)
def test_which_states_are_populations(rate, start, signed):
    model = read(f'[equations]\nx = "{rate}"\ny = "-x"\n[start]\nx = {start}\ny = 1')
    assert model.states[0].signed == signed


@pytest.mark.parametrize("model_id", built_in_ids())
def test_built_in_settings_are_described_and_start_within_their_ranges(model_id):
    model = load_model(model_id)
    for name, setting in model.settings.items():
        assert setting.meaning
        assert setting.range[0] <= Settings(model).value(name) <= setting.range[1]


KEYS = st.sampled_from(
    [
        "a",
        "n",
        "p",
        "n0",
        "t",
        "t_end",
        "value",
        "range",
        "allowed",
        "unit",
        "signed",
        "end",
        "period",
        "set",
        "title",
        "λ",
        "1x",
    ]
)
TABLES = st.sampled_from(
    ["formulas", "states", "time", "drive", "presets", "states.n", "presets.x"]
)
ENTRIES = st.recursive(
    st.sampled_from(["0", "-1", "1e308", "inf", "true", '"n"', '"a"', '""', '"1/0"', "2020-01-01"]),
    lambda inner: (
        st.lists(inner, max_size=2).map(lambda items: f"[{', '.join(items)}]")
        | st.builds('{{ "{}" = {} }}'.format, KEYS, inner)
    ),
    max_leaves=3,
)


@settings(max_examples=300)
@given(st.integers(0, 12), TABLES, KEYS, ENTRIES)
def test_any_entry_anywhere_loads_or_is_refused_by_line(place, table, key, entry):
    lines = [*MINIMAL.splitlines(), f"[{table}]"]
    lines.insert(place if place < 8 else len(lines), f'"{key}" = {entry}')
    try:
        model = read("\n".join(lines))
    except InputError as error:
        assert 1 <= error.line <= len(lines)
    else:
        assert Settings(model).value("t_end") > 0
