"""How far a slow calculation has got."""

import time
from collections.abc import Callable
from typing import Any

from ss_tui.tui.state.jobs import Jobs, Live

STEPS = 50
QUIET_SECONDS = 1.0


class Meter:
    """It stays at 0 for the first second, so that a quick answer costs a slow link no extra frames."""

    def __init__(self, jobs: Jobs) -> None:
        self._jobs = jobs
        self.steps = 0

    def follow(self, live: Live[Any], question: object) -> Callable[[float], None]:
        """What a worker reports to. It stops the worker once the question is no longer being asked."""
        self.steps, started = 0, time.monotonic()

        def report(done: float) -> None:
            live.raise_if_superseded(question)
            steps = int(done * STEPS)
            if steps > self.steps and time.monotonic() - started > QUIET_SECONDS:
                self.steps = steps
                self._jobs.deliver(lambda: None)

        return report

    @property
    def share(self) -> str:
        return f"{self.steps / STEPS:.0%}"
