"""The source uses no private name of a library: not by attribute, import, string or override."""

import ast
import inspect
import re
import sys
from functools import cache
from importlib import import_module
from pathlib import Path

import pytest

import predprey_tui

ROOT = Path(predprey_tui.__file__).parent
# Documented, despite the underscore: os._exit, and the interface of named tuples.
PUBLIC = {"_exit", "_replace", "_asdict", "_fields", "_make", "_field_defaults"}
BY_STRING = {"getattr", "setattr", "hasattr", "delattr", "import_module", "find_spec"}


def is_private(name):
    return re.fullmatch(r"_\w+", name) and not name.endswith("__") and name not in PUBLIC


def defined_in(tree):
    """The functions, classes, variables that this code defines, and its attributes of `self`."""
    for node in ast.walk(tree):
        match node:
            case ast.FunctionDef(name) | ast.AsyncFunctionDef(name) | ast.ClassDef(name):
                yield name
            case ast.Name(name, ast.Store()) | ast.Attribute(ast.Name("self"), name):
                yield name


def used_in(tree):
    """Each name, and whether it could be this code's own."""
    for node in ast.walk(tree):
        match node:
            case ast.Attribute(_, name):
                yield name, True
            case ast.alias(path) | ast.ImportFrom(str(path)):
                yield from ((name, False) for name in path.split("."))
            case ast.Call(ast.Name(name) | ast.Attribute(_, name), args) if name in BY_STRING:
                texts = " ".join(str(arg.value) for arg in args if isinstance(arg, ast.Constant))
                yield from ((name, True) for name in re.findall(r"\w+", texts))
        for hint in (getattr(node, "annotation", None), getattr(node, "returns", None)):
            for part in ast.walk(hint) if hint else ():
                if isinstance(part, ast.Constant) and isinstance(part.value, str):
                    yield from ((name, False) for name in re.findall(r"\.(\w+)", part.value))


@cache
def names_of(base):
    return {*vars(base), *re.findall(r"self\.(_\w+)", inspect.getsource(base))}


def private_names(code, namespace):
    tree = ast.parse(code)
    own = set(defined_in(tree))
    found = {name for name, may_be_own in used_in(tree) if not (may_be_own and name in own)}
    for node in tree.body:
        if isinstance(node, ast.ClassDef) and node.name in namespace:
            mine = set(defined_in(node))
            for base in namespace[node.name].__mro__[1:]:
                package = base.__module__.partition(".")[0]
                if package != "predprey_tui" and hasattr(sys.modules[base.__module__], "__file__"):
                    found |= mine & names_of(base)
    return sorted(filter(is_private, found))


@pytest.mark.filterwarnings("ignore:DSA is deprecated")
def test_the_source_uses_only_public_names():
    found = {}
    for path in ROOT.rglob("*.py"):
        name = path.relative_to(ROOT).as_posix()
        code, module = path.read_text(encoding="utf-8"), name[:-3].replace("/", ".")
        namespace = vars(import_module(f"predprey_tui.{module}")) if "class " in code else {}
        found[name] = private_names(code, namespace)
    assert len(found) > 100
    assert {name: names for name, names in found.items() if names} == {}


@pytest.mark.parametrize(
    "code",
    [
        "def f(parser): return parser._actions",
        "def f(parser): return getattr(parser, '_actions')",
        "def f(parsers: argparse._SubParsersAction): ...",
        "def f(parsers: 'argparse._SubParsersAction'): ...",
        "from argparse import _SubParsersAction",
        "import scipy.integrate._odepack",
        "class P(argparse.ArgumentParser):\n def f(self): return self._actions",
        "class P(argparse.ArgumentParser):\n def f(self): self._actions = []",
        "class P(argparse.ArgumentParser):\n def _print_message(self): ...",
    ],
)
def test_each_way_in_is_caught(code):
    namespace = {"__name__": "predprey_tui.example"}
    exec(f"import argparse\n{code}", namespace)
    assert len(private_names(code, namespace)) == 1
