"""Abundance, recruitment and survival in two open populations (Burnham et al. 1987, 8.3)."""

from collections.abc import Mapping
from typing import NamedTuple

from ss_tui.model.design import ABUNDANCE_QUESTION
from ss_tui.model.designs.populations import ASSUMPTIONS, OCCASIONS, Census, Populations, population_scale, take_census
from ss_tui.model.fields import Config, Values
from ss_tui.model.stats.cjs import Cjs, Site
from ss_tui.model.stats.estimates import Estimate
from ss_tui.model.stats.sampling import Sampler
from ss_tui.numbers import Num


class Occasion(NamedTuple):
    """In the usual notation: N, M, n (all released), m, L = M - m + n, and h = 1/r - 1/n."""

    size: Num
    marked: Num
    caught: Num
    recaptured: Num
    at_large: Num
    noise: Num

    @classmethod
    def of(cls, site: Site) -> "Occasion":
        caught = site.again.total
        marked = site.seen + site.missed * caught / site.again.yes
        noise = site.again.no / (site.again.yes * caught)
        return cls(caught * marked / site.seen, marked, caught, site.seen, marked - site.seen + caught, noise)


class JollySeber(Populations[None]):
    name = "jolly-seber"
    title = "Jolly-Seber"
    family = ABUNDANCE_QUESTION
    keywords = ("open population", "abundance", "recruitment", "pond")
    summary = "Numbers, recruits and survival in two open populations"
    description = (
        "Sample a control and a treatment population on several occasions, marking every unmarked animal "
        "that you catch. You get each population's size, recruits and survival over time, and the "
        "differences between them. There are no releases to choose: effort is the capture probability."
    )
    assumptions = (
        *ASSUMPTIONS,
        "If some animals are trap-shy or easier to catch, population size is badly biased: use Robust design.",
    )
    method = (
        "Population size, recruitment and survival are estimates of the fully time-specific Jolly-Seber "
        "model, fitted to each population apart, with large-sample variances at the expected counts. The "
        "error of a population size is about the number actually present."
    )
    settings = (OCCASIONS,)
    example_config = {"occasions": 5}

    def estimable(self, config: Config) -> Mapping[str, range]:
        k = config["occasions"]
        return {"N": range(2, k), "B": range(2, k - 1), "S": range(1, k - 1)}

    def sample(self, config: Config, values: Values, group: str, sampler: Sampler) -> tuple[Census, None]:
        return take_census(config, values, group, values[f"P{group}"], sampler), None

    def analyse(self, config: Config, census: Census, within: None) -> Mapping[tuple[str, int], Estimate]:
        cjs, estimable = Cjs.of(census.tally), self.estimable(config)
        occasions = {i: Occasion.of(census.tally[i - 1]) for i in estimable["N"]}
        found = {("S", i): cjs.survival(i).estimate for i in estimable["S"]}
        found |= {("N", i): _size(occasion) for i, occasion in occasions.items()}
        for i in estimable["B"]:
            found["B", i] = _recruits(occasions[i], occasions[i + 1], found["S", i].value)
        return found


def _size(o: Occasion) -> Estimate:
    relative = o.noise * o.at_large / o.marked + (o.size - o.marked) / (o.size * o.recaptured)
    return Estimate(o.size, o.size * (o.size - o.caught) * relative, population_scale(o.size))


def _recruits(now: Occasion, then: Occasion, survival: Num) -> Estimate:
    recruits = then.size - survival * now.size
    unmarked, uncaught = now.size - now.marked, now.size - now.caught
    variance = (
        recruits**2 * (then.marked - then.recaptured) * then.at_large * then.noise / then.marked**2
        + (now.marked - now.recaptured)
        / now.at_large
        * (survival * now.caught * unmarked / now.marked) ** 2
        * now.noise
        + uncaught * (then.size - recruits) * unmarked * (1 - survival) / (now.size * now.at_large)
        + (then.size - then.caught) * (then.size - then.marked) / then.recaptured
        + survival**2 * uncaught * unmarked / now.recaptured
    )
    return Estimate(recruits, variance, population_scale(then.size))


DESIGN = JollySeber()
