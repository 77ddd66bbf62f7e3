"""Writing a file whole or not at all."""

import errno
import os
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
}


def expanded(path: str | os.PathLike[str]) -> Path:
    return Path(os.path.expanduser(path))


def write_file(path: Path, data: bytes, mode: int = 0o666) -> None:
    """Follows symlinks, and keeps the mode of a file that exists."""
    try:
        if path.exists() and not path.is_file():
            path.write_bytes(data)  # A device or pipe, such as /dev/stdout, must not be replaced.
        else:
            _replace(Path(os.path.realpath(path)), data, mode)
    except (OSError, ValueError) as error:
        cause = _REMEDIES.get(getattr(error, "errno", 0)) or getattr(error, "strerror", None) or error
        raise InputError(f"Cannot write {path}: {cause}.") from None


def _replace(path: Path, data: bytes, mode: int) -> None:
    existing = path.stat() if path.exists() else None
    if existing and not os.access(path, os.W_OK):
        raise PermissionError(errno.EACCES, "read-only")
    scratch = path.with_name(f".{path.name[:40]}.{os.urandom(4).hex()}.tmp")
    try:
        with open(scratch, "xb", opener=lambda name, flags: os.open(name, flags, mode)) as file:
            if existing:
                with suppress(OSError, AttributeError):
                    os.chown(scratch, -1, existing.st_gid)
                with suppress(OSError):
                    os.chmod(scratch, stat.S_IMODE(existing.st_mode))
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        os.replace(scratch, path)
    except BaseException:
        with suppress(OSError):
            scratch.unlink()
        raise
