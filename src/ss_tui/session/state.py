"""The user's state folder: recent sessions, display choices and the last fault."""

import json
from contextlib import suppress
from pathlib import Path
from typing import Any

import platformdirs

from ss_tui.errors import InputError
from ss_tui.session.atomic import write_file

_MOST_RECENT = 5


def state_folder() -> Path:
    return platformdirs.user_state_path("ss-tui", appauthor=False)


class Preferences:
    """A convenience only: a file that cannot be read or written is no error."""

    def __init__(self) -> None:
        self._path = state_folder() / "preferences.json"
        self._entries = self._read()

    def get(self, key: str) -> str:
        return str(self._entries.get(key, ""))

    def entry(self, key: str) -> object:
        """As it is in the file, where `get` gives text."""
        return self._entries.get(key)

    def put(self, key: str, value: object) -> None:
        self._entries = {**self._entries, **self._read(), key: value}
        with suppress(OSError, InputError):
            self._path.parent.mkdir(parents=True, exist_ok=True)
            write_file(self._path, json.dumps(self._entries).encode())

    @property
    def recent(self) -> list[Path]:
        paths = self._entries.get("recent")
        return [Path(path) for path in paths if isinstance(path, str)] if isinstance(paths, list) else []

    def remember(self, path: Path) -> None:
        if self.recent[:1] != [path]:
            self._entries |= self._read()
            self.put("recent", list(dict.fromkeys(map(str, [path, *self.recent])))[:_MOST_RECENT])

    def _read(self) -> dict[str, Any]:
        with suppress(OSError, ValueError, RecursionError):
            entries = json.loads(self._path.read_bytes())
            return entries if isinstance(entries, dict) else {}
        return {}


def describe_fault(error: BaseException) -> str:
    """Log an unexpected error for a bug report, and say so without a traceback."""
    import traceback

    log = state_folder() / "last-error.log"
    message = f"Something went wrong inside ss-tui ({type(error).__name__}: {str(error)[:120]})."
    with suppress(OSError, InputError):
        log.parent.mkdir(parents=True, exist_ok=True)
        write_file(log, "".join(traceback.format_exception(error)).encode(errors="replace"), mode=0o600)
        return f"{message} The details, for a bug report, are in {log}"
    return message
