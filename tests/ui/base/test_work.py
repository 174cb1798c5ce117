import threading

from predprey_tui.support.work import checkpoint
from predprey_tui.ui.base.work import WorkerGroup
from tests.ui.student import in_lab

_HANG = 60


def results_when_superseded(grace):
    """A first job is under way when a second is started."""
    begun, superseded, results = threading.Event(), threading.Event(), []

    def first():
        begun.set()
        superseded.wait(_HANG)
        for result in ("first", "more of the first"):
            checkpoint()
            yield result

    async def start(job):
        group.start(job, results.append)

    with in_lab() as pupil:
        group = WorkerGroup(pupil.app.screen, "test", results.append, grace)
        pupil.run(start(first), settle=False)
        while not begun.is_set():
            pupil.breathe()
        pupil.run(start(lambda: ["second"]), settle=False)
        superseded.set()
        pupil.settle()
        assert not group.busy
    return results


def test_a_newer_job_stops_the_last():
    assert results_when_superseded(grace=0) == ["second"]


def test_a_young_job_still_gives_one_result_so_that_a_held_key_is_answered():
    assert results_when_superseded(grace=_HANG) == ["first", "second"]
