"""The keys of a study's `target` and `checks` tables, and what they mean once read."""

from typing import NamedTuple

from ss_tui.model import kinds
from ss_tui.model.kinds import Kind
from ss_tui.numbers import exact

Z95 = 1.959963984540054
Z90 = 1.6448536269514722
MAX_RUNS = 10**7


class Option(NamedTuple):
    label: str
    meaning: str
    kind: Kind


GOALS = {
    "se": Option("SE", "standard error, at most", kinds.POSITIVE),
    "hw95": Option("±95%", "half-width of the 95% interval, at most", kinds.POSITIVE),
    "hw90": Option("±90%", "half-width of the 90% interval, at most", kinds.POSITIVE),
    "cv": Option("CV", "SE as a share of the estimate, at most", kinds.POSITIVE),
    "power": Option("Power", "chance of detecting the effect, at least", kinds.CHANCE),
    "budget": Option("Budget", "total cost, spent for the best precision", kinds.BUDGET),
}
LEVELS = {
    "null": Option("Null value", "the value to tell the parameter from", kinds.LEVEL),
    "alpha": Option("Alpha", "chance of a false alarm in a test", kinds.CHANCE),
    "standard": Option("Standard", "a level that the estimate should reach", kinds.LEVEL),
}
CHECKS = {
    "runs": Option("Runs", "simulated studies", kinds.whole_number(1, MAX_RUNS)),
    "seed": Option("Seed", "the same seed repeats the same runs", kinds.whole_number(0, 10**15)),
    "margin": Option(
        "Margin",
        "how far a guessed probability may be off",
        Kind("above 0 and below 0.5", 0, 0.5, percent=True, exclusive=True),
    ),
}
TARGET_KEYS = (*GOALS, "parameter", "test", "vary", "cheapest", *LEVELS)
CHECK_KEYS = tuple(CHECKS)

PRESETS = {
    "Columbia River dam passage, spring": {"se": 0.015, "standard": 0.96},
    "Columbia River dam passage, summer": {"se": 0.015, "standard": 0.93},
}


class Goal(NamedTuple):
    measure: str
    level: float

    def __str__(self) -> str:
        label = GOALS[self.measure].label
        relation = {"power": " at least", "budget": ""}.get(self.measure, " at most")
        return f"{label if label.isupper() else label.lower()}{relation} {exact(self.level)}"


class Target(NamedTuple):
    parameter: str
    goal: Goal | None = None
    test: str | None = None
    vary: str | None = None
    cheapest: bool = False
    null: float | None = None
    alpha: float = 0.05
    standard: float | None = None


class Checks(NamedTuple):
    runs: int = 10_000
    seed: int = 1
    margin: float = 0.05
