"""The commands as real processes: pipes, encodings and no terminal."""

import os
import subprocess
import sys

import pytest

COMMAND = [sys.executable, "-m", "predprey_tui"]


def run(*words, **variables):
    environment = {**os.environ, **variables}
    return subprocess.run(
        [*COMMAND, *words], env=environment, stdin=subprocess.DEVNULL, capture_output=True
    )


@pytest.mark.parametrize("encoding", ["ascii", "cp1252"])
def test_symbols_are_spelled_out_where_the_encoding_lacks_them(encoding):
    done = run("analyze", "lv", PYTHONIOENCODING=encoding)
    assert (done.returncode, done.stderr) == (0, b"")
    assert b"alpha p" in done.stdout


@pytest.mark.parametrize("words", [[], ["lesson", "lv-center"], ["lab", "lv"]])
def test_without_a_terminal_it_says_what_to_run(words):
    done = run(*words)
    assert done.returncode == 2
    assert (b"predprey run lv" if "lab" in words else b"predprey --plain") in done.stderr
    assert done.stderr.count(b"\n") == 1


def test_piped_plots_have_no_escape_codes():
    done = run("run", "lv", TERM="xterm-256color")
    assert b"prey" in done.stdout
    assert b"\x1b" not in done.stdout


def test_a_closed_pipe_is_no_error():
    words = ["run", "lv", "--csv", "--points", "50000"]
    with subprocess.Popen([*COMMAND, *words], stdout=subprocess.PIPE, stderr=subprocess.PIPE) as it:
        assert it.stdout.readline() == b"t,n,p\n"
        it.stdout.close()
        assert (it.stderr.read(), it.wait()) == (b"", 0)
