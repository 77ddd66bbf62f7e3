"""What the abundance designs share: a control and a treatment population, open to deaths and recruits."""

from abc import abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from typing import Generic, NamedTuple, TypeVar

import numpy as np

from ss_tui.model.design import (
    BURNHAM,
    FATES_APART,
    TAGS_HOLD,
    Count,
    Design,
    Findings,
    Parameter,
    ParameterKind,
)
from ss_tui.model.diagram import Diagram, Lane, Stop
from ss_tui.model.fields import DETECTION, POPULATION, SURVIVAL, Config, Input, Setting, Values
from ss_tui.model.stats.cjs import NONE, River, Tally, follow, still_due
from ss_tui.model.stats.estimates import Estimate
from ss_tui.model.stats.sampling import Sampler, fraction
from ss_tui.numbers import Num

Within = TypeVar("Within")

GROUPS = {"c": "control", "t": "treatment"}
OCCASIONS = Setting("occasions", "Occasions", "times each population is sampled", range(3, 31))
ASSUMPTIONS = (
    "One pond for each treatment compares two ponds, not two treatments. To speak of the treatment you need "
    "several ponds of each.",
    "Marked and unmarked animals are equally catchable, which the data cannot test.",
    "Each population lives in a bounded place. This does not suit fish migrating down a river.",
    "An animal that leaves never returns, and every animal caught is released unharmed.",
    TAGS_HOLD,
    FATES_APART,
)
_KINDS: dict[str, ParameterKind] = {"N": "abundance", "B": "count", "S": "probability"}
_QUANTITIES = {
    "N": "number at {i}",
    "B": "recruits {i} to {after}",
    "S": "survival {i} to {after}",
}


class Census(NamedTuple):
    """One population over all occasions."""

    tally: Tally
    caught: list[Num]
    alive: list[Num]


class Populations(Design[Mapping[str, tuple[Census, Within]]], Generic[Within]):
    """`Within` is whatever else a design records on each occasion."""

    sources = (BURNHAM,)
    capture_unit = "occasion"
    example_capture = 0.35

    @abstractmethod
    def estimable(self, config: Config) -> Mapping[str, range]:
        """The occasions for which N, B and S have estimates."""

    @abstractmethod
    def sample(self, config: Config, values: Values, group: str, sampler: Sampler) -> tuple[Census, Within]: ...

    @abstractmethod
    def analyse(self, config: Config, census: Census, within: Within) -> Mapping[tuple[str, int], Estimate]: ...

    def inputs(self, config: Config) -> Iterator[Input]:
        for g, group in GROUPS.items():
            meaning = f"{group} animal caught in one {self.capture_unit}"
            yield Input(f"P{g}", DETECTION, self.example_capture, meaning, if_zero=f"no {group} animal is caught")
        for g, group in GROUPS.items():
            yield Input(
                f"N{g}",
                POPULATION,
                2000,
                f"{group} animals at the start",
                if_zero=f"there is no {group} animal to mark at first",
            )
        for (g, group), recruits in zip(GROUPS.items(), (400, 300), strict=True):
            yield Input(f"B{g}", POPULATION, recruits, f"{group} recruits in each interval")
        for (g, group), survival in zip(GROUPS.items(), (0.8, 0.7), strict=True):
            yield Input(
                f"S{g}",
                SURVIVAL,
                survival,
                f"{group} animals, one interval",
                if_zero=f"no {group} animal survives",
            )

    def parameters(self, config: Config) -> Iterator[Parameter]:
        for quantity, i in self._entries(config):
            meaning = _QUANTITIES[quantity].format(i=i, after=i + 1)
            for g, group in GROUPS.items():
                yield Parameter(f"{quantity}{g}{i}", f"{group} {meaning}", _KINDS[quantity])
            yield Parameter(f"d{quantity}{i}", f"difference in {meaning}", "difference")

    def notes(self, config: Config) -> Sequence[str]:
        return ("Parameters are numbered by occasion. Each difference (d) is treatment minus control.",)

    def effort(self, config: Config) -> Sequence[str]:
        return "Pc", "Pt"

    def headline(self, config: Config) -> str:
        return "dS1"

    def diagram(self, config: Config) -> Diagram:
        k = config["occasions"]
        stops = [Stop("Ponds")]
        stops += [
            Stop(self.occasion_title(config, i), "net", str(i), ["Pc {Pc}", "Pt {Pt}"] if i == 1 else ())
            for i in range(1, k + 1)
        ]
        lanes = [Lane(f"N{g} {{N{g}}}", ["", f"S{g} {{S{g}}} +B{g} {{B{g}}}", *[""] * (k - 2)]) for g in GROUPS]
        return Diagram(stops, lanes)

    def occasion_title(self, config: Config, occasion: int) -> str:
        return "Catch"

    def truth(self, config: Config, values: Values) -> dict[str, Num]:
        groups = {}
        for g in GROUPS:
            size = values[f"N{g}"]
            planned: dict[tuple[str, int], Num] = {}
            for i in range(1, config["occasions"] + 1):
                planned |= {("N", i): size, ("B", i): values[f"B{g}"], ("S", i): values[f"S{g}"]}
                size = size * values[f"S{g}"] + values[f"B{g}"]
            groups[g] = planned
        return self._named(config, groups)

    def observe(self, config: Config, values: Values, sampler: Sampler) -> Mapping[str, tuple[Census, Within]]:
        return {g: self.sample(config, values, g, sampler) for g in GROUPS}

    def estimate(self, config: Config, values: Values, data: Mapping[str, tuple[Census, Within]]) -> Findings:
        control, treatment = (self.analyse(config, *data[g]) for g in GROUPS)
        estimates: dict[str, Estimate] = {}
        for quantity, i in self._entries(config):
            a, b = control[quantity, i], treatment[quantity, i]
            difference = Estimate(b.value - a.value, a.variance + b.variance, a.scale + b.scale, a.biased)
            estimates |= {f"{quantity}c{i}": a, f"{quantity}t{i}": b, f"d{quantity}{i}": difference}
        sizes = {g: {("N", i): size for i, size in enumerate(data[g][0].alive, 1)} for g in GROUPS}
        return Findings(estimates, realised=self._named(config, sizes))

    def counts(self, config: Config, values: Values, data: Mapping[str, tuple[Census, Within]]) -> Iterator[Count]:
        for g, group in GROUPS.items():
            tally, caught, _ = data[g][0]
            marked = [*(site.seen for site in tally), still_due(tally[-1])]
            for i in range(config["occasions"]):
                row = f"{group.capitalize()}, occasion {i + 1}"
                yield Count(row, "Caught", caught[i])
                yield Count(
                    row,
                    "Marked",
                    marked[i],
                    f"marked {group} animals caught on occasion {i + 1}" * (0 < i < len(tally)),
                )
                if i < len(tally):
                    yield Count(
                        row,
                        "Seen again",
                        tally[i].again.yes,
                        f"{group} animals seen again after occasion {i + 1}",
                    )

    def _entries(self, config: Config) -> list[tuple[str, int]]:
        return [(quantity, i) for quantity, occasions in self.estimable(config).items() for i in occasions]

    def _named(self, config: Config, groups: Mapping[str, Mapping[tuple[str, int], Num]]) -> dict[str, Num]:
        named: dict[str, Num] = {}
        for quantity, i in self._entries(config):
            if (quantity, i) in groups["c"]:
                a, b = groups["c"][quantity, i], groups["t"][quantity, i]
                named |= {f"{quantity}c{i}": a, f"{quantity}t{i}": b, f"d{quantity}{i}": b - a}
        return named


def take_census(config: Config, values: Values, group: str, capture: Num, sampler: Sampler) -> Census:
    k, survival = config["occasions"], values[f"S{group}"]
    unmarked, newly_marked = [values[f"N{group}"]], []
    for _ in range(k):
        caught, free = sampler.split(unmarked[-1], capture)
        newly_marked.append(caught)
        unmarked.append(sampler.split(free, survival).yes + values[f"B{group}"])
    river = River([survival] * (k - 2), [capture] * (k - 2), survival * capture)
    tally = follow(sampler, river, newly_marked[:-1])
    leaving, arriving = river.outlook()

    # The tally knows only of animals that are seen again. The true population also holds those that never are.
    alive, unseen = [unmarked[0]], NONE
    for i, (site, chance) in enumerate(zip(tally, [*arriving, capture], strict=True)):
        unseen = sampler.split(unseen + site.again.no, fraction(survival * (1 - chance), 1 - leaving[i])).yes
        alive.append(unmarked[i + 1] + still_due(site) + unseen)
    recaptured = [*(site.seen for site in tally), still_due(tally[-1])]
    return Census(tally, [old + new for old, new in zip(recaptured, newly_marked, strict=True)], alive)


def population_scale(size: Num) -> Num:
    return np.maximum(abs(size), 1)
