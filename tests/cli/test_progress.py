"""The line of progress on a terminal."""

import io
import sys
import threading

import pytest

from ss_tui.cli import console
from ss_tui.report import exports


class Terminal(io.StringIO):
    def __init__(self):
        super().__init__()
        self.shows_half = threading.Event()

    def isatty(self):
        return True

    def write(self, text):
        written = super().write(text)
        if "50%" in text:
            self.shows_half.set()
        return written


def test_quick_work_shows_nothing(monkeypatch):
    monkeypatch.setattr(sys, "stderr", terminal := Terminal())
    monkeypatch.setattr(console, "_QUIET_SECONDS", 600)
    with console.progress_line("Checking") as progress:
        progress(0.5)
    assert terminal.getvalue() == ""


@pytest.mark.parametrize(("ending", "status"), [(None, 0), (KeyboardInterrupt, console.INTERRUPTED)])
def test_a_slow_export_shows_its_progress_and_erases_it(cli, monkeypatch, ending, status):
    def make(kind, progress):
        progress(0.5)
        assert terminal.shows_half.wait(60)
        if ending:
            raise ending
        return exports.Made(b"a report")

    monkeypatch.setattr(console, "_QUIET_SECONDS", 0.01)
    monkeypatch.setattr(exports, "report_export", lambda studies: exports.Export("report", ["pdf"], make))
    with monkeypatch.context() as patch:
        patch.setattr(sys, "stderr", terminal := Terminal())
        assert cli("export", "ricker", "--report", "r.pdf")[0] == status
    *_, last_shown, erasure, rest = terminal.getvalue().split("\r")
    assert last_shown.startswith("Writing the report")
    assert (erasure, rest) == (" " * len(last_shown), "")
