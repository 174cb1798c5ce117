import shutil
import sys
from pathlib import Path

import pytest

_NEED_LINUX = (
    "edits",
    "full_disk",
    "homework_screens",
    "limits",
    "listed_visits",
    "real_terminal",
    "stopping",
    "student_app",
    "teaching",
    "transfers",
    "visits",
)
collect_ignore_glob = [f"*test_{name}.py" for name in _NEED_LINUX if sys.platform != "linux"]


@pytest.fixture(scope="session")
def lessons(tmp_path_factory):
    """The pond, which has every kind of step, and the tarn, which has files of its own."""
    folder, here = tmp_path_factory.mktemp("lessons"), Path(__file__).parent
    for lesson in (here.parent / "ui" / "pond", here / "tarn"):
        shutil.copytree(lesson, folder / lesson.name)
    return folder
