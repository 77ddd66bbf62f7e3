"""Saving, opening, quitting and recovery."""

import errno
import os
import re
from pathlib import Path

import pytest
from driving import using
from studies import DAM, RIVER, changed

import ss_tui
from ss_tui.session.files import open_session
from ss_tui.session.recovery import Recovery, Work
from ss_tui.tui.state.workspace import Workspace

PLAN = Path("plan.toml")


@pytest.fixture
def opened():
    ss_tui.save(PLAN, [RIVER, DAM])
    return Workspace(*open_session(PLAN))


async def test_save_takes_the_cell_being_typed_and_the_session_becomes_recent(opened):
    async with using(workspace=opened) as user:
        await user.press("'1400' ctrl+s")
        assert ss_tui.load(PLAN) == [changed(RIVER, R0="1400:2000"), DAM]
        assert "unsaved" not in user.screen
    async with using() as user:
        await user.press("enter")
        assert "SE 0.0304" in user.screen


async def test_quitting_unsaved_asks_and_can_save_on_the_way():
    async with using() as user:
        await user.press("enter enter q escape")
        assert not user.app._exit
        await user.press("q y 'mine' enter")
        assert user.app._exit
    assert len(ss_tui.load("mine.toml")) == 1
    assert not list(Recovery(print).orphans())


async def test_open_lists_sessions_and_data_but_no_reports(opened, cli):
    Path("smolts.csv").write_text("ch,freq\n110,4\n")
    Path("pyproject.toml").write_text("[project]")
    Path("plan-report.pdf").touch()
    Path("2026").mkdir()
    ss_tui.save("2026/dam.toml", [DAM])
    cli("run", PLAN, "--format", "csv", "--output", "numbers.csv")
    async with using() as user:
        await user.press("ctrl+o")
        listed = re.findall(r"(\S+) (?:session \d|data \d|folder │|the folder above)", user.screen)
        assert listed == ["plan.toml", "smolts.csv", "2026/", "../"]
        await user.press("down down enter enter")
        assert user.app.workspace.studies == (DAM,)
        await user.press("ctrl+o '2026/..' enter enter")
        assert user.app.workspace.studies == (RIVER, DAM)


async def test_open_takes_a_typed_name_and_explains_a_bad_file(opened):
    Path("broken.toml").write_text("format = 1\nx = .5")
    ss_tui.save("plan", [DAM])
    async with using() as user:
        await user.press("ctrl+o 'br' tab enter")
        assert "Line 2 cannot be read" in user.screen
        await user.press("ctrl+u 'nowhere/x' enter")
        assert "There is no file nowhere/x.toml" in user.screen
        await user.press("ctrl+u 'pl' enter")
        assert user.app.workspace.studies == (RIVER, DAM)
        await user.press("ctrl+o 'plan' enter")
        assert user.app.workspace.studies == (DAM,)


@pytest.mark.parametrize("keys", ["S", "e 'csv' enter"])
async def test_with_the_working_folder_deleted_a_whole_path_is_asked_for(keys, tmp_path):
    async with using(DAM) as user:
        Path.cwd().rmdir()
        await user.press(f"ctrl+o escape {keys} enter")
        assert "deleted. Give a full path" in user.screen
        await user.press("ctrl+u")
        await user.paste(str(tmp_path / "kept"))
        await user.press("enter")
        assert len(list(tmp_path.glob("kept.*"))) == 1


async def test_a_file_that_changed_on_disk_is_not_replaced_unasked(opened):
    async with using(workspace=opened) as user:
        PLAN.write_text("# theirs\nformat = 1")
        await user.press("+ ctrl+s")
        assert "changed on disk" in user.screen
        assert ss_tui.load(PLAN) == []
        await user.press("y")
        assert len(ss_tui.load(PLAN)) == 2
        assert "plan.toml.bak" in user.screen


async def test_a_failed_save_keeps_the_work_on_screen_and_does_not_quit(opened, monkeypatch):
    def full(descriptor):
        raise OSError(errno.ENOSPC, "")

    async with using(workspace=opened) as user:
        await user.press("'1400' enter")
        user.app.recovery.flush()
        monkeypatch.setattr(os, "fsync", full)
        await user.press("q y")
        assert "disk is full" in user.screen
        assert "1,400" in user.screen
        assert ss_tui.load(PLAN) == [RIVER, DAM]


async def test_unsaved_work_is_offered_until_it_is_recovered_or_discarded(opened):
    async with using(workspace=opened) as user:
        await user.press("'14'")
    assert ss_tui.load(PLAN) == [RIVER, DAM]
    async with using() as user:
        assert "Recover unsaved work?" in user.screen
        await user.press("escape")
    async with using() as user:
        await user.press("enter")
        assert (user.study.inputs["R0"], user.app.workspace.source.path.name) == ("14:2000", "plan.toml")
    async with using() as user:
        await user.press("x")
    async with using() as user:
        assert "Recover" not in user.screen


@pytest.mark.parametrize("leave", ["q n", "ctrl+o 'other' enter n q"])
async def test_discarded_work_is_had_back_from_the_welcome_screen(opened, leave):
    ss_tui.save("other.toml", [DAM])
    async with using(workspace=opened) as user:
        await user.press(f"'1400' enter {leave}")
        assert user.app.is_leaving
    async with using() as user:
        assert "Recover unsaved work?" not in user.screen
        await user.click("Have back discarded work")
        assert user.app.workspace.studies == (changed(RIVER, R0="1400:2000"), DAM)
        await user.press("ctrl+s q")
    assert ss_tui.load(PLAN) == [changed(RIVER, R0="1400:2000"), DAM]
    async with using() as user:
        assert "Have back" not in user.screen


async def test_the_last_five_discards_are_kept_and_listed_in_the_palette():
    recovery = Recovery(print)
    for number in range(7):
        recovery.set_aside(Work([changed(DAM, V1=1000 + number)], None))
        os.utime(recovery.discarded()[0].file, (number, number))
    assert [kept.read().studies[0].inputs["V1"] for kept in recovery.discarded()] == [1006, 1005, 1004, 1003, 1002]
    async with using(RIVER) as user:
        await user.press(": 'discarded' enter down enter")
        assert user.study.inputs["V1"] == 1005


async def test_a_running_copys_work_is_left_alone():
    other = Recovery(print)
    other.keep(Work([DAM], None))
    other.flush()
    async with using() as user:
        assert "Another ss-tui" in user.screen
        other.close()
        await user.press(": 'recover' enter enter")
        assert user.study == DAM


async def test_a_state_folder_that_cannot_be_written_is_mentioned_once(monkeypatch):
    Path("blocked").touch()
    monkeypatch.setenv("XDG_STATE_HOME", str(Path("blocked").absolute()))
    async with using(DAM) as user:
        await user.press("+")
        user.app.recovery.flush()
        await user.settle()
        assert "No recovery copy" in user.screen
        user.app.say("")
        await user.press("+")
        user.app.recovery.flush()
        await user.settle()
        assert "No recovery copy" not in user.screen
        assert "2,700" in user.screen
