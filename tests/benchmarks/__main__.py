"""python -m tests.benchmarks [NAME…]: measures each target beside its peer, as a Markdown table."""

import compileall
import importlib
import pkgutil
import sys
from pathlib import Path

import predprey_tui
from tests.benchmarks.row import Row

HEADINGS = ("what", "predprey", "peer", "ratio", "target", "met", "note")


def _benchmarks():
    names = (module.name for module in pkgutil.iter_modules([str(Path(__file__).parent)]))
    modules = {n: importlib.import_module(f"tests.benchmarks.{n}") for n in names if n[0] != "_"}
    return {name: module.measure for name, module in modules.items() if hasattr(module, "measure")}


def _cells(row: Row):
    has_peer = row.peer is not None
    target = "" if row.limit is None else f"≤ {row.limit:g}{'×' if has_peer else ' ' + row.unit}"
    return (
        row.what,
        f"{row.ours:.3g} {row.unit}",
        f"{row.peer:.3g} {row.unit}" if has_peer else "",
        f"{row.figure:.2f}×" if has_peer else "",
        target,
        "" if row.limit is None else "yes" if row.is_met else "**no**",
        row.note,
    )


def _print(cells):
    print("| " + " | ".join(cells) + " |", flush=True)


def main(names):
    benchmarks = _benchmarks()
    if unknown := set(names) - set(benchmarks):
        sys.exit(f"No benchmark {', '.join(unknown)}. Choose from {', '.join(benchmarks)}.")
    # As pip does for the peers' libraries, even where Python is told to write no bytecode.
    compileall.compile_dir(Path(predprey_tui.__file__).parent, quiet=1)
    _print(HEADINGS)
    _print(["---"] * len(HEADINGS))
    all_met = True
    for name in names or benchmarks:
        for row in benchmarks[name]():
            _print(_cells(row))
            all_met &= row.is_met
    return 0 if all_met else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
