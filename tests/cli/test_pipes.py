"""The command line among a shell's redirections."""

import codecs
import os
import shlex
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest

import ss_tui

PROGRAM = [sys.executable, "-m", "ss_tui"]


def shell(script):
    script = script.replace("ss-tui", shlex.join(PROGRAM))
    return subprocess.run(["sh", "-c", script], capture_output=True, text=True)


@pytest.mark.parametrize("ending", ["/dev/stdout >> log", "/dev/stderr 2>> log", "/dev/fd/7 7>> log", "alias >> log"])
def test_output_to_a_descriptor_appends(ending):
    Path("log").write_text("earlier\n")
    Path("alias").symlink_to("/dev/stdout")
    assert shell(f"ss-tui run ricker --format csv --output {ending}").returncode == 0
    assert Path("log").read_text().startswith("earlier\nstudy,design,")


def test_output_to_a_descriptor_keeps_its_place_among_other_writers():
    shell("{ echo first; ss-tui run ricker --format csv --output /dev/stdout; echo last; } > log")
    lines = Path("log").read_text().splitlines()
    assert (lines[0], lines[1][:12], lines[-1]) == ("first", "study,design", "last")


@pytest.mark.parametrize(
    ("words", "status"),
    [
        ("solve ricker --se 1e-9", 3),
        ("solve ricker --se 1e-9 --output /dev/stdout", 3),
        ("run ricker St=banana --format json", 2),
        ("designs", 0),
        ("--help", 0),
    ],
)
def test_a_closed_pipe_leaves_the_status_alone(words, status):
    reading, writing = os.pipe()
    os.close(reading)
    done = subprocess.run([*PROGRAM, *words.split()], stdout=writing, stderr=writing)
    os.close(writing)
    assert done.returncode == status


@pytest.mark.parametrize(
    ("script", "message"),
    [
        ("ss-tui designs >&-", "Standard output is closed"),
        ("ss-tui run ricker >&-", "Standard output is closed"),
        ("ss-tui designs --output /dev/fd/9", "not open for writing"),
        ("ss-tui designs 1< /dev/null", "Cannot write the output"),
    ],
)
def test_output_that_cannot_be_written_gets_a_plain_message(script, message):
    done = shell(script)
    assert (done.returncode, done.stderr.count("\n")) == (2, 1)
    assert message in done.stderr


def test_a_closed_stream_that_is_not_needed_does_no_harm():
    assert shell("ss-tui simulate ricker --runs 50 --output out.csv >&- 2>&-").returncode == 0
    assert Path("out.csv").read_text().startswith("study,")
    done = shell("ss-tui run ricker St=banana 2>&-")
    assert (done.returncode, done.stdout) == (2, "")


def test_an_export_ignores_the_surroundings_meant_for_other_plots():
    Path("matplotlibrc").write_text("backend: inline\nno such setting: 1\n")
    done = shell("MPLBACKEND=inline ss-tui export ricker --diagram d.png")
    assert (done.returncode, done.stderr) == (0, "")
    assert Path("d.png").read_bytes().startswith(b"\x89PNG")


def test_only_excel_gets_a_byte_order_mark(cli):
    ss_tui.save("plan.toml", [replace(ss_tui.example("ricker"), name="Río")])
    cli("run", "plan.toml", "--output", "plain.csv")
    cli("run", "plan.toml", "--output", "excel.csv", "--excel")
    plain = Path("plain.csv").read_bytes()
    assert plain.startswith(b"study,")
    assert Path("excel.csv").read_bytes() == codecs.BOM_UTF8 + plain
    assert cli("run", "plan.toml", "--excel")[1].encode() == codecs.BOM_UTF8 + plain
    assert "--excel is for a CSV" in cli("run", "plan.toml", "--excel", "--output", "out.json")[2]
