"""Textual may change whatever is private in any release."""

import ast
import re
from pathlib import Path

import textual

import predprey_tui

SOURCE = {
    path: ast.parse(path.read_text())
    for path in Path(predprey_tui.__file__).parent.rglob("*.py")
    if re.search(r"^from (textual|predprey_tui\.ui)", path.read_text(), re.MULTILINE)
}


def is_private(name):
    return name.startswith("_") and not name.endswith("__")


def test_no_private_module_is_imported_and_no_private_name_is_reached_or_overridden():
    bases = ("app", "screen", "widget", "dom", "message_pump")
    theirs = "".join((Path(textual.__file__).parent / f"{x}.py").read_text() for x in bases)
    taken = set(re.findall(r"(?:\bself\.|    def )(_[a-z]\w*)", theirs))
    assert {"_handle_exception", "_filters"} <= taken
    found = []
    for path, tree in SOURCE.items():
        for node in ast.walk(tree):
            match node:
                case ast.ImportFrom(module=module, names=names) if module.startswith("textual"):
                    parts = [*module.split("."), *(each.name for each in names)]
                    found += [(path.name, part) for part in parts if is_private(part)]
                case ast.Attribute(attr=name) if name in taken:
                    found.append((path.name, name))
                case ast.ClassDef(body=body):
                    names = {getattr(each, "name", "") for each in body}
                    found += [(path.name, name) for name in names & taken]
    assert not found
