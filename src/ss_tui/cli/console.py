"""Standard output and standard error."""

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import TextIO

from ss_tui.errors import InputError
from ss_tui.report.lettering import Lettering, wants_ascii

DONE, FAILED, BAD_INPUT, OUT_OF_REACH, INTERRUPTED = 0, 1, 2, 3, 130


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
    """A percentage on a terminal's standard error, erased when done."""
    shown = ""

    def report(done: float) -> None:
        nonlocal shown
        text = f"{label} {done:.0%} (ctrl+c cancels)"
        if done and text != shown and sys.stderr and sys.stderr.isatty():
            shown = text
            _write_aside(f"\r{text}")

    try:
        yield report
    finally:
        if shown:
            _write_aside(f"\r{' ' * len(shown)}\r")
