"""What planning finds, as small values. `report/words/` puts each kind into a sentence."""

from collections.abc import Mapping, Sequence
from typing import Literal, NamedTuple

WarningKind = Literal[
    "impossible",
    "no estimate",
    "no power",
    "caution",
    "small count",
    "one replicate",
    "few replicates",
    "loss biases",
    "loss fools test",
    "survival alone",
    "all or one percent",
    "remark",
]
"""About a plan as it stands."""

FaultKind = Literal[
    "runs fail",
    "replicates dropped",
    "error too large",
    "too few within",
    "interval too wide",
    "power too low",
    "passes too seldom",
    "false alarms",
    "biased",
    "student's t",
    "spread too large",
    "poor coverage",
    "rejects too seldom",
]
"""Where a simulation disagrees with the formula."""

ReasonKind = Literal[
    "not estimable",
    "no relative error",
    "no effect",
    "best possible",
    "below standard",
    "at standard",
    "best chance",
    "errors limit",
    "needs inputs",
    "count limits",
    "no effect is enough",
    "release limits",
    "try more",
    "ceiling",
    "capture limits",
    "capture is highest",
    "all caught",
    "nature limits",
    "no count will do",
    "count needed",
    "goal alone fails",
]
"""Why a goal is out of reach."""

NoteKind = Literal[
    "free releases",
    "other variance",
    "occasions stay",
    "range start",
    "mix did not hold",
    "mix takes too many",
    "unspent",
    "no test group needed",
    "loss cancels",
    "goal sets the floor",
    "replicates pooled",
    "search cut short",
    "worse than formula",
    "poor interval",
    "vanished",
    "tiny release",
    "nearly all caught",
    "cheaper split",
    "test group is cheaper",
]
"""What to know about an answer."""


class Finding(NamedTuple):
    kind: WarningKind | FaultKind | ReasonKind | NoteKind
    names: Sequence[str] = ()
    """The inputs, parameters or tests that it is about."""
    numbers: Mapping[str, float] = {}
    setting: Mapping[str, float] = {}
    """The values at which it was found, or that would mend it."""
    others: Sequence[str] = ()
    """What those names bear on."""
    phrase: str = ""
    """The design's own words, or the study's."""
    points: Sequence[float] = ()
    """Where along a range it holds, if not everywhere."""
    severity: float = 0
    """Among findings of one kind, higher is worse."""
