"""The child process: what stays out of the parent, and what happens when it is stopped or dies."""

import subprocess
import sys

import pytest

from predprey_tui.support.work import Cancelled, stop_when
from predprey_tui.symbolic import budget, child, request
from predprey_tui.symbolic.working import Topic
from tests.symbolic.zoo import settings_of


@pytest.fixture
def children(monkeypatch):
    started, popen = [], subprocess.Popen

    def start(*arguments, **options):
        started.append(popen(*arguments, **options))
        return started[-1]

    monkeypatch.setattr(subprocess, "Popen", start)
    return started


def endless():
    """Run in a child. Like SymPy, it never looks up from its work."""
    try:
        with budget.Budget(0.5).step():
            while True:
                pass
    except budget.OutOfTime:
        yield "interrupted"


def test_a_step_that_never_ends_is_interrupted():
    job = "tests.symbolic.test_request", "endless", ()
    assert list(child.streamed(*job, silence=60)) == ["interrupted"]


def test_a_stop_kills_the_child(children):
    with pytest.raises(Cancelled), stop_when(lambda: bool(children)):
        list(request.working_of(settings_of("holling")))
    assert [each.poll() is not None for each in children] == [True]


def test_if_the_child_dies_the_rest_is_in_numbers(children):
    sections = []
    for section in request.working_of(settings_of("logistic"), [Topic.MODEL, Topic.STABILITY]):
        if not sections:
            children[0].kill()
        sections.append(section)
    titles = [section.title for section in sections]
    assert "In numbers" in titles and titles[-1] == "The equilibria, with these numbers"


def test_a_class_can_load_the_page_without_sympy():
    program = (
        "import sys, predprey_tui.ui.tools.explain, predprey_tui.cli.explain;"
        "sys.exit('sympy' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", program]).returncode == 0
