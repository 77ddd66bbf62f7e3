"""The keys of a study's `target` and `checks` tables, and what they mean once read."""

from typing import Literal, NamedTuple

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
    "hw95": Option("±95%", "margin of error: plus or minus, 95% confident", kinds.POSITIVE),
    "hw90": Option("±90%", "the same, 90% confident", kinds.POSITIVE),
    "cv": Option("CV", "SE as a share of the estimate, at most", kinds.POSITIVE),
    "rel95": Option("±95%, relative", "margin of error as a share of the value, 95% confident", kinds.POSITIVE),
    "rel90": Option("±90%, relative", "the same, 90% confident", kinds.POSITIVE),
    "power": Option("Power", "chance of detecting the effect, at least", kinds.CHANCE),
    "budget": Option("Budget", "total cost, spent for the best precision", kinds.BUDGET),
}
LEVELS = {
    "null": Option("Null value", "the value to tell the parameter from", kinds.LEVEL),
    "alpha": Option("Alpha", "chance of a false alarm in a test", kinds.CHANCE),
    "standard": Option("Standard", "a level that the estimate should reach", kinds.LEVEL),
}
SIDES = {
    "above": Option("Level", "show that it is above this", kinds.LEVEL),
    "below": Option("Level", "show that it is below this", kinds.LEVEL),
}
USUAL_POWER = 0.8
ASSURANCE = Option("Assurance", "chance that the study passes, at least", kinds.CHANCE)
SWITCHES = ("cheapest", "one_sided")
CHECKS = {
    "runs": Option("Runs", "simulated studies", kinds.whole_number(1, MAX_RUNS)),
    "seed": Option("Seed", "the same seed repeats the same runs", kinds.whole_number(0, 10**15)),
    "margin": Option(
        "Margin",
        "how far a guessed probability may be off",
        Kind("above 0 and below 0.5", 0, 0.5, percent=True, exclusive=True),
    ),
    "last_detection": Option("Last detection", "the last site's own chance of seeing a fish that passes", kinds.CHANCE),
}
TARGET_KEYS = (*GOALS, "parameter", "test", "vary", *SWITCHES, *LEVELS, "assurance", *SIDES)
PRECISION_GOALS = {"se": 1.0, "hw95": Z95, "hw90": Z90, "cv": 1.0, "rel95": Z95, "rel90": Z90}
"""Each is this many standard errors."""
RELATIVE_GOALS = ("cv", "rel95", "rel90")
CONFIDENCE = {"hw95": 0.95, "hw90": 0.90, "rel95": 0.95, "rel90": 0.90}
"""For the goals that are half-widths."""
CHECK_KEYS = tuple(CHECKS)

PRESETS = {
    "Columbia River dam passage, spring": {"se": 0.015, "standard": 0.96},
    "Columbia River dam passage, summer": {"se": 0.015, "standard": 0.93},
}


class Goal(NamedTuple):
    measure: str
    """One of GOALS, or "assurance" where a standard is all that the study must reach."""
    level: float

    @property
    def label(self) -> str:
        label = GOALS.get(self.measure, ASSURANCE).label
        return label if label.isupper() else label.lower()

    @property
    def is_precision(self) -> bool:
        return self.measure in PRECISION_GOALS

    def __str__(self) -> str:
        if self.measure == "budget":
            return f"budget {exact(self.level)}"
        return f"{self.label} {'at most' if self.is_precision else 'at least'} {exact(self.level)}"


class Target(NamedTuple):
    parameter: str
    goal: Goal | None = None
    test: str | None = None
    vary: str | None = None
    cheapest: bool = False
    null: float | None = None
    alpha: float = 0.05
    standard: float | None = None
    one_sided: bool = False
    assurance: float | None = None
    side: str = ""
    """One of SIDES, where the target is to show that. It is a one-sided power goal, and the level is its null."""
    counts_bias: Literal["none", "from the field", "any"] = "none"
    """What the formula's error takes in, to show what a wrong guess does."""


class Checks(NamedTuple):
    runs: int = 10_000
    seed: int = 1
    margin: float = 0.05
    last_detection: float | None = None
