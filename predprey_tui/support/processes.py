"""Starting another Python on our own code."""

import os
import sys


def python_running(module: str, *arguments: object) -> list[str]:
    """The command that calls a module's main() in a new Python, which finds what this one does."""
    folders = [os.path.abspath(each) for each in sys.path]
    program = f"import sys; sys.path[:] = {folders!r}; from {module} import main; main()"
    return [sys.executable, "-c", program, *map(str, arguments)]
