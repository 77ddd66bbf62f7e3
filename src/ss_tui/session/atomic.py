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


class _DamagedError(Exception):
    """A write in place failed, and so did putting the old bytes back."""


def expanded(path: str | os.PathLike[str]) -> Path:
    return Path(os.path.expanduser(path))


def absolute(path: Path) -> Path:
    """As `Path.absolute`, which fails once the working folder has been deleted."""
    with suppress(FileNotFoundError):
        return path.absolute()
    # ".." still leads out of a deleted folder, and the shell may know its name.
    guess = Path(os.path.normpath(os.path.join(os.environ.get("PWD", ""), path)))
    with suppress(OSError, ValueError):
        if guess.is_absolute() and guess.parent.samefile(path.parent):
            return guess
    raise InputError(
        f"Cannot use {path}: the folder that ss-tui was started in has been deleted. "
        f"Give a full path, such as ~/{path.name}"
    )


def is_stored_file(path: Path) -> bool:
    """A file that writing would replace. /dev/stdout is not one, even when the shell has sent it to a file."""
    return os.path.isfile(path) and _descriptor(path) is None


def write_file(path: Path, data: bytes, mode: int = 0o666) -> None:
    """Follows symlinks. A file keeps its hard links, owner, mode and access list, and is unchanged if we fail."""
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
            _write_over(Path(os.path.realpath(absolute(path))), data)
        else:
            replace_file(Path(os.path.realpath(absolute(path))), data, mode)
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
        _write_in_place(path, data)
    except _DamagedError as error:
        raise InputError(
            f"Cannot write {path}: {error}. The file may be damaged; the new version is kept whole as {copy}"
        ) from None
    except BaseException:
        _remove(copy)
        raise
    _remove(copy)


def _write_in_place(path: Path, data: bytes) -> None:
    """Room is taken first, so a full disk stops us before an old byte changes. Any other failure is undone."""
    old = path.read_bytes()
    try:
        if len(data) > len(old):
            _write_from(len(old), path, data)
        _write_from(0, path, data)
    except BaseException:
        try:
            os.truncate(path, len(old))
            if path.read_bytes() != old:
                _write_from(0, path, old)
        except OSError as error:
            raise _DamagedError(cause_of(error)) from None
        raise


def _write_from(start: int, path: Path, data: bytes) -> None:
    with open(path, "r+b") as file:
        file.seek(start)
        file.write(data[start:])
        file.truncate()
        os.fsync(file.fileno())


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
