"""A student's folder, reached with the real scp and sftp."""

import asyncio
import json
import os
import shutil
from xml.etree import ElementTree

import asyncssh
import pytest

from predprey_tui.course.progress.records import StepKey
from tests.classroom.school import CODE, ENTER, ESCAPE, PIN, School
from tests.classroom.terminal import until

ADA = "ada@127.0.0.1"
EXPLORE = StepKey("pond", "all", "explore")
BOTH_PROTOCOLS = pytest.mark.parametrize("scp", [("scp",), ("scp", "-O")], ids=["sftp", "legacy"])


@pytest.fixture(scope="module")
def class_with_folders(tmp_path_factory):
    with School(tmp_path_factory.mktemp("school"), flags=("--files", 0.5)) as school:
        for name in ("ada", "bob"):
            school.at_step(name, EXPLORE).close()
        yield school


@pytest.fixture
def school(class_with_folders):
    yield class_with_folders
    class_with_folders.empty()
    shutil.rmtree(class_with_folders.roster.folder / "files", ignore_errors=True)


def folder_of(school, name="ada"):
    return school.roster.folder / "files" / str(school.roster.find(name).id)


def started(school, program, *words, password=PIN):
    client = school.run([*school.client(program), *words], size=(200, 60))
    client.sees("password:")
    client.type(password + ENTER)
    return client


def copies(school, *words):
    return started(school, *words).ends() == 0


def in_sftp(school, *commands):
    client = started(school, "sftp", ADA)
    client.sees("sftp>")
    client.type(ENTER.join([*commands, "quit", ""]))
    client.ends()
    return client.everything


@BOTH_PROTOCOLS
def test_a_file_goes_in_and_comes_back_whole(school, tmp_path, scp):
    for size in (300_000, 1000):
        (tmp_path / "my counts.xlsx").write_bytes(data := os.urandom(size))
        assert copies(school, *scp, "-p", tmp_path / "my counts.xlsx", f"{ADA}:")
        assert (folder_of(school) / "my counts.xlsx").read_bytes() == data
    assert copies(school, "scp", f"{ADA}:*.xlsx", tmp_path / "back")
    assert (tmp_path / "back").read_bytes() == data


@BOTH_PROTOCOLS
def test_progress_is_taken_home(school, tmp_path, scp):
    assert copies(school, *scp, f"{ADA}:progress.json", tmp_path)
    assert json.loads(text := (tmp_path / "progress.json").read_text())["student"] == "ada"
    assert "scrypt" not in text
    assert not copies(school, *scp, tmp_path / "progress.json", f"{ADA}:")


@BOTH_PROTOCOLS
def test_the_quota_holds_and_costs_no_earlier_file(school, tmp_path, scp):
    (file := tmp_path / "counts.csv").write_bytes(b"1" * 400_000)
    assert copies(school, *scp, file, f"{ADA}:")
    assert not copies(school, *scp, file, f"{ADA}:second.csv")
    file.write_bytes(b"2" * 600_000)
    refused = started(school, *scp, file, f"{ADA}:")
    assert refused.ends() != 0
    assert "holds at most 0.5 MB" in refused.everything
    assert {x.name: x.read_bytes() for x in folder_of(school).iterdir()} == {
        "counts.csv": b"1" * 400_000
    }


@BOTH_PROTOCOLS
def test_no_path_leads_out(school, tmp_path, scp):
    (secret := tmp_path / "notes").write_text("the teacher's")
    folder_of(school, "bob").mkdir(parents=True)
    (folder_of(school, "bob") / "notes").write_text("bob's")
    folder_of(school).mkdir()
    (folder_of(school) / "link").symlink_to(secret)
    for path in (secret, f"../{folder_of(school, 'bob').name}/notes", "link"):
        assert not copies(school, *scp, f"{ADA}:{path}", tmp_path / "copy")
    assert not (tmp_path / "copy").exists()
    (other := tmp_path / "other").write_text("ada's")
    assert not copies(school, *scp, other, f"{ADA}:{secret}")
    copies(school, *scp, other, f"{ADA}:link")
    assert secret.read_text() == "the teacher's"


def test_sftp_lists_renames_and_deletes_but_makes_no_link_or_folder(school, tmp_path):
    (file := tmp_path / "a.csv").write_text("t,n\n")
    said = in_sftp(
        school,
        *(f"put {file}", f"put {file} gone.csv", "rm gone.csv", "rename a.csv b.csv"),
        *("ln b.csv hard", f"ln -s {file} soft", "mkdir deeper", f"put {file} .hidden"),
        *("chmod 4777 b.csv", "cd ..", "ls -l", "pwd", "df", f"get b.csv {tmp_path}"),
    )
    assert [(x.name, x.stat().st_mode & 0o7111) for x in folder_of(school).iterdir()] == [
        ("b.csv", 0)
    ]
    assert "progress.json" in said and str(school.home) not in said
    assert (tmp_path / "b.csv").read_text() == "t,n\n"


def test_an_upload_that_is_cut_off_leaves_the_earlier_file(school, tmp_path):
    (file := tmp_path / "counts.csv").write_bytes(b"1" * 1000)
    assert copies(school, "scp", file, f"{ADA}:")

    async def half_an_upload():
        alone = {"config": None, "known_hosts": None, "client_keys": None, "agent_path": None}
        line = await asyncssh.connect(
            "127.0.0.1", school.port, username="ada", password=PIN, **alone
        )
        upload = await (await line.start_sftp_client()).open("counts.csv", "wb")
        await upload.write(b"2" * 500)
        line.abort()

    asyncio.run(half_an_upload())
    assert copies(school, "scp", f"{ADA}:counts.csv", tmp_path / "back")
    assert (tmp_path / "back").read_bytes() == b"1" * 1000


def test_the_class_code_opens_no_folder(school, tmp_path):
    stranger = started(school, "scp", "new@127.0.0.1:progress.json", tmp_path, password=CODE)
    assert stranger.ends() != 0
    assert "Files need your PIN" in stranger.everything


def test_the_teacher_can_turn_it_off(tmp_path):
    with School(tmp_path, flags=("--files", 0)) as school:
        ada = school.at_step("ada", EXPLORE)
        ada.press("m", "Free lab")
        assert "Your files" not in ada.text
        client = started(school, "scp", f"{ADA}:progress.json", tmp_path)
        assert client.ends() != 0
        assert "turned file transfers off" in client.everything


def test_the_lab_opens_a_model_and_data_and_prints_the_command_for_its_figure(school, tmp_path):
    model = '[parameters]\nk = 3\n[equations]\nn = "n (k - p)"\np = "p (n - 1)"\n'
    (tmp_path / "mine.toml").write_text(model + "[start]\nn = 2\np = 1\n")
    (tmp_path / "mine.csv").write_text("year,hare,lynx\n0,2,1\n1,4,6\n2,1,3\n")
    assert copies(school, "scp", tmp_path / "mine.toml", tmp_path / "mine.csv", f"{ADA}:")
    ada = school.log_in("ada", PIN, size=(100, 40))
    ada.sees("? help")
    ada.type("m")
    ada.choose("Free lab")
    ada.choose("mine.toml")
    ada.sees("Lab › mine.toml")
    ada.type("d")
    ada.choose("mine.csv")
    ada.sees("prey: hare")
    ada.leave(ESCAPE, "prey: hare")
    ada.sees("misfit")
    until(lambda: ada.screen.curves)
    ada.type("e")
    ada.choose("This plot, as SVG")
    ada.sees("save as")
    ada.press(ENTER, f"scp -P {school.port} {ADA}:mine-time.svg .")
    assert str(school.home) not in ada.everything
    assert copies(school, "scp", f"{ADA}:mine-time.svg", tmp_path)
    texts = [each.text for each in ElementTree.parse(tmp_path / "mine-time.svg").iter()]
    assert "ṅ = n (k − p)" in texts
    assert any((text or "").startswith("k = 3, ") for text in texts)
