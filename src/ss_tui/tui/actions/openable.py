"""What a folder holds that the app can open."""

import os
import re
import time
from contextlib import suppress

from ss_tui.tui.actions.data_or_session import DATA_ENDINGS

_MOST_FILES = 500
_SESSION = re.compile(rb"(?im)^\W*(format\s*=\s*\d|study\s*\]\])")
_OUR_TABLE = re.compile(rb"(\xef\xbb\xbf)?study,design,")
_OUR_TEXT = re.compile(r".*-(results|solution|answer|simulation|sensitivity|comparison|diagram)\.txt")


def openable_in(folder: str) -> list[tuple[str, str]]:
    """Sessions and then data, each with the newest first, and then folders. What we have exported is left out."""
    sessions, data, folders = [], [], []
    for entry, changed in _newest_first(folder):
        name, day = entry.name.casefold(), time.strftime("%d %b %Y", time.localtime(changed))
        if entry.is_dir():
            folders.append((entry.name + os.sep, "folder"))
        elif name.endswith(".toml") and _SESSION.search(_start_of(entry)):
            sessions.append((entry.name, f"session  {day}"))
        elif name.endswith(DATA_ENDINGS) and not (_OUR_TEXT.fullmatch(name) or _OUR_TABLE.match(_start_of(entry))):
            data.append((entry.name, f"data     {day}"))
    above = [(os.pardir + os.sep, "the folder above")] if os.path.isdir(folder or os.curdir) else []
    return [*sessions, *data, *sorted(folders), *above]


def _newest_first(folder: str) -> list[tuple[os.DirEntry[str], float]]:
    found = []
    with suppress(OSError, ValueError), os.scandir(folder or os.curdir) as entries:
        for entry in entries:
            with suppress(OSError):
                is_wanted = entry.name.casefold().endswith((".toml", *DATA_ENDINGS)) and entry.is_file()
                if (is_wanted or entry.is_dir()) and not entry.name.startswith("."):
                    found.append((entry, entry.stat().st_mtime))
    return sorted(found, key=lambda pair: (-pair[1], pair[0].name))[:_MOST_FILES]


def _start_of(entry: os.DirEntry[str]) -> bytes:
    """Without the zero bytes of UTF-16."""
    with suppress(OSError), open(entry, "rb") as file:
        return file.read(8192).replace(b"\0", b"")
    return b""
