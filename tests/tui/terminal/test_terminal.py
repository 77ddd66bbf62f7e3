"""The real program, through a pseudo-terminal."""

import os
import re
import signal
import sys
import termios
import time
from dataclasses import replace
from pathlib import Path

import pytest
from pseudo_terminal import PROGRAM, Terminal
from studies import DAM, EXAMPLES, RIVER, changed

import ss_tui

ESC, DOWN, SAVE = "\x1b", "\x1b[B", "\x13"


@pytest.fixture(autouse=True)
def session():
    ss_tui.save("plan.toml", [RIVER, DAM])


def app(*words, **options):
    return Terminal([*PROGRAM, "plan.toml", *words], **options)


def recovery_holds(text):
    return any(text in path.read_text() for path in Path(os.environ["XDG_STATE_HOME"]).glob("*/recovery/*.toml"))


def assert_restored(terminal):
    assert termios.tcgetattr(terminal.slave) == terminal.modes
    for on, off in ((b"?1049h", b"?1049l"), (b"?1003h", b"?1003l"), (b"?25l", b"?25h")):
        assert terminal.received.rindex(off) > terminal.received.rindex(on)
    assert b"Traceback" not in terminal.received


def assert_offered_back():
    assert ss_tui.load("plan.toml") == [RIVER, DAM]
    with app() as terminal:
        terminal.expect("Recover unsaved work?")
        terminal.send("\r")
        terminal.expect("SE 0.0304")


def test_edit_results_save_and_quit():
    with app() as terminal:
        for keys, shown in (
            ("", "SE 0.0360"),
            ("1400\r", "SE 0.0304"),
            ("r", "bar R0 1,400"),
            (ESC, "Releases"),
            (SAVE, "Saved"),
        ):
            terminal.send(keys)
            terminal.expect(shown)
        terminal.send("q")
        assert terminal.exit_status() == 0
        assert_restored(terminal)
    assert ss_tui.load("plan.toml") == [changed(RIVER, R0="1400:2000"), DAM]


@pytest.mark.parametrize("number", [signal.SIGHUP, signal.SIGTERM, signal.SIGINT, signal.SIGKILL])
def test_a_signal_in_mid_edit_loses_nothing(number):
    with app() as terminal:
        terminal.expect("SE 0.0360")
        terminal.send("1400")
        terminal.until(lambda: recovery_holds("1400:2000"))
        terminal.process.send_signal(number)
        assert terminal.exit_status() in (128 + number, -signal.SIGKILL)
        if number != signal.SIGKILL:
            assert_restored(terminal)
    assert_offered_back()


@pytest.mark.parametrize("with_sighup", [True, False])
def test_a_closed_terminal_ends_the_process_even_in_a_long_simulation(with_sighup):
    ss_tui.save("plan.toml", [replace(RIVER, config={**RIVER.config, "replicates": 1000})])
    with app(controlling=with_sighup) as terminal:
        terminal.expect("(95%)")
        terminal.send("1400\rmn1e7\r")
        terminal.expect("Simulating 10,000,000")
        terminal.hang_up()
        assert terminal.exit_status() == 129
    assert recovery_holds("1400:2000")


def test_a_crash_restores_the_terminal_and_keeps_the_work():
    code = (
        "import sys; from ss_tui.tui.widgets import chart; chart.Chart.lines = None;"
        "from ss_tui.cli.main import main; sys.exit(main(['plan.toml']))"
    )
    with Terminal([sys.executable, "-c", code]) as terminal:
        terminal.expect("SE 0.0360")
        terminal.send("1400\rr")
        assert terminal.exit_status() == 1
        assert b"Your unsaved work is kept" in terminal.received
        assert_restored(terminal)
    assert_offered_back()


def test_bytes_that_are_not_utf8_are_read_as_latin_1():
    with app() as terminal:
        terminal.expect("SE 0.0360")
        terminal.send("R")
        terminal.expect("Name")
        terminal.send(b"Rivi\xe8re \xc3\xa9t\xe9\r\xff\x80\x13")
        terminal.expect("Saved")
    assert ss_tui.load("plan.toml")[0].name == "Rivière été"


def test_keys_that_arrive_in_one_burst_all_land_in_order():
    with app() as terminal:
        terminal.expect("SE 0.0360")
        terminal.send(f"1400\rr{ESC}.5\r?{ESC}.6\r77{ESC}]:rename\rLower\rt\rjj.02\ra{SAVE}q")
        assert terminal.exit_status() == 0
    river, dam = ss_tui.load("plan.toml")
    assert river == changed(RIVER, R0="1400:2000", S1=0.5, S2=0.6)
    assert (dam.name, dam.inputs["V1"]) == ("Lower", ss_tui.solve(DAM, se=0.02)["recommended"]["V1"])


def test_a_split_arrow_a_split_paste_and_the_mouse_reach_the_app():
    with app() as terminal:
        terminal.expect("SE 0.0360")
        for data in (ESC, "[B\x1b[200~0.5\n0.6\x1b[2", "01~"):
            terminal.send(data)
            time.sleep(0.1)
        terminal.expect("Filled 2 cells")
        terminal.send("\x1b[<0;28;2M\x1b[<0;28;2m")
        terminal.expect("V1")
        terminal.send(SAVE)
        terminal.expect("Saved")
    assert ss_tui.load("plan.toml") == [changed(RIVER, S1=0.5, S2=0.6), DAM]


def test_the_terminal_is_set_up_again_after_a_stop():
    with app() as terminal:
        terminal.expect("SE 0.0360")
        terminal.quiet(1)
        terminal.process.send_signal(signal.SIGSTOP)
        os.waitpid(terminal.process.pid, os.WUNTRACED)
        # What a shell does when its job stops.
        termios.tcsetattr(terminal.slave, termios.TCSANOW, terminal.modes)
        terminal.take(b"\x1b[2J")
        terminal.process.send_signal(signal.SIGCONT)
        terminal.expect("SE 0.0360")
        assert not termios.tcgetattr(terminal.slave)[3] & (termios.ECHO | termios.ICANON)
        terminal.send("1400\r")
        terminal.expect("SE 0.0304")
        terminal.send("qn")
        assert terminal.exit_status() == 0
        assert_restored(terminal)


TOUR = [
    ("", "(95%)"),
    ("r", "Half-width"),
    ("i", "Expected counts"),
    (f"{ESC}{ESC}]ra", "Meaning"),
    (f"{ESC}{ESC}t\r.02\r", "simulated"),
    (f"{ESC}m", "Estimates of"),
    (f"{ESC}g", "pessimistic"),
    (f"{ESC}c", "To tag"),
    (f"{ESC}?", "It assumes"),
    (f"{ESC}e", "Print graph"),
    (f"{ESC}n", "Designs by name"),
    (f"{ESC}Ré鮭\rq", "Unsaved changes"),
    (f"{ESC}]ww", "How many animals"),
]


def toured(*words, **environment):
    ss_tui.save("plan.toml", [RIVER, EXAMPLES["virdct-full"]])
    with app(*words, **environment) as terminal:
        for keys, shown in TOUR:
            terminal.send(keys)
            terminal.expect(shown)
        return terminal.received


def colours(received):
    return {int(code) for codes in re.findall(rb"\x1b\[([\d;]+)m", received) for code in codes.split(b";")} - {
        0,
        1,
        2,
        4,
        7,
        22,
        39,
        49,
    }


@pytest.mark.parametrize(("words", "environment"), [(["--ascii"], {}), ([], {"LANG": "C"}), ([], {"TERM": "vt100"})])
def test_ascii_mode_sends_no_other_byte(words, environment):
    received = toured(*words, **environment)
    assert received.isascii()
    assert b"lambda" in received
    assert b"+/-" in received


def test_no_locale_at_all_still_gets_unicode_in_256_colours():
    received = toured(LANG=None)
    assert "±".encode() in received
    assert b"38;5;" in received
    assert b"38;2;" not in received


def test_sixteen_colours():
    used = colours(toured(TERM="xterm"))
    assert used
    assert used <= {*range(30, 38), *range(40, 48), *range(90, 98), *range(100, 108)}


def test_no_color():
    assert colours(toured(NO_COLOR="1")) == set()


def test_no_mouse_and_few_bytes():
    with app("--no-mouse") as terminal:
        terminal.expect("SE 0.0360")
        terminal.quiet(1)
        assert b"?1003h" not in terminal.received
        assert terminal.quiet(1) == 0
        before = len(terminal.received)
        terminal.send(DOWN)
        terminal.expect("> Release to site 1")
        terminal.quiet()
        assert len(terminal.received) - before <= 1000


def test_copying_uses_osc_52():
    with app() as terminal:
        terminal.expect("SE 0.0360")
        terminal.send("e")
        terminal.expect("Export")
        terminal.send("copy diagram\r")
        terminal.expect("Copied")
        assert b"\x1b]52;c;" in terminal.received


@pytest.mark.parametrize("term", ["screen", "xterm-256color"])
def test_no_24_bit_colour_is_sent(term):
    with app(TERM=term, COLORTERM="truecolor") as terminal:
        terminal.expect("SE 0.0360")
        terminal.send("r")
        terminal.expect("Half-width")
        assert b"48;5;" in terminal.received
        assert not re.search(rb"[34]8;2;", terminal.received)
