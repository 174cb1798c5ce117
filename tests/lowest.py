"""python tests/lowest.py: each requirement of pyproject.toml at its lower bound, for pip."""

import re
import tomllib
from pathlib import Path

PYPROJECT = Path(__file__).parents[1] / "pyproject.toml"


def lowest_versions(pyproject):
    project = pyproject["project"]
    groups = [pyproject["build-system"]["requires"], project["dependencies"]]
    groups += project["optional-dependencies"].values()
    return [pinned(requirement) for group in groups for requirement in group]


def pinned(requirement):
    """scipy>=1.17,<2 becomes scipy==1.17, which to pip means 1.17.0 and no later patch."""
    match = re.fullmatch(r"([\w.\[\]-]+) *>= *([\w.]+)[^;]*(;.*)?", requirement)
    if not match:
        raise SystemExit(f"pyproject.toml: {requirement!r} must begin with a lower bound, >=.")
    return f"{match[1]}=={match[2]}{match[3] or ''}"


if __name__ == "__main__":
    print(*lowest_versions(tomllib.loads(PYPROJECT.read_text(encoding="utf-8"))), sep="\n")
