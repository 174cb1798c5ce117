"""python -m tests.screenshots: plays the real app, and saves the README's pictures."""

import os
import tempfile
from pathlib import Path

from rich.console import Console

from tests.screenshots.terminal import screenshot
from tests.ui.student import in_lab, in_step

IMAGES = Path(__file__).parents[2] / "docs/images"


def save(pupil, name):
    console = Console(color_system="truecolor", force_terminal=True)
    ansi = "\n".join(strip.render(console) for strip in pupil.strips)
    screenshot(ansi).quantize(128).save(IMAGES / f"{name}.png", optimize=True)


def main():
    IMAGES.mkdir(exist_ok=True)
    with in_step("holling-cycles/limit-cycle/any-start") as pupil:
        save(pupil, "lesson")
    with in_step("solar-sink/overgrowth/never-over") as pupil:
        pupil.press("s")
        save(pupil, "break-it")
    with in_lab("holling", size=(140, 40)) as pupil:
        save(pupil, "lab")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home:
        os.environ["PREDPREY_HOME"] = home
        main()
