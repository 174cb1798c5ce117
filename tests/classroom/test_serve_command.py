import os
import socket
import subprocess
import sys

import pytest

from predprey_tui.classroom import board
from predprey_tui.classroom.limits import Limits
from predprey_tui.course.format.library import Sources

posix_only = pytest.mark.skipif(not hasattr(os, "fork"), reason="serve needs fork")

_AS_ON_WINDOWS = """
import os, pkgutil, sys
from importlib import import_module
import textual.app, textual.widgets, predprey_tui
sys.modules |= dict.fromkeys(["fcntl", "termios", "tty", "pty", "resource", "pwd", "grp"])
vars(os).pop("fork", None)
for module in pkgutil.walk_packages(predprey_tui.__path__, "predprey_tui."):
    if not any(part in module.name for part in (".classroom.", ".ui.base.driver", "__main__")):
        import_module(module.name)
from predprey_tui.cli.main import main
print(main(["report"]), main(["serve", "--port", "0"]))
"""


def test_without_posix_only_serve_is_missing_and_says_so():
    done = subprocess.run([sys.executable, "-c", _AS_ON_WINDOWS], capture_output=True, text=True)
    assert done.stdout.endswith("0 2\n"), done.stderr
    assert "'serve' cannot run on Windows" in done.stderr


@posix_only
@pytest.mark.parametrize(
    "words",
    [
        ["--port", "70000"],
        ["--seats", "0"],
        ["--idle", "nan"],
        ["--memory", "1"],
        ["--computing", "-1"],
        ["--host", " "],
        ["--code", ""],
        ["--code", "a\x1bb"],
        ["--lessons", "nowhere"],
    ],
)
def test_a_bad_option_is_one_line(predprey, words):
    done = predprey("serve", "--port", "0", *words)
    assert (done.status, done.out, done.err.count("\n")) == (2, "", 1)
    assert words[0].lstrip("-") in done.err


@posix_only
def test_the_options_reach_the_class_and_the_default_host_is_this_machine(predprey, monkeypatch):
    async def host_class(*arguments):
        given.append(arguments)

    given = []
    monkeypatch.setattr("predprey_tui.classroom.hosting.host_class", host_class)
    predprey("serve")
    predprey("serve", "--seats", 9, "--idle", 1.5, "--memory", 300, "--computing", 2)
    assert given[0] == ("127.0.0.1", 2222, "", Sources(), Limits())
    assert given[1][-1] == Limits(seats=9, idle_time=90, megabytes=300, computing_time=120)


@posix_only
def test_a_port_in_use_and_a_damaged_key_are_explained(predprey, home, lessons):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        command = ("serve", "--port", taken.getsockname()[1], "--lessons", lessons)
        assert "is in use" in predprey(*command).err
        key = home / "class" / "host_key"
        assert key.stat().st_mode & 0o077 == key.parent.stat().st_mode & 0o077 == 0
        key.write_text("rubbish")
        assert "host_key is damaged" in predprey(*command).err
        assert key.read_text() == "rubbish"


def test_the_board_names_an_address_that_students_can_reach(monkeypatch):
    monkeypatch.setattr(board, "_own_addresses", lambda: ["192.0.2.10", "192.0.2.11"])
    everywhere = board.board_for("0.0.0.0", ("0.0.0.0", 2222), "code", "")
    assert everywhere.command == "ssh -p 2222 NAME@192.0.2.10"
    assert "192.0.2.11" in everywhere.note
    named = board.board_for("lab.example", ("192.0.2.10", 2222), "code", "")
    assert named.command == "ssh -p 2222 NAME@lab.example"
