"""A program or a file made with a release keeps working. Later releases add to the record, and take nothing away."""

import json
import shutil
from pathlib import Path

import pytest
from released import surface

import ss_tui
from ss_tui.session.recovery import Recovery
from ss_tui.session.state import Preferences, state_folder

HERE = Path(__file__).parent
RECORD = json.loads((HERE / "0.1.0.json").read_text("utf-8"))


def recorded(kind):
    return [key.removeprefix(f"{kind} ") for key in RECORD if key.startswith(f"{kind} ")]


@pytest.mark.parametrize("name", recorded("name"))
def test_a_public_name_takes_the_same_arguments(name):
    released, now = RECORD[f"name {name}"], surface.keywords(name)
    assert name in ss_tui.__all__
    assert [argument for argument in now if argument in released] == released
    for _, how_passed, is_required in (argument for argument in now if argument not in released):
        assert (how_passed, is_required) == ("KEYWORD_ONLY", False)


@pytest.mark.parametrize("command", recorded("flags"))
def test_a_command_keeps_its_flags(command):
    assert set(RECORD[f"flags {command}"]) <= set(surface.flags(command))


@pytest.mark.parametrize("question", recorded("ask"))
def test_a_question_gets_the_same_keys_columns_rows_and_status(question):
    released, now = RECORD[f"ask {question}"], surface.answer(question)
    assert (now["status"], now["lines"]) == (released["status"], released["lines"])
    assert now["columns"][: len(released["columns"])] == released["columns"]
    for then, study in zip(released["studies"], now["studies"], strict=True):
        assert set(then["keys"]) <= set(study["keys"])
        for key in then.keys() - {"keys", "row_keys", "figures"}:
            assert study[key] == then[key], key
        for table, keys in then["row_keys"].items():
            assert set(keys) <= set(study["row_keys"][table])
            assert study["figures"][table] == pytest.approx(then["figures"][table], rel=1e-5, abs=1e-9)


def test_a_recovery_copy_is_offered_whole():
    recovery = Recovery(pytest.fail)
    recovery.folder.mkdir(parents=True)
    shutil.copy(HERE / "recovery-1.toml", recovery.folder / "4242-0a1b2c3d.toml")
    (orphan,) = recovery.orphans()
    orphan.release()
    assert orphan.work.studies == ss_tui.load(HERE / "format-1.toml")
    assert orphan.work.source == (Path("/plans/spring.toml"), 12345)


def test_preferences_are_read():
    state_folder().mkdir(parents=True)
    shutil.copy(HERE / "preferences-1.json", state_folder() / "preferences.json")
    preferences = Preferences()
    assert (preferences.get("colours"), preferences.get("curves")) == ("light", "braille")
    assert preferences.recent == [Path("/plans/spring.toml"), Path("/plans/autumn.toml")]


def test_a_session_with_every_optional_key_opens_whole():
    river, site = ss_tui.load(HERE / "format-1-optional-keys.toml")
    result = ss_tui.analyse(river)
    assert (result["range"], result["examples"], result["sites"]["1"]) == ("replicates", ["R0"], "Lower Granite")
    assert result["inputs"]["SP"] == pytest.approx(0.195)
    assert ss_tui.solve(site)["target"]["assurance"] == 0.8
    ss_tui.save("again.toml", [river, site])
    assert Path("again.toml").read_text() == (HERE / "format-1-optional-keys.toml").read_text()
