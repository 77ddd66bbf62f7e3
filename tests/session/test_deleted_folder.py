"""The working folder is deleted while the program runs, or before it starts."""

import os
from pathlib import Path

import pytest
from studies import DAM

import ss_tui
from ss_tui.session.files import open_session, save_session


@pytest.fixture(autouse=True)
def outside(own_surroundings, monkeypatch):
    """The folder above, which holds a session."""
    outside = Path.cwd()
    ss_tui.save("s.toml", [DAM])
    os.mkdir("gone")
    os.chdir("gone")
    monkeypatch.setenv("PWD", str(outside / "gone"))
    os.rmdir(outside / "gone")
    return outside


@pytest.mark.parametrize(
    "command",
    ["run ricker", "run ../s.toml", "run ../s.toml --output ../out.csv", "export ricker --diagram ../d.svg"],
)
def test_what_needs_no_file_there_works(cli, command):
    status, _, errors = cli(*command.split())
    assert (status, errors) == (0, "")


@pytest.mark.parametrize("command", ["run s.toml", "run ricker --output out.csv", "export ricker --diagram d.txt"])
def test_a_file_there_gets_the_cause_and_the_remedy(cli, command):
    status, _, errors = cli(*command.split())
    assert status == 2
    assert "has been deleted. Give a full path" in errors


def test_a_session_above_is_known_by_its_full_path(outside):
    assert open_session(Path("../s.toml"))[1].path == outside / "s.toml"
    assert save_session(Path("../new.toml"), [DAM]).source.path == outside / "new.toml"
    assert ss_tui.load(outside / "new.toml") == [DAM]


def test_a_shell_that_names_another_folder_is_not_believed(outside, monkeypatch):
    monkeypatch.setenv("PWD", str(outside))
    with pytest.raises(ss_tui.InputError, match="has been deleted"):
        ss_tui.save("../new.toml", [DAM])
    assert not (outside.parent / "new.toml").exists()
