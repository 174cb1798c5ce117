import os

import pytest

from predprey_tui.claims import survey
from predprey_tui.claims.catalogue import select
from predprey_tui.classroom.processes.shared_work import SharedWork
from predprey_tui.support.work import Cancelled, stop_when
from predprey_tui.symbolic import request, sharing
from tests.symbolic.zoo import settings_of

pytestmark = pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")


@pytest.fixture
def shared(monkeypatch):
    monkeypatch.setattr(os, "cpu_count", lambda: 2)
    return SharedWork()


def in_another_lab(work):
    """Whether it returns true there."""
    if not (process := os.fork()):
        try:
            os._exit(0 if work() else 1)
        finally:
            os._exit(2)
    return os.waitpid(process, 0)[1] == 0


def test_what_one_lab_worked_out_another_gets_without_work(shared):
    assert in_another_lab(lambda: list(shared.results("lv", lambda: iter("ab"))))
    assert list(shared.results("lv", pytest.fail)) == ["a", "b"]
    assert list(shared.results("holling", lambda: iter("c"))) == ["c"]


def test_a_survey_of_the_claims_is_shared_and_takes_no_turn_from_the_class(shared, monkeypatch):
    monkeypatch.setattr(survey, "_run", lambda groups, _: iter(groups[0]))
    claims = select(models=["growth", "lv"])
    sharing.share_through(shared.results, background=SharedWork(most_turns=1).results)
    try:
        unfinished = survey.survey(claims, "lv")
        assert next(unfinished).startswith("lv-")
        assert in_another_lab(lambda: shared._takes(0))
        assert len(list(unfinished)) == len(claims) - 1
        monkeypatch.setattr(survey, "_run", pytest.fail)
        assert in_another_lab(
            lambda: list(survey.survey(claims, "growth")) == [x.id for x in claims]
        )
    finally:
        sharing.share_through(None)


def test_a_lab_waits_for_its_turn_and_can_give_up(shared):
    def has_to_wait():
        with pytest.raises(Cancelled), stop_when(lambda: True):
            next(shared.results("other", lambda: iter("x")))
        return True

    unfinished = shared.results("lv", lambda: iter("ab"))
    next(unfinished)
    assert in_another_lab(has_to_wait)
    unfinished.close()
    assert not in_another_lab(has_to_wait)
    assert list(shared.results("lv", lambda: iter("whole"))) == list("whole")


def test_only_the_same_settings_share_a_working(monkeypatch):
    keys = []
    monkeypatch.setattr(sharing, "_sharer", lambda key, run: keys.append(key) or ())
    for changes in ({}, {"a": 2}, {}):
        list(request.working_of(settings_of("lv").changed(changes)))
    assert keys[0] == keys[2] != keys[1]
