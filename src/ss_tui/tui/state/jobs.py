"""Work off the main thread. Threads are daemons, so that no calculation can keep a hung-up app alive."""

import threading
from collections.abc import Callable
from typing import Generic, TypeVar

from ss_tui.errors import InputError

T = TypeVar("T")

_GRACE = 0.03
"""Most answers take less than this, and waiting for them lets an edit and its answer share one frame."""


class CancelledError(Exception):
    pass


class Jobs:
    def __init__(
        self, deliver: Callable[[Callable[[], object]], object], describe_fault: Callable[[Exception], str]
    ) -> None:
        self.deliver = deliver
        """Runs a function on the main thread and then redraws."""
        self._describe_fault = describe_fault
        self._threads: list[threading.Thread] = []

    @property
    def busy(self) -> bool:
        return any(thread.is_alive() for thread in self._threads)

    def start(self, work: Callable[[], object]) -> threading.Thread:
        thread = threading.Thread(target=work, daemon=True)
        self._threads = [*(other for other in self._threads if other.is_alive()), thread]
        thread.start()
        return thread

    def attempt(self, work: Callable[[], T]) -> tuple[T | None, str]:
        """The result, or what to tell the user instead."""
        try:
            return work(), ""
        except CancelledError:
            return None, ""
        except InputError as error:
            return None, str(error)
        except Exception as error:
            return None, self._describe_fault(error)


class Live(Generic[T]):
    """The answer to the latest question. Answers to earlier ones are dropped, so nothing stale can show."""

    def __init__(self, jobs: Jobs) -> None:
        self._jobs = jobs
        self._guard = threading.Lock()
        self._question: object = None
        self._work: Callable[[], T] | None = None
        self._running = self._is_awaited = False
        self.value: T | None = None
        self.error = ""

    def ask(self, question: object, work: Callable[[], T] | None, wait: bool = True) -> None:
        if question == self._question:
            return
        with self._guard:
            self._question, self._work, self.value, self.error = question, work, None, ""
            is_idle, self._running = not self._running, self._running or work is not None
            self._is_awaited = is_idle and wait and work is not None
        if is_idle and work:
            self._jobs.start(self._run).join(_GRACE if wait else 0)
            with self._guard:
                self._is_awaited = False

    def drop(self) -> None:
        self.ask(None, None)

    def raise_if_superseded(self, question: object) -> None:
        if question != self._question:
            raise CancelledError

    def _run(self) -> None:
        done = None
        while True:
            with self._guard:
                work = self._work
                if work is None or work is done:
                    self._running, is_awaited = False, self._is_awaited
                    break
            value, error = self._jobs.attempt(work)
            with self._guard:
                if work is self._work:
                    self.value, self.error, done = value, error, work
        # Whoever is still waiting will draw the answer.
        if not is_awaited:
            self._jobs.deliver(lambda: None)
