"""Opening and saving the user's session files."""

import stat
import zlib
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from ss_tui.errors import InputError
from ss_tui.session.atomic import absolute, is_stored_file, write_file
from ss_tui.session.format import NewerFormatError, dumps, loads
from ss_tui.session.text import MAX_BYTES, check_study_count, decode, has_comments
from ss_tui.study.study import Study


class Source(NamedTuple):
    """A file, and a checksum of what it held when we last read or wrote it."""

    path: Path
    checksum: int

    def changed_on_disk(self) -> bool:
        data = _existing(self.path)
        return data is not None and zlib.crc32(data) != self.checksum


class Saved(NamedTuple):
    source: Source
    backup: Path | None


def open_session(path: Path) -> tuple[list[Study], Source]:
    whole_path = absolute(path)
    try:
        data = _read(path)
    except FileNotFoundError:
        raise InputError(f"There is no file {path}. Check the name and the folder.") from None
    except IsADirectoryError:
        raise InputError(f"{path} is a folder. Name a session file in it.") from None
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot read {path}: {getattr(error, 'strerror', None) or error}.") from None
    try:
        return loads(decode(data)), Source(whole_path, zlib.crc32(data))
    except InputError as error:
        raise type(error)(f"{path}: {error}") from None


def save_session(path: Path, studies: Sequence[Study]) -> Saved:
    check_study_count(len(studies))
    data = dumps(studies).encode()
    if len(data) > MAX_BYTES:
        raise InputError("The session is larger than the limit of 5 MB. Shorten its notes or split it.")
    backup = None
    if old := _existing(path):
        refuse_if_newer(path)
        if _has_comments(old):
            backup = _unused_backup(path, old)
            write_file(backup, old, stat.S_IMODE(path.stat().st_mode) | stat.S_IWUSR)
    write_file(path, data)
    return Saved(Source(absolute(path), zlib.crc32(data)), backup)


def refuse_if_newer(path: Path) -> None:
    try:
        loads(decode(_existing(path) or b""))
    except NewerFormatError:
        raise InputError(
            f"{path} was saved by a newer ss-tui and will not be overwritten. Choose another name."
        ) from None
    except InputError:
        return


def _read(path: Path) -> bytes:
    with open(path, "rb") as file:
        return file.read(MAX_BYTES + 1)


def _existing(path: Path) -> bytes | None:
    with suppress(OSError, ValueError):
        return _read(path) if is_stored_file(path) else None
    return None


def _has_comments(data: bytes) -> bool:
    try:
        return has_comments(decode(data))
    except InputError:
        return b"#" in data


def _unused_backup(path: Path, data: bytes) -> Path:
    """An earlier backup may hold other comments, so it is never replaced."""
    backup, number = Path(f"{path}.bak"), 1
    while _existing(backup) not in (None, data):
        number += 1
        backup = Path(f"{path}.{number}.bak")
    return backup
