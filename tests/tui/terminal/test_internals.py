"""What tui/terminal/ takes from Textual that is not its public interface. A new version must be read before use."""

import inspect
import re
from pathlib import Path

import pytest
import textual
from textual import events
from textual._xterm_parser import XTermParser
from textual.app import App
from textual.drivers.linux_driver import LinuxDriver
from textual.strip import Strip

import ss_tui.tui
from ss_tui.tui.terminal import stock_palette


def test_the_version_is_the_one_that_we_read():
    assert textual.__version__ == "8.2.8", "Check tui/terminal/ against the new Textual, and then change this."


@pytest.mark.parametrize(
    ("method", "leaned_on"),
    [
        (LinuxDriver.__init__, ["self.fileno =", "self.exit_event =", "signal.SIGCONT"]),
        (LinuxDriver._run_input_thread, ["self.run_input_thread()"]),
        (LinuxDriver._sigtstp_application, ["self.suspend_application_mode()", "self._must_signal_resume = True"]),
        (LinuxDriver.resume_application_mode, ["self.start_application_mode()"]),
        (LinuxDriver.send_message, ["self._app."]),
        (App._build_driver, ["self.driver_class"]),
        (Strip.render, ["console._color_system"]),
        (App.exit, ["self._exit = True"]),
        (App._handle_exception, ["self._return_code = 1", "self._exception = error", "self._exception_event.set()"]),
        (App._fatal_error, ["self._close_messages_no_wait()"]),
    ],
)
def test_the_parts_that_we_replace_or_call_are_where_they_were(method, leaned_on):
    source = inspect.getsource(method)
    assert [words for words in leaned_on if words not in source] == []


def test_textuals_parser_still_reads_the_mouse():
    (event,) = XTermParser().feed("\x1b[<0;12;7M")
    assert (type(event), event.x, event.y) == (events.MouseDown, 11, 6)


def test_the_stand_in_for_the_stock_palette_has_all_that_textual_takes_from_it():
    sources = (path.read_text("utf-8") for path in Path(textual.__file__).parent.rglob("*.py"))
    imports = (names for source in sources for names in re.findall(r"(?m)^from textual.command import (.*)", source))
    assert {name for names in imports for name in names.split(", ")} == set(stock_palette.NAMES)


def test_nothing_else_leans_on_internals():
    folder = Path(ss_tui.tui.__file__).parent
    private = re.compile(r"textual\._|textual\.drivers|\._(exit|exception|driver|compositor|return_code)\b")
    others = [path for path in folder.rglob("*.py") if path.parent.name != "terminal"]
    assert [path.name for path in others if private.search(path.read_text("utf-8"))] == []
