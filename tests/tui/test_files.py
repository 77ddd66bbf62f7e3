"""Saving, opening, quitting and recovery."""

import errno
import os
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


async def test_open_completes_names_and_explains_a_bad_file(opened):
    Path("broken.toml").write_text("format = 1\nx = .5")
    async with using() as user:
        await user.press("ctrl+o 'br' tab enter")
        assert "Line 2 cannot be read" in user.screen
        await user.press("ctrl+u 'pl' tab enter")
        assert user.app.workspace.studies == (RIVER, DAM)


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
