"""What the two ViRDCt models share (SampleSize 3, A.6).

Both have as many parameters as statistics, so the maximum-likelihood estimate solves one equation: once the
dead are taken out, live fish are seen at the two arrays independently. The delta method on that equation
equals the inverse of the expected information, and unlike it stays finite at probabilities of 0 and 1.
"""

from abc import abstractmethod
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ss_tui.model.design import SAMPLESIZE, Count, Design, Findings, Flag, Parameter
from ss_tui.model.fields import DETECTION, RELEASE, SURVIVAL, Config, Input, Values
from ss_tui.model.stats.estimates import Estimate
from ss_tui.model.stats.sampling import EXPECTED, Sampler
from ss_tui.numbers import Num

_SINGULAR = 1e-9


class Seen(NamedTuple):
    """Animals, or chances, by where a tag is heard."""

    both: Num
    tailrace_only: Num
    tailwater_only: Num
    neither: Num

    @classmethod
    def of(cls, arrives: Num, tailrace: Num, tailwater: Num) -> "Seen":
        heard, missed = arrives * tailrace, arrives * (1 - tailrace)
        return cls(
            heard * tailwater,
            heard * (1 - tailwater),
            missed * tailwater,
            1 - arrives + missed * (1 - tailwater),
        )

    @property
    def total(self) -> Num:
        return self.both + self.tailrace_only + self.tailwater_only + self.neither

    def rates(self) -> tuple[Num, Num, Num]:
        """The shares heard at both arrays, at the tailrace and in the tailwater."""
        total = self.total
        return (
            self.both / total,
            (self.both + self.tailrace_only) / total,
            (self.both + self.tailwater_only) / total,
        )


Histories = tuple[Seen, Seen]


class Virdct(Design[Histories]):
    sources = (SAMPLESIZE,)

    @abstractmethod
    def carcass(self, values: Values) -> Seen: ...

    def inputs(self, config: Config) -> Iterator[Input]:
        yield Input("V1", RELEASE, 1000, "tagged fish detected at the dam face", if_zero="no fish passes the dam")
        yield Input("D1", RELEASE, 100, "dead tagged fish released at the dam", if_zero="drift is not measured")
        yield Input("SD", SURVIVAL, 0.96, "dam face to tailrace array")
        yield Input(
            "P1",
            DETECTION,
            0.95,
            "live fish seen at the tailrace array",
            if_zero="no live fish is seen there",
        )
        yield Input(
            "lambda",
            DETECTION,
            0.9,
            "live fish reaches the tailwater and is seen",
            symbol="λ",
            if_zero="no live fish is seen in the tailwater",
        )

    def parameters(self, config: Config) -> Iterator[Parameter]:
        yield Parameter("SD", "dam passage survival")

    def observe(self, config: Config, values: Values, sampler: Sampler) -> Histories:
        live, dead = _live(values), self.carcass(values)
        mixed = [values["SD"] * a + (1 - values["SD"]) * b for a, b in zip(live, dead, strict=True)]
        return Seen(*sampler.spread(values["V1"], mixed)), Seen(*sampler.spread(values["D1"], dead))

    def estimate(self, config: Config, values: Values, data: Histories) -> Findings:
        survival = _solve(*data)
        (_, tailrace, tailwater), (_, dead_tailrace, dead_tailwater) = data[0].rates(), data[1].rates()
        detection = (tailrace - (1 - survival) * dead_tailrace) / survival
        onward = (tailwater - (1 - survival) * dead_tailwater) / survival
        return Findings({"SD": Estimate(survival, _variance(data, survival, detection, onward))})

    def precision(self, config: Config, values: Values) -> dict[str, Estimate]:
        # Not through `estimate`, which cannot know which of two roots the planner had in mind.
        data = self.observe(config, values, EXPECTED)
        return {"SD": Estimate(values["SD"], _variance(data, values["SD"], values["P1"], values["lambda"]))}

    def counts(self, config: Config, values: Values, data: Histories) -> Iterator[Count]:
        rows = ("Seen at both arrays", "Tailrace only", "Tailwater only", "Never seen")
        for group, seen in zip(("V1", "D1"), data, strict=True):
            yield Count("Released", group, seen.total, "dead fish released" if group == "D1" else "")
            for row, animals in zip(rows, seen, strict=True):
                is_critical = group == "V1" and row in (rows[0], rows[-1])
                yield Count(row, group, animals, f"V1 fish {row.lower()}" if is_critical else "")

    def obstacles(self, config: Config, values: Values) -> Iterator[Flag]:
        alike = abs(contrast(self.carcass(values), values["P1"], values["lambda"])) < _SINGULAR
        yield Flag(
            alike & (values["P1"] * values["lambda"] > 0),
            "dead fish are detected so like live ones that the two cannot be told apart",
        )


def _live(values: Values) -> Seen:
    return Seen.of(np.ones(1), values["P1"], values["lambda"])


def _solve(virtual: Seen, dead: Seen) -> Num:
    both, tailrace, tailwater = (a - b for a, b in zip(virtual.rates(), dead.rates(), strict=True))
    dead_both, dead_tailrace, dead_tailwater = dead.rates()
    square = dead_both - dead_tailrace * dead_tailwater
    linear = both - dead_tailrace * tailwater - dead_tailwater * tailrace
    constant = tailrace * tailwater
    # The larger root while `square` is positive, as it is in expectation. When a few carcasses make it
    # negative, the same branch is the smaller root, and the larger one lies far above 1.
    root = np.sqrt(linear**2 + 4 * square * constant)
    rising = np.where(linear >= 0, 2 * constant / (linear + root), (root - linear) / (2 * square))
    return np.where(square == 0, constant / linear, rising)


def contrast(dead: Seen, detection: Num, onward: Num) -> Num:
    """How differently dead and live fish are heard. The information is singular where this is zero."""
    both, tailrace, tailwater = dead.rates()
    difference: Num = detection * onward + both - tailrace * onward - tailwater * detection
    return difference


def _variance(data: Histories, survival: Num, detection: Num, onward: Num) -> Num:
    scores = (1 - onward - detection, -onward, -detection, np.zeros(1))

    def noise(seen: Seen) -> Num:
        centre = sum(n * score for n, score in zip(seen, scores, strict=True)) / seen.total
        spread: Num = sum(n * (score - centre) ** 2 for n, score in zip(seen, scores, strict=True)) / seen.total**2
        return spread

    slope = contrast(data[1], detection, onward)
    variance = (noise(data[0]) + (1 - survival) ** 2 * noise(data[1])) / slope**2
    return np.where(abs(slope) < _SINGULAR, np.nan, variance)
