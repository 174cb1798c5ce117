import shutil
import sys
from pathlib import Path

import pytest

_NEED_SSH = ["test_visits.py", "test_limits.py", "test_stopping.py", "test_teaching.py"]
collect_ignore = [] if sys.platform == "linux" else _NEED_SSH


@pytest.fixture(scope="session")
def lessons(tmp_path_factory):
    """The pond, which has every kind of step, and the tarn, which has files of its own."""
    folder, here = tmp_path_factory.mktemp("lessons"), Path(__file__).parent
    for lesson in (here.parent / "ui" / "pond", here / "tarn"):
        shutil.copytree(lesson, folder / lesson.name)
    return folder
