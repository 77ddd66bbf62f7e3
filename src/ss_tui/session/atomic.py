"""Writing a file so that a failure loses nothing."""

import errno
import os
import re
import stat
from contextlib import suppress
from pathlib import Path

from ss_tui.errors import InputError

_REMEDIES = {
    errno.ENOSPC: "the disk is full. Free some space or choose another place",
    errno.EDQUOT: "your disk quota is used up. Free some space or choose another place",
    errno.EFBIG: "it would exceed the file size limit. Choose another place",
    errno.EACCES: "it or its folder is read-only for you. Choose another place",
    errno.EPERM: "it or its folder is read-only for you. Choose another place",
    errno.EROFS: "the disk is read-only. Choose another place",
    errno.ENOENT: "its folder does not exist. Create the folder or choose another",
    errno.ENOTDIR: "its folder does not exist. Create the folder or choose another",
    errno.EISDIR: "that is a folder. Add a file name",
    errno.EBADF: "it is not open for writing. Check the redirection",
}
_DESCRIPTOR = re.compile(r"(?:/dev|/proc/(?P<process>\d+)(?:/task/\d+)?)/fd/(?P<number>\d{1,9})")
_MOST_LINKS = 40


class ClosedPipeError(InputError):
    """Nobody is reading any more."""


def expanded(path: str | os.PathLike[str]) -> Path:
    return Path(os.path.expanduser(path))


def is_stored_file(path: Path) -> bool:
    """A file that writing would replace. /dev/stdout is not one, even when the shell has sent it to a file."""
    return os.path.isfile(path) and _descriptor(path) is None


def write_file(path: Path, data: bytes, mode: int = 0o666) -> None:
    """Follows symlinks. A file that exists keeps its hard links, owner, mode and access list."""
    try:
        descriptor = _descriptor(path)
        if descriptor and descriptor["process"] in (None, str(os.getpid())):
            # Opening it again by name would lose the shell's place in the file.
            with open(int(descriptor["number"]), "wb", closefd=False) as stream:
                stream.write(data)
        elif descriptor or (path.exists() and not path.is_file()):
            with open(path, "ab") as stream:
                stream.write(data)
        elif path.exists():
            _write_over(Path(os.path.realpath(path)), data)
        else:
            replace_file(Path(os.path.realpath(path)), data, mode)
    except BrokenPipeError:
        raise ClosedPipeError(f"Cannot write {path}: the pipe is closed.") from None
    except InputError:
        raise
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot write {path}: {cause_of(error)}.") from None


def replace_file(path: Path, data: bytes, mode: int = 0o666) -> None:
    """In one step, keeping nothing of a file that was there. Raises OSError."""
    copy = _synced_copy(path, data, mode)
    try:
        os.replace(copy, path)
    finally:
        _remove(copy)


def cause_of(error: Exception) -> str:
    return str(_REMEDIES.get(getattr(error, "errno", 0)) or getattr(error, "strerror", None) or error)


def _descriptor(path: Path) -> re.Match[str] | None:
    """Links are followed one at a time, since the last leads on from the descriptor to the file behind it."""
    with suppress(OSError, ValueError):
        for _ in range(_MOST_LINKS):
            path = Path(os.path.realpath(path.parent), path.name)
            if found := _DESCRIPTOR.fullmatch(str(path)):
                return found
            path = path.parent / os.readlink(path)
    return None


def _write_over(path: Path, data: bytes) -> None:
    if not os.access(path, os.W_OK):
        raise PermissionError(errno.EACCES, "read-only")
    copy = _synced_copy(path, data, 0o600)
    # If the copy cannot stand in for the file, or the file is mounted in its place, we write in place.
    with suppress(OSError):
        if _can_stand_in(copy, path):
            os.replace(copy, path)
            return
    try:
        with open(path, "r+b") as file:
            file.write(data)
            file.truncate()
            os.fsync(file.fileno())
    except OSError as error:
        raise InputError(f"Cannot write {path}: {cause_of(error)}. A whole copy is kept as {copy}") from None
    _remove(copy)


def _synced_copy(path: Path, data: bytes, mode: int) -> Path:
    copy = path.with_name(f".{path.name[:40]}.{os.urandom(4).hex()}.tmp")
    try:
        with open(copy, "xb", opener=lambda name, flags: os.open(name, flags, mode)) as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
    except BaseException:
        _remove(copy)
        raise
    return copy


def _can_stand_in(copy: Path, original: Path) -> bool:
    """Give the copy the original's owner, access list and mode. Only on Linux can Python read an access list."""
    status = original.stat()
    if status.st_nlink > 1 or not hasattr(os, "listxattr"):
        return False
    os.chown(copy, status.st_uid, status.st_gid)
    wanted, inherited = _attributes(original), _attributes(copy)
    for name in inherited.keys() - wanted.keys():
        os.removexattr(copy, name)
    for name, value in wanted.items() - inherited.items():
        os.setxattr(copy, name, value)
    os.chmod(copy, stat.S_IMODE(status.st_mode))
    return True


def _attributes(path: Path) -> dict[str, bytes]:
    """The extended attributes, of which the access list is one."""
    try:
        return {name: os.getxattr(path, name) for name in os.listxattr(path)}
    except OSError as error:
        if error.errno == errno.ENOTSUP:
            return {}
        raise


def _remove(path: Path) -> None:
    with suppress(OSError):
        path.unlink()
