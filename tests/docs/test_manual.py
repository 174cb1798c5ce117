"""The manual's links, commands and example files against the product."""

import re
import shlex
from pathlib import Path

import pytest

from predprey_tui.dynamics.vocabulary import QUANTITIES, SUFFIXES
from predprey_tui.expressions.functions import FUNCTIONS
from predprey_tui.models.library import built_in_ids

ROOT = Path(__file__).parents[2]
PAGES = {
    path: path.read_text("utf-8") for path in (ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")))
}


def blocks(text, language):
    return re.findall(rf"```{language}\n(.*?)```", text, re.DOTALL)


def anchors(text):
    headings = re.findall(r"^#+ (.*)", text, re.MULTILINE)
    return {re.sub(r"[^\w -]", "", each).lower().replace(" ", "-") for each in headings}


COMMANDS = [
    re.sub(r" > [\w.]+$", "", line)
    for text in PAGES.values()
    for block in blocks(text, "sh")
    for line in block.splitlines()
    if re.match(rf"predprey (run|analyze|sweep|conjecture) ({'|'.join(built_in_ids())}) ", line)
]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", PAGES[page]):
        target = (page.parent / path).resolve() if path else page
        assert target.exists(), path
        assert not anchor or anchor in anchors(PAGES[target]), anchor


def test_the_readme_lists_every_page():
    readme = PAGES[ROOT / "README.md"]
    assert [page.name for page in PAGES if f"(docs/{page.name})" not in readme] == []


@pytest.mark.parametrize("command", COMMANDS)
def test_a_command_runs(command, predprey):
    finished = predprey(*shlex.split(command, comments=True)[1:])
    assert finished.status in ((0, 1) if "conjecture" in command else (0,)), finished.err
    assert finished.out


@pytest.mark.parametrize(
    "text", blocks(PAGES[ROOT / "docs/models.md"], "toml"), ids=("least", "full")
)
def test_an_example_model_settles_on_an_orbit(text, tmp_path, predprey):
    (tmp_path / "mine.toml").write_text(text, "utf-8")
    finished = predprey("analyze", tmp_path / "mine.toml", "period > 1", "--json")
    assert '"period > 1": true' in finished.out


def test_every_name_of_the_language_is_explained():
    words = set(re.findall(r"\w+", PAGES[ROOT / "docs/expressions.md"]))
    assert {*QUANTITIES, *FUNCTIONS, *(f"X_{suffix}" for suffix in SUFFIXES)} <= words
