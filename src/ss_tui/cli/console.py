"""Standard output and standard error."""

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from ss_tui.report.lettering import Lettering, wants_ascii

DONE, FAILED, BAD_INPUT, OUT_OF_REACH, INTERRUPTED = 0, 1, 2, 3, 130


def lettering(forced: bool = False) -> Lettering:
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    return Lettering(forced or wants_ascii(os.environ, bool(sys.flags.utf8_mode)) or "utf" not in encoding.lower())


def complain(message: str) -> None:
    lines = map(lettering().spell, f"ss-tui: {message}".split("\n"))
    print(*lines, sep="\n", file=sys.stderr)


def write_out(text: str) -> None:
    """As UTF-8 whatever the locale, so that a redirected CSV is the same everywhere."""
    sys.stdout.flush()
    sys.stdout.buffer.write(text.encode())
    sys.stdout.buffer.flush()


def text_width() -> int:
    try:
        return min(max(os.get_terminal_size(sys.stdout.fileno()).columns - 1, 59), 110)
    except (OSError, ValueError):
        return 100


@contextmanager
def progress_line(label: str) -> Iterator[Callable[[float], None]]:
    """A percentage on a terminal's standard error, erased when done."""
    shown = ""

    def report(done: float) -> None:
        nonlocal shown
        text = f"{label} {done:.0%} (ctrl+c cancels)"
        if done and text != shown and sys.stderr.isatty():
            shown = text
            print(f"\r{text}", end="", file=sys.stderr, flush=True)

    try:
        yield report
    finally:
        if shown:
            print(f"\r{' ' * len(shown)}\r", end="", file=sys.stderr, flush=True)
