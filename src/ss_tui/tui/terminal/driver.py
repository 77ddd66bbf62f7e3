"""Textual's driver for Linux and macOS, reading through our own keyboard. Written against Textual 8.2.8."""

import asyncio
import os
import select
import signal
import time
from functools import cached_property

from textual import events
from textual._xterm_parser import XTermParser
from textual.drivers.linux_driver import LinuxDriver

from ss_tui.tui.terminal.keyboard import Input, Keyboard, Report
from ss_tui.tui.terminal.painter import Painter
from ss_tui.tui.terminal.textual_app import Received

_NUMERIC_KEYPAD = "\x1b>"
_LARGEST_READ = 2**16


class TerminalDriver(LinuxDriver):
    @cached_property
    def _painter(self) -> Painter:
        return Painter()

    def write(self, data: str) -> None:
        super().write(self._painter.shortened(data))

    def start_application_mode(self) -> None:
        super().start_application_mode()  # type: ignore[no-untyped-call]
        self.write(_NUMERIC_KEYPAD)
        # Through the event loop, since a plain handler runs only when something else wakes the main thread.
        asyncio.get_running_loop().add_signal_handler(signal.SIGCONT, self._set_up_again)

    def run_input_thread(self) -> None:
        keyboard = Keyboard(putty_keypad=os.environ.get("TERM", "").startswith("putty"))
        reports = XTermParser()
        while not self.exit_event.is_set():
            inputs: list[Input] = []
            if select.select([self.fileno], [], [], 0.05)[0]:
                if not (data := self._read()):
                    return
                inputs += keyboard.feed(data, time.monotonic())
            for received in inputs + keyboard.tick(time.monotonic()):
                self.process_message(Received(received))
                if isinstance(received, Report):
                    self._pass_on(received, reports)

    def _read(self) -> bytes:
        """A long paste comes in several reads, with no pause between them. Nothing means that the terminal has gone."""
        try:
            data = chunk = os.read(self.fileno, _LARGEST_READ)
            while (
                len(chunk) > 500 and len(data) < 100 * _LARGEST_READ and select.select([self.fileno], [], [], 0.05)[0]
            ):
                chunk = os.read(self.fileno, _LARGEST_READ)
                data += chunk
        except OSError:
            return b""
        return data

    def _pass_on(self, report: Report, parser: XTermParser) -> None:
        # The parser spells out as keys what it does not know, once a focus report shows that no more is coming.
        for message in parser.feed(f"{report.sequence}\x1b[I"):
            if not isinstance(message, events.Key | events.AppFocus):
                self.process_message(message)

    def _set_up_again(self) -> None:
        """After a stop and `fg`, when the shell has had the terminal and set it its own way."""
        if not self._must_signal_resume:
            self.suspend_application_mode()
        self.resume_application_mode()
        self._app.screen.refresh(layout=True)
