"""Leaving in good order when a signal comes or the link drops."""

import os
import signal
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any

_RESTORE = (
    b"\x1b[?1000l\x1b[?1003l\x1b[?1015l\x1b[?1006l\x1b[?1016l"  # mouse off
    b"\x1b[?2004l\x1b[?1004l\x1b[?2048l\x1b[<u"  # paste, focus, size and key reports off
    b"\x1b[?7h\x1b[0m\x1b[?1049l\x1b[?25h"  # wrapping, plain text, the main screen, the cursor
)
_POLL, _PATIENCE = 0.2, 0.8


class Lifeline:
    """On a signal, or when the terminal goes, saves the work and ends the process even if the app is stuck."""

    def __init__(self, save_work: Callable[[], object], ask_to_exit: Callable[[], object]) -> None:
        self._save_work, self._ask_to_exit = save_work, ask_to_exit
        self._modes: Any = None
        self._stopped = False
        self.status = 0

    def __enter__(self) -> "Lifeline":
        if sys.platform != "win32":
            import termios

            self._modes = termios.tcgetattr(0)
        for name in ("SIGHUP", "SIGTERM", "SIGINT", "SIGQUIT", "SIGBREAK"):
            if hasattr(signal, name):
                signal.signal(getattr(signal, name), lambda number, frame: setattr(self, "status", 128 + number))
        # Textual's writer thread dies noisily with the terminal, when there is nobody left to tell.
        threading.excepthook = lambda failure: None
        threading.Thread(target=self._watch, name="lifeline", daemon=True).start()
        return self

    def __exit__(self, *exception: object) -> None:
        self._stopped = not self.status and os.isatty(0)
        signal.signal(signal.SIGINT, signal.default_int_handler)
        signal.signal(signal.SIGTERM, signal.SIG_DFL)

    def _watch(self) -> None:
        while not self.status and os.isatty(0):
            if self._stopped:
                return
            time.sleep(_POLL)
        self.status = self.status or 129
        # Armed first, since even saving could block on a dead network disk.
        deadline = threading.Timer(_PATIENCE + 0.5, self._end_abruptly)
        deadline.daemon = True
        deadline.start()
        self._save_work()
        if os.isatty(0):
            self._ask_to_exit()
            time.sleep(_PATIENCE)
        self._end_abruptly()

    def _end_abruptly(self) -> None:
        with suppress(Exception):
            if sys.platform != "win32":
                import termios

                termios.tcsetattr(0, termios.TCSANOW, self._modes)
                # A descriptor of our own, so that a stalled link cannot block us and the shell's stays blocking.
                os.write(os.open(os.ttyname(2), os.O_WRONLY | os.O_NONBLOCK | os.O_NOCTTY), _RESTORE)
        os._exit(self.status)
