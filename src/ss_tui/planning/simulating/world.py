"""What is true in each simulated replicate, and the data that it yields."""

from functools import cached_property
from typing import Any

import numpy as np

from ss_tui.model.design import Findings
from ss_tui.model.field import headcounts
from ss_tui.model.fields import Values
from ss_tui.model.stats.counts_seen import correlation
from ss_tui.model.stats.sampling import Random, Sampler
from ss_tui.numbers import Num
from ss_tui.planning.formula.field import Lossy, believed, is_corrected, uncorrected, worth
from ss_tui.planning.formula.precision import is_possible
from ss_tui.study.plan import Plan
from ss_tui.study.variation import moved, varying_scale

_MOST_REDRAWS = 20


class World:
    """`runs` studies of `replicates` each. With `with_errors`, each run has its own truth for a doubted guess."""

    def __init__(
        self, plan: Plan, generator: "np.random.Generator", runs: int, replicates: int, with_errors: bool
    ) -> None:
        self._plan, self._generator, self._size = plan, generator, runs * replicates
        self._sampler = Random(generator, self._size)
        planned = plan.values()
        doubted = plausible_truths(plan, generator, runs) if with_errors else {}
        true = {**planned, **{name: np.repeat(guess, replicates) for name, guess in doubted.items()}}
        self._whole = self._varied(true)
        beliefs = {name: plan.base[name] for name in doubted if name in plan.base} | dict(plan.beliefs)
        self._true = self._rounded(worth(plan, self._whole, beliefs))
        counts = {name: self._true[name] for name in headcounts(plan.fields)}
        self.believed = believed(plan, {**planned, **counts})

        self.lasting_share: Num | None = None
        """In each run's test group, if it has one."""
        sampler = uncorrected(self._true, self._sampler)
        if is_corrected(planned).any():
            held_back = int(plan.base["Rtest"])
            lasted = generator.binomial(held_back, 1 - doubted.get("lost", planned["lost"]), runs)
            self.lasting_share = np.where(lasted > 0, lasted / held_back, np.nan)
            allowed = np.repeat(np.nan_to_num(self.lasting_share, nan=1), replicates)
            sampler = Lossy(self._sampler, 1 - self._true["lost"], allowed)
        self.data, self.findings = self._analysed(sampler)

    def findings_for(self, test: str) -> Findings:
        """Where the loss cancels from a test, a correction would only add noise."""
        is_needless = self.lasting_share is not None and self._plan.tests[test].loss_cancels
        return self._uncorrected if is_needless else self.findings

    @cached_property
    def _uncorrected(self) -> Findings:
        return self._analysed(uncorrected(self._true, self._sampler))[1]

    def count_seen(self, release: str, chance: str) -> Num:
        """In the whole study, where fates are tied: beta-binomial."""
        animals, mean = self._whole[release], self._whole[chance] * (1 - self._whole.get("lost", 0))
        spread = np.sqrt(mean * (1 - mean) * correlation(animals, self._whole["chat"]))
        return self._sampler.split(animals, self._sampler.vary(mean, spread)).yes

    def _analysed(self, sampler: Sampler) -> tuple[Any, Findings]:
        design, config = self._plan.design, self._plan.config
        data = design.observe(config, self._true, sampler)
        return data, design.estimate(config, self.believed, data)

    def _varied(self, values: Values) -> Values:
        fields, varied = self._plan.fields, dict(values)
        for sigma in fields.values():
            for survival in sigma.varies:
                scale = varying_scale(fields[survival], varied)
                drawn = self._sampler.vary(varied[survival] * scale, varied[sigma.name] * scale) / scale
                for name, value in moved(fields, varied, survival, drawn).items():
                    varied[name] = np.clip(value, 0, fields[name].kind.high)
        return varied

    def _rounded(self, values: Values) -> Values:
        """At random, keeping each mean. One draw serves every count, so that no sample outgrows its population."""
        fractional = [name for name in headcounts(self._plan.fields) if (values[name] % 1).any()]
        if not fractional:
            return values
        chance = self._generator.random(self._size)
        return {**values, **{name: np.floor(values[name] + chance) for name in fractional}}


def plausible_truths(plan: Plan, generator: "np.random.Generator", runs: int) -> dict[str, Num]:
    """What each input that has a standard error may really be, in each run.

    Values that are impossible together, such as a population under its catch, are drawn again.
    """
    planned = plan.values()
    names = [other for name in plan.standard_errors for other in plan.following(name)]
    truths, is_open = {name: np.repeat(planned[name], runs) for name in names}, np.ones(runs, bool)
    for _ in range(_MOST_REDRAWS):
        if not (truths and is_open.any()):
            break
        drawn: dict[str, Num] = {}
        for name, error in plan.standard_errors.items():
            drawn |= dict.fromkeys(plan.following(name), _plausible_truth(plan, name, error, generator, runs))
        is_taken = is_open & is_possible(plan, {**planned, **drawn})
        truths = {name: np.where(is_taken, drawn[name], truth) for name, truth in truths.items()}
        is_open &= ~is_taken
    return truths


def _plausible_truth(plan: Plan, name: str, error: float, generator: "np.random.Generator", runs: int) -> Num:
    kind, estimate = plan.fields[name].kind, plan.base[name]
    if (round(kind.low, 3), round(kind.high, 3)) != (0, 1):
        drawn = np.clip(generator.normal(estimate, error, runs), kind.low, kind.high)
        return np.round(drawn) if kind.whole else drawn
    error = min(error, 0.4)
    if estimate * (1 - estimate) <= error**2:
        # No beta distribution fits so close to 0 or 1, so it is centred one error inside.
        estimate = min(max(estimate, error), 1 - error)
    drawn = Random(generator, runs).vary(np.array([estimate]), np.array([error]))
    # A logistic curve cannot pass through exactly 0 or 1.
    return np.clip(drawn, 1e-6, 1 - 1e-6)
