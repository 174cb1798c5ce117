"""Where a user's data lives."""

import os
from pathlib import Path


def data_directory() -> Path:
    if override := os.environ.get("PREDPREY_HOME"):
        return Path(override).expanduser()
    from platformdirs import user_data_path

    return user_data_path("predprey", appauthor=False)
