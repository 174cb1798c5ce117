"""Keeps Python's cycle collector out of the way of start-up and repaints."""

import gc


def collect_less_often() -> None:
    """At the default of 700 it takes a tenth of start-up; far above this, garbage piles up."""
    gc.set_threshold(8000)


def pause_until_loaded() -> None:
    """Nearly all that is made while loading stays, so there is nothing to collect."""
    gc.disable()


def loaded() -> None:
    gc.freeze()
    gc.enable()
