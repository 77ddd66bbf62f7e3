"""The user's state folder: recent sessions and display choices."""

import json
from contextlib import suppress
from pathlib import Path
from typing import Any

import platformdirs

from ss_tui.model.errors import InputError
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
