"""Odd names, odd sizes and odd keys."""

import random
import subprocess
import sys
from dataclasses import replace

import pytest
from driving import using
from rich.cells import cell_len
from studies import DAM, EXAMPLES, RIVER, changed

import ss_tui
from ss_tui.model import designs
from ss_tui.report.lettering import wants_ascii
from ss_tui.tui.terminal.look import choose_scheme

SCREENS = ["", "r", "] r", "r i", "t '.02' enter", "m", "g", "c", "?", "e", ":", "n", "S", "ctrl+o", "+ q", "w w"]


@pytest.mark.parametrize("name", ["Dam [/b] 2 [@click=app.quit]\\", "鮭の調査 🐟 e\u0301", "a\x1b[2J\x07\nb"])
async def test_a_name_stays_text_on_every_screen(name):
    async with using(replace(RIVER, name=name, notes=name), changed(replace(DAM, name=name), **{name: name})) as user:
        assert name[:4].replace("\x1b", "") in user.screen
        for keys in (
            "]",
            "c",
            "escape [ r",
            "i",
            "escape escape t",
            "escape /",
            "escape R",
            "escape w",
            "u ?",
        ):
            await user.press(keys)
            assert {cell_len(line) for line in user.lines} == {80}
            assert not {"\x1b", "\x07", "\n"} & set("".join(user.lines))


@pytest.mark.parametrize("keys", SCREENS)
async def test_every_screen_survives_every_size(keys):
    async with using(RIVER, DAM) as user:
        await user.press(keys)
        before = user.lines[0], user.lines[-1]
        for width, height in ((1, 1), (200, 60), (2, 30), (60, 16), (59, 24), (80, 24)):
            await user.pilot.resize_terminal(width, height)
            await user.settle()
            if width == 59:
                assert "too small" in user.screen
        assert (user.lines[0], user.lines[-1]) == before


async def test_behind_a_window_that_is_too_small_only_save_and_quit_act():
    async with using(RIVER, DAM, size=(50, 14)) as user:
        await user.press("w D '7' enter delete r ] u")
        await user.paste("0.5")
        assert "too small" in user.screen
        assert (user.app.workspace.studies, user.study) == ((RIVER, DAM), RIVER)
        await user.press("ctrl+s enter")
        assert ss_tui.load("plan.toml") == [RIVER, DAM]
        assert "Saved" in user.screen
        await user.press("q")
        assert user.app.is_leaving


_KEYS = (
    "up down left right enter enter enter escape escape tab space delete backspace home end pagedown 0 0 1 5 9 "
    ". , - + % r r t t m g c p i v z n d D w u u U a x [ ] / ? : R N é"
)


@pytest.mark.parametrize("name", designs.NAMES)
async def test_random_keys_never_crash_the_app(name, monkeypatch):
    # Nothing is printed, and no simulation is long.
    monkeypatch.setenv("PATH", "")
    monkeypatch.setattr("ss_tui.tui.screens.simulation.simulate", _briefly)
    generator = random.Random(name)
    async with using(EXAMPLES[name], RIVER, size=generator.choice([(80, 24), (60, 16), (160, 45)])) as user:
        for _ in range(8):
            await user.press(" ".join(generator.choices(_KEYS.split(), k=25)))
        assert not user.app.faults


def _briefly(plan, progress):
    from ss_tui.planning.simulating.simulation import simulate

    return simulate(plan._replace(checks=plan.checks._replace(runs=20)), progress)


async def test_five_hundred_studies_open_and_no_more():
    async with using(*(replace(DAM, name=f"Dam {i}") for i in range(500))) as user:
        await user.press("[ D")
        assert "Dam 499" in user.screen
        assert "at most 500" in user.screen


@pytest.mark.parametrize(
    ("environment", "coerced", "expected"),
    [
        ({}, True, False),
        ({"LC_CTYPE": "C.UTF-8"}, True, False),
        ({"LANG": "en_US.utf8"}, False, False),
        ({"LANG": "C", "LC_CTYPE": "C.UTF-8"}, True, True),
        ({"LANG": "en_US.UTF-8", "LC_ALL": "POSIX"}, True, True),
        ({"LANG": "de_DE.ISO-8859-1"}, False, True),
        ({"LANG": "C.UTF-8", "TERM": "vt100"}, False, True),
    ],
)
def test_ascii_is_chosen_from_the_environment(environment, coerced, expected):
    assert wants_ascii(environment, coerced) is expected


async def test_light_and_braille_are_chosen_and_remembered():
    assert choose_scheme({"TERM": "xterm-256color", "COLORFGBG": "0;15"}, "") == "light"
    async with using(RIVER) as user:
        await user.press("r")
        assert not any("\u2801" <= character <= "\u28ff" for character in user.screen)
        await user.press(": 'light' enter : 'braille' enter")
    async with using(RIVER) as user:
        await user.press("r")
        assert not user.app.current_theme.dark
        assert any("\u2801" <= character <= "\u28ff" for character in user.screen)


def test_our_code_starts_without_what_only_posix_has():
    code = """
import os, signal, sys, numpy, platformdirs, textual.app
sys.platform = "win32"
sys.modules.update(termios=None, fcntl=None, pty=None, resource=None)
del signal.SIGHUP, signal.SIGQUIT, os.chown, os.listxattr
import ss_tui.tui.launch, ss_tui.tui.app
from ss_tui.tui.terminal.lifeline import Lifeline
os.isatty = lambda descriptor: True
with Lifeline(print, print):
    for _ in "ab":
        ss_tui.save("plan.toml", [])
"""
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")


@pytest.mark.parametrize("name", designs.NAMES)
async def test_no_example_has_its_words_cut_short_at_80x24(name):
    async with using(EXAMPLES[name]) as user:
        for keys in ("", "pagedown", "pagedown", "end", "r", "escape t"):
            await user.press(keys)
            assert [line for line in user.lines if "…" in line] == []
