"""Recovery copies of unsaved work.

Each running app owns one copy and holds a lock on it. The system frees that lock however the process ends,
so a copy whose lock can be taken has been orphaned, and one whose lock cannot is still in use.
Where locks do not work, as on some network homes, we look for the process whose number is in the copy's name.

Work that the user discards is set aside in the same form, in a folder that keeps the last few.
"""

from __future__ import annotations

import json
import os
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from ss_tui.errors import InputError
from ss_tui.session.atomic import replace_file
from ss_tui.session.state import state_folder

if TYPE_CHECKING:
    from ss_tui.session.files import Source
    from ss_tui.study.study import Study

_PAUSE = 0.15
_MOST_DISCARDED = 5


class Work(NamedTuple):
    studies: Sequence[Study]
    source: Source | None


class Orphan(NamedTuple):
    """Work left by an app that is gone. We hold its lock until it is released or discarded."""

    work: Work
    written: float
    file: Path
    release: Callable[[], None]

    def discard(self) -> None:
        _remove(self.file, self.release)


class Discarded(NamedTuple):
    written: float
    file: Path

    @property
    def session_name(self) -> str:
        """Empty if it was never saved."""
        with suppress(OSError, ValueError, TypeError, LookupError), open(self.file, encoding="utf-8") as lines:
            return Path(_origin(lines.readline())[0]).name
        return ""

    def read(self) -> Work:
        try:
            return _read(self.file)
        except (OSError, ValueError, TypeError):
            raise InputError(f"That work can no longer be read from {self.file}.") from None

    def remove(self) -> None:
        with suppress(OSError):
            self.file.unlink()


class Recovery:
    """Keeps the latest work on disk from a thread of its own, so that a slow disk never delays a key."""

    def __init__(self, on_failure: Callable[[str], None]) -> None:
        self.folder = state_folder() / "recovery"
        self._file = _new_file(self.folder)
        self._bin = state_folder() / "discarded"
        self._on_failure: Callable[[str], None] | None = on_failure
        self._release: Callable[[], None] | None = None
        self._wanted: Work | None = None
        self._written: Work | None = None
        self._texts: dict[int, tuple[Study, str]] = {}
        self._writing = threading.Lock()
        self._due = threading.Event()
        self._thread: threading.Thread | None = None

    def keep(self, work: Work | None) -> None:
        """None says that nothing is unsaved."""
        if work != self._wanted:
            self._wanted = work
            self._due.set()
            if self._thread is None:
                self._thread = threading.Thread(target=self._run, name="recovery", daemon=True)
                self._thread.start()

    def flush(self) -> bool:
        """Write now. Returns whether the disk holds the latest work."""
        with self._writing:
            work = self._wanted
            try:
                # Without locks, an app on another machine may have taken our copy for an orphan.
                if work is not self._written or (work and not self._file.exists()):
                    self._write(work)
                    self._written = work
            except (OSError, ValueError):
                if self._on_failure:
                    self._on_failure(f"No recovery copy can be kept in {self.folder}, so save often.")
                self._on_failure = None
            return work is self._written

    def close(self) -> bool:
        """Returns whether a copy is left for the next start."""
        is_left = self.flush() and self._written is not None
        if self._release:
            self._release()
        return is_left

    def sees_other_copies(self) -> bool:
        return any(self._copies(self.folder))

    def orphans(self) -> Iterator[Orphan]:
        """The newest first. Each is locked as it is reached."""
        for written, file in sorted(self._copies(self.folder), reverse=True):
            if release := _claim(file):
                try:
                    work = _read(file)
                except (OSError, ValueError, TypeError):
                    release()
                else:
                    yield Orphan(work, written, file, release)

    def running_elsewhere(self) -> list[str]:
        """The process numbers of other live apps that have unsaved work."""
        return [_process_of(file) for _, file in self._copies(self.folder) if _is_in_use(file)]

    def set_aside(self, work: Work) -> None:
        """The user has chosen to lose it, so a failure here stops nothing."""
        if not work.studies:
            return
        with suppress(OSError, ValueError), self._writing:
            self._write_copy(_new_file(self._bin), work)
        for old in self.discarded()[_MOST_DISCARDED:]:
            old.remove()

    def discarded(self) -> list[Discarded]:
        """The newest first."""
        return sorted(map(Discarded._make, self._copies(self._bin)), reverse=True)

    def _copies(self, folder: Path) -> Iterator[tuple[float, Path]]:
        with suppress(OSError):
            for file in folder.glob("*.toml"):
                with suppress(OSError):
                    if file != self._file:
                        yield file.stat().st_mtime, file

    def _run(self) -> None:
        while self._due.wait():
            self._due.clear()
            self.flush()
            time.sleep(_PAUSE)

    def _write(self, work: Work | None) -> None:
        if work is None:
            _remove(self._file, self._release or _nothing_to_release)
            self._release = None
            return
        self.folder.mkdir(parents=True, exist_ok=True, mode=0o700)
        self._release = self._release or _claim(self._file)
        self._write_copy(self._file, work)

    def _write_copy(self, file: Path, work: Work) -> None:
        from ss_tui.session.format import HEADER, study_text

        file.parent.mkdir(parents=True, exist_ok=True, mode=0o700)
        # Studies are immutable, so only those that changed need writing out again.
        self._texts = {id(study): self._texts.get(id(study)) or (study, study_text(study)) for study in work.studies}
        origin = json.dumps([str(work.source.path), work.source.checksum] if work.source else None)
        body = "".join(self._texts[id(study)][1] for study in work.studies)
        replace_file(file, f"# {origin}\n{HEADER}{body}".encode(), mode=0o600)


def _new_file(folder: Path) -> Path:
    return folder / f"{os.getpid()}-{os.urandom(4).hex()}.toml"


def _origin(text: str) -> Any:
    return json.loads(text.partition("\n")[0].removeprefix("# "))


def _read(file: Path) -> Work:
    from ss_tui.session.files import Source
    from ss_tui.session.format import loads

    text = file.read_text("utf-8")
    origin = _origin(text)
    return Work(loads(text), Source(Path(origin[0]), origin[1]) if origin else None)


def _claim(file: Path) -> Callable[[], None] | None:
    """Take a copy for ourselves, and return the way to release it. None if another app has it."""
    from filelock import FileLock, Timeout

    # A soft lock outlives its app, and from another host would hide the copy for ever.
    lock = FileLock(file.with_suffix(".lock"), thread_local=False, fallback_to_soft=False)
    try:
        lock.acquire(blocking=False)
    except Timeout:
        return None
    except (OSError, NotImplementedError):
        return None if _is_running(_process_of(file)) else _nothing_to_release
    return lock.release


def _nothing_to_release() -> None:
    pass


def _process_of(file: Path) -> str:
    return file.stem.split("-")[0]


def _is_running(process: str) -> bool:
    """Numbers are used again, so the process must be an ss-tui. In doubt we say no, and the copy is offered."""
    try:
        command = Path("/proc", process, "cmdline").read_bytes()
    except OSError:
        return False
    return process != str(os.getpid()) and any(
        os.path.basename(word) in (b"ss-tui", b"ss_tui") for word in command.split(b"\0")[:3]
    )


def _is_in_use(file: Path) -> bool:
    if release := _claim(file):
        release()
    return release is None


def _remove(file: Path, release: Callable[[], None]) -> None:
    with suppress(OSError):
        file.unlink(missing_ok=True)
    release()
    with suppress(OSError):
        file.with_suffix(".lock").unlink()
