"""Standard output and standard error."""

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import TextIO

from ss_tui.errors import InputError
from ss_tui.report.lettering import Lettering, wants_ascii

DONE, FAILED, BAD_INPUT, OUT_OF_REACH, INTERRUPTED = 0, 1, 2, 3, 130
_QUIET_SECONDS, _REDRAW_SECONDS = 1.0, 0.2


def lettering(forced: bool = False) -> Lettering:
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    return Lettering(forced or wants_ascii(os.environ, bool(sys.flags.utf8_mode)) or "utf" not in encoding.lower())


def complain(message: str) -> None:
    lines = map(lettering().spell, f"ss-tui: {message}".split("\n"))
    _write_aside("\n".join(lines) + "\n")


def write_out(text: str) -> None:
    """As UTF-8 whatever the locale, so that a redirected CSV is the same everywhere.

    A reader that has stopped reading is no error, so the command goes on to return its own status.
    """
    if sys.stdout is None:
        raise InputError("Standard output is closed. Leave it open, or give --output FILE.")
    try:
        sys.stdout.flush()
        sys.stdout.buffer.write(text.encode())
        sys.stdout.buffer.flush()
    except OSError as error:
        _abandon(sys.stdout)
        if not isinstance(error, BrokenPipeError):
            raise InputError(f"Cannot write the output: {error.strerror}.") from None


def _write_aside(text: str) -> None:
    """To standard error. If that fails, there is nowhere left to say so."""
    if sys.stderr is None:
        return
    try:
        sys.stderr.write(text)
        sys.stderr.flush()
    except OSError:
        _abandon(sys.stderr)


def _abandon(stream: TextIO) -> None:
    """Python flushes the stream again as it exits, and would then complain and change the exit status."""
    with suppress(OSError), open(os.devnull, "wb") as nowhere:
        os.dup2(nowhere.fileno(), stream.fileno())


def text_width() -> int:
    try:
        return min(max(os.get_terminal_size(sys.stdout.fileno()).columns - 1, 59), 110)
    except (OSError, ValueError, AttributeError):
        return 100


@contextmanager
def progress_line(label: str) -> Iterator[Callable[[float], None]]:
    """A percentage on a terminal's standard error, from the first second on, and erased when done."""
    if not (sys.stderr and sys.stderr.isatty()):
        yield lambda done: None
        return
    from threading import Event, Thread

    share, is_over = 0.0, Event()

    def report(done: float) -> None:
        nonlocal share
        share = done

    def show() -> None:
        """From a thread, so that work which is slow to report, such as loading a library, is not silent."""
        shown = ""
        while not is_over.wait(_REDRAW_SECONDS if shown else _QUIET_SECONDS):
            if (text := f"{label} {share:.0%} (ctrl+c cancels)".ljust(len(shown))) != shown:
                shown = text
                _write_aside(f"\r{shown}")
        if shown:
            _write_aside(f"\r{' ' * len(shown)}\r")

    thread = Thread(target=show, name="progress", daemon=True)
    thread.start()
    try:
        yield report
    finally:
        is_over.set()
        thread.join()
