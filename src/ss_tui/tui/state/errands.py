"""Exports under way. They outlive the screen that began them, and the app if need be, and none ends in silence."""

import threading
import time
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from ss_tui.tui.state.jobs import CancelledError, Jobs
from ss_tui.tui.state.notice import LINGER, Notice
from ss_tui.tui.state.progress import QUIET_SECONDS, STEPS


class Outcome(NamedTuple):
    text: str
    tone: str = "good"


Work = Callable[[Callable[[float], None]], Outcome]
"""It is handed a function to report the share done to, which raises once the user has cancelled."""


class Errand:
    def __init__(self, doing: str, outlives_app: bool) -> None:
        self.outlives_app = outlives_app
        self.doing = doing
        """Such as "Writing plan.pdf"."""
        self.steps, self.is_slow, self.is_cancelled = 0, False, False
        self.outcome = Outcome("")
        self.ended = threading.Event()


class Errands:
    def __init__(self, jobs: Jobs, say: Callable[[Notice], object]) -> None:
        self._jobs, self._say = jobs, say
        self.under_way: list[Errand] = []
        """Each stays until its outcome has been shown."""
        self._last_said = Notice()

    @property
    def can_be_cancelled(self) -> bool:
        """Not in the first second, when an Esc more likely means to leave the screen."""
        return any(errand.is_slow and not errand.is_cancelled for errand in self.under_way)

    @property
    def notice(self) -> Notice:
        if not self.under_way:
            return Notice()
        errand = self.under_way[-1]
        if errand.is_cancelled:
            return Notice("Cancelling...")
        if not errand.is_slow:
            return Notice(f"{errand.doing}...")
        return Notice(f"{errand.doing}: {errand.steps / STEPS:.0%}. Esc cancels.")

    def start(self, doing: str, work: Work, outlives_app: bool = True) -> None:
        errand = Errand(doing, outlives_app)
        self.under_way.append(errand)
        self._jobs.start(partial(self._run, errand, work))

    def cancel(self) -> None:
        for errand in self.under_way:
            errand.is_cancelled = True

    def finish(self, say: Callable[[str], object]) -> bool:
        """Once the app has gone: wait for the rest, and say what the user had no time to read. False if any failed."""
        has_failed = self._last_said.tone == "error" and time.monotonic() < self._last_said.until
        if has_failed:
            say(self._last_said.text)
        for errand in self.under_way:
            if not errand.outlives_app:
                say(f"{errand.doing} was given up.")
                continue
            if not errand.ended.wait(0.2):
                say(f"{errand.doing} before leaving. ctrl+c gives it up.")
                errand.ended.wait()
            say(errand.outcome.text)
            has_failed |= errand.outcome.tone == "error"
        return not has_failed

    def _run(self, errand: Errand, work: Work) -> None:
        timer = threading.Timer(QUIET_SECONDS, self._show_progress, [errand])
        timer.daemon = True
        timer.start()
        outcome, error = self._jobs.attempt(partial(work, partial(self._report, errand)))
        timer.cancel()
        if error:
            outcome = Outcome(error, "error")
        errand.outcome = outcome or Outcome(f"{errand.doing} was cancelled. Nothing has changed.", "")
        errand.ended.set()
        self._jobs.deliver(partial(self._tell, errand))

    def _show_progress(self, errand: Errand) -> None:
        errand.is_slow = True
        self._jobs.deliver(lambda: None)

    def _report(self, errand: Errand, done: float) -> None:
        if errand.is_cancelled:
            raise CancelledError
        steps = int(done * STEPS)
        if steps > errand.steps:
            errand.steps = steps
            if errand.is_slow:
                self._jobs.deliver(lambda: None)

    def _tell(self, errand: Errand) -> None:
        self.under_way.remove(errand)
        self._last_said = Notice(*errand.outcome, time.monotonic() + LINGER)
        self._say(self._last_said)
