"""An export that takes its time, in the real program."""

import sys
from pathlib import Path

import pytest
from pseudo_terminal import Terminal
from studies import RIVER

import ss_tui

HELD_BACK = """
import os, sys, time
from ss_tui.cli.main import main
from ss_tui.report.exports import Export

def held_back(export, path, progress, save=Export.save):
    while not os.path.exists("go"):
        progress(0.4)
        time.sleep(0.02)
    return save(export, path, progress)

Export.save = held_back
sys.exit(main(["plan.toml"]))
"""


@pytest.fixture
def exporting():
    ss_tui.save("plan.toml", [RIVER])
    Path("out").mkdir()
    with Terminal([sys.executable, "-c", HELD_BACK]) as terminal:
        terminal.expect("(95%)")
        terminal.send("re")
        terminal.expect("Export")
        terminal.send("json\rout/r.json\r")
        terminal.expect("Writing r.json: 40%. Esc cancels.")
        yield terminal


def test_esc_cancels_it_and_stays_on_the_screen(exporting):
    exporting.send("\x1b")
    exporting.expect("was cancelled")
    assert "esc back" in exporting.screen
    Path("go").touch()
    exporting.send("q")
    assert exporting.exit_status() == 0
    assert not list(Path("out").iterdir())


@pytest.mark.parametrize(("fails", "status", "said"), [(False, 0, "Saved"), (True, 2, "Cannot write")])
def test_a_quit_says_what_it_waits_for_and_how_that_ended(exporting, fails, status, said):
    exporting.send("q")
    exporting.expect("Writing r.json before leaving")
    if fails:
        Path("out").rmdir()
    Path("go").touch()
    assert exporting.exit_status() == status
    assert said.encode() in exporting.received.rpartition(b"?1049l")[2]
    assert Path("out/r.json").exists() != fails


def test_the_wait_can_be_given_up(exporting):
    exporting.send("q")
    exporting.expect("before leaving")
    exporting.send("\x03")
    assert exporting.exit_status() == 130
    assert b"Traceback" not in exporting.received
