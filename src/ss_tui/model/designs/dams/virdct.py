"""What the two ViRDCt models share (SampleSize 3, A.6).

Both have as many parameters as statistics, so the maximum-likelihood estimate solves one equation: once the
dead are taken out, live fish are seen at the two arrays independently. The delta method on that equation
equals the inverse of the expected information, and unlike it stays finite at probabilities of 0 and 1.
"""

from abc import abstractmethod
from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from ss_tui.model.design import Count, Design, Findings, Flag, Parameter
from ss_tui.model.designs import river
from ss_tui.model.designs.sources import SAMPLESIZE
from ss_tui.model.fields import DETECTION, RELEASE, SURVIVAL, Config, Input, Values
from ss_tui.model.stats.estimates import Estimate, without_error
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


Detections = tuple[Seen, Seen]
"""Of the virtual release, and of the dead fish."""


class Virdct(Design[Detections]):
    sources = (SAMPLESIZE,)

    @abstractmethod
    def carcass(self, values: Values) -> Seen:
        """The chances of where a dead fish is heard."""

    @abstractmethod
    def carcass_inputs(self, dead: Seen) -> Mapping[str, Num]:
        """The inputs of `carcass` that best fit where the dead fish were heard."""

    def inputs(self, config: Config) -> Iterator[Input]:
        yield Input(
            "V1",
            RELEASE,
            1000,
            "tagged fish detected at the dam face",
            if_zero="no fish passes the dam",
            share_meaning=river.HEARD_AT_THE_DAM,
        )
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
            with_survival=True,
            if_zero="no live fish is seen in the tailwater",
        )

    def parameters(self, config: Config) -> Iterator[Parameter]:
        yield Parameter("SD", "dam passage survival", quantity="dam passage")

    def estimator(self, config: Config) -> str:
        return "the ViRDCt model, by maximum likelihood"

    def protocol(self, config: Config) -> str:
        return river.NEEDS_TAGS

    def observe(self, config: Config, values: Values, sampler: Sampler) -> Detections:
        live, dead = _live(values), self.carcass(values)
        mixed = [values["SD"] * a + (1 - values["SD"]) * b for a, b in zip(live, dead, strict=True)]
        return _follow(sampler, values["V1"], Seen(*mixed)), _follow(sampler, values["D1"], dead)

    def estimate(self, config: Config, values: Values, data: Detections) -> Findings:
        """The maximum of the likelihood in SampleSize 3, A.6."""
        survival, detection, onward = _fit(data)
        return Findings({"SD": Estimate(survival, _variance(data, survival, detection, onward))})

    def estimate_inputs(self, config: Config, values: Values, data: Detections) -> Mapping[str, Estimate]:
        survival, detection, onward = _fit(data)
        others = {"P1": detection, "lambda": onward, **self.carcass_inputs(data[1])}
        found = {name: without_error(value) for name, value in others.items()}
        return {"SD": Estimate(survival, _variance(data, survival, detection, onward)), **found}

    def precision(self, config: Config, values: Values) -> dict[str, Estimate]:
        # Not through `estimate`, which cannot know which of two roots the planner had in mind.
        data = self.observe(config, values, EXPECTED)
        return {"SD": Estimate(values["SD"], _variance(data, values["SD"], values["P1"], values["lambda"]))}

    def counts(self, config: Config, values: Values, data: Detections) -> Iterator[Count]:
        virtual, dead = data
        yield Count("Released", "V1", virtual.total)
        yield Count("Seen at both arrays", "V1", virtual.both, "V1 fish seen at both arrays")
        yield Count("Tailrace only", "V1", virtual.tailrace_only)
        yield Count("Tailwater only", "V1", virtual.tailwater_only)
        yield Count("Never seen", "V1", virtual.neither, "V1 fish never seen")
        yield Count("Released", "D1", dead.total, "dead fish released")
        yield Count("Seen at both arrays", "D1", dead.both)
        yield Count("Tailrace only", "D1", dead.tailrace_only)
        yield Count("Tailwater only", "D1", dead.tailwater_only)
        yield Count("Never seen", "D1", dead.neither)

    def obstacles(self, config: Config, values: Values) -> Iterator[Flag]:
        alike = abs(contrast(self.carcass(values), values["P1"], values["lambda"])) < _SINGULAR
        yield Flag(
            alike & (values["P1"] * values["lambda"] > 0),
            "dead fish are detected so like live ones that the two cannot be told apart",
        )


def _follow(sampler: Sampler, released: Num, chances: Seen) -> Seen:
    at_large, unaccounted = sampler.release(released)
    seen = Seen(*sampler.spread(at_large, chances))
    return seen._replace(neither=seen.neither + unaccounted)


def _live(values: Values) -> Seen:
    return Seen.of(np.ones(1), values["P1"], values["lambda"])


def _fit(data: Detections) -> tuple[Num, Num, Num]:
    """SD, P1 and lambda: the virtual release's rates are the live and the dead fish's, mixed by SD."""
    virtual, dead = data
    survival = _solve(virtual, dead)
    _, tailrace, tailwater = virtual.rates()
    _, dead_tailrace, dead_tailwater = dead.rates()
    detection = (tailrace - (1 - survival) * dead_tailrace) / survival
    onward = (tailwater - (1 - survival) * dead_tailwater) / survival
    return survival, detection, onward


def _solve(virtual: Seen, dead: Seen) -> Num:
    """SD, from the quadratic that says that live fish are heard at the two arrays independently."""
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


def _variance(data: Detections, survival: Num, detection: Num, onward: Num) -> Num:
    """The variance of SD (A.6): that of the estimating equation, over its squared slope in SD.

    `scores` is what one fish of each kind adds to the equation, so each release adds a multinomial variance.
    """
    scores = (1 - onward - detection, -onward, -detection, np.zeros(1))

    def noise(seen: Seen) -> Num:
        centre = sum(n * score for n, score in zip(seen, scores, strict=True)) / seen.total
        spread: Num = sum(n * (score - centre) ** 2 for n, score in zip(seen, scores, strict=True)) / seen.total**2
        return spread

    slope = contrast(data[1], detection, onward)
    variance = (noise(data[0]) + (1 - survival) ** 2 * noise(data[1])) / slope**2
    return np.where(abs(slope) < _SINGULAR, np.nan, variance)
