"""A terminal lab that teaches predator-prey dynamics.

The names in `__all__` are the public interface. Every module inside the package is private.
"""

from predprey_tui.api import Trajectory, analyze, simulate, valid_settings
from predprey_tui.support.errors import InputError

__all__ = ["InputError", "Trajectory", "analyze", "simulate", "valid_settings"]
