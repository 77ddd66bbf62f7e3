"""What the abundance designs share: a control and a treatment population, open to deaths and recruits."""

from abc import abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from functools import cache, lru_cache, partial
from typing import Literal, NamedTuple, TypeAlias, TypeVar

from ss_tui.model.design import FATES_APART, TAGS_HOLD, Count, Findings, Flag, Focus, Parameter, ParameterKind
from ss_tui.model.designs.populations import population_inputs
from ss_tui.model.designs.populations.population_inputs import PONDS, groups
from ss_tui.model.designs.sources import BURNHAM
from ss_tui.model.diagram import Diagram, Lane, Stop
from ss_tui.model.fields import Config, Input, Values
from ss_tui.model.parts import CatchesAtLarge, Handled
from ss_tui.model.stats.cjs import ZERO
from ss_tui.model.stats.estimates import Estimate, Lazy, minus
from ss_tui.model.stats.open_population import Census, JollySeberFit, Population
from ss_tui.model.stats.sampling import EXPECTED, Sampler
from ss_tui.numbers import Num

Estimator = TypeVar("Estimator", bound=JollySeberFit)
Quantity: TypeAlias = Literal["N", "B", "S", "P", "S_mean"]

ASSUMPTIONS = (
    "Numbers and recruits can be compared only between groups that exist apart, such as strains or ponds. For a "
    "treatment given at marking, only survival means anything.",
    "One pond for each treatment compares two ponds, not two treatments. To speak of the treatment you need "
    "several ponds of each: set ponds and pond_sigma.",
    "Marked and unmarked animals are equally catchable, which the data cannot test.",
    "Each population lives in a bounded place. This does not suit fish migrating down a river.",
    "An animal that leaves never returns. Every animal caught is released unharmed, but for the share D.",
    TAGS_HOLD,
    FATES_APART,
)
_KINDS: Mapping[Quantity, ParameterKind] = {
    "N": "abundance",
    "B": "count",
    "S": "probability",
    "P": "probability",
    "S_mean": "probability",
}
_MEANINGS: Mapping[Quantity, str] = {
    "N": "population on occasion {i}",
    "B": "recruitment from occasion {i} to {after}",
    "S": "survival from occasion {i} to {after}",
    "P": "capture rate on occasion {i}",
    "S_mean": "mean survival",
}
_DIFFERENCE = "d"


class Entry(NamedTuple):
    """What a parameter is: a quantity on an occasion, in one population or as the difference of the two."""

    quantity: Quantity
    occasion: int
    group: str

    @property
    def name(self) -> str:
        letter, suffix = ("S", "_mean") if self.quantity == "S_mean" else (self.quantity, self.occasion)
        return f"d{letter}{suffix}" if self.group == _DIFFERENCE else f"{letter}{self.group}{suffix}"


class Populations(CatchesAtLarge[Mapping[str, Estimator]]):
    """The data are each population's census, with the model that is fitted to it."""

    sources = (BURNHAM,)
    replicate_setting = PONDS.name
    capture_unit = "occasion"
    example_capture = 0.35

    @abstractmethod
    def sized(self, config: Config) -> tuple[range, range]:
        """The occasions for which N has an estimate, and the intervals for which B has."""

    @abstractmethod
    def sample(self, config: Config, values: Values, group: str, sampler: Sampler) -> Estimator: ...

    def own_inputs(self, config: Config) -> Iterator[Input]:
        yield from ()

    def chances_of_capture(self, config: Config, values: Values, group: str) -> list[Num]:
        """For each occasion, the chance of being caught at all."""
        return [values[f"P{group}{i}"] for i in range(1, config["occasions"] + 1)]

    def occasion_title(self, config: Config, occasion: int) -> str:
        return "Catch"

    def inputs(self, config: Config) -> Iterator[Input]:
        constants = list(population_inputs.constants(config, self.capture_unit, self.example_capture))
        yield from constants
        yield from self.own_inputs(config)
        yield from population_inputs.extras(config, constants)

    def parameters(self, config: Config) -> Iterator[Parameter]:
        owners = {**groups(config), _DIFFERENCE: "difference in "}
        for name, (quantity, occasion, group) in self._entries(config).items():
            meaning = owners[group] + _MEANINGS[quantity].format(i=occasion, after=occasion + 1)
            kind = "difference" if group == _DIFFERENCE else _KINDS[quantity]
            yield Parameter(
                name,
                meaning,
                kind,
                extra=quantity in ("P", "S_mean"),
                of_animals=quantity in ("N", "B"),
                quantity=f"open {name}",
            )

    def focus(self, config: Config) -> Focus:
        focus, first = super().focus(config), self.sized(config)[0][0]
        if config["populations"] == 1:
            return focus._replace(featured=[f"Nc{first}", "Sc_mean"])
        featured = ["dS_mean", f"dN{first}", "Sc_mean", "St_mean", f"Nc{first}", f"Nt{first}"]
        return focus._replace(featured=featured, reported="dS1")

    def notes(self, config: Config) -> Sequence[str]:
        note = "Parameters are numbered by occasion."
        if config["populations"] == 2:
            note += " Each difference (d) is treatment minus control."
        if config["ponds"] > 1:
            note += " Results are means over the ponds, and inputs and counts are for one pond."
        return (note,)

    def protocol(self, config: Config) -> str:
        return (
            "Each animal needs a tag of its own, or a new mark for each time that it is caught: the estimates rest "
            "on when it was caught before. Count the unmarked animals too."
        )

    def diagram(self, config: Config) -> Diagram:
        k = config["occasions"]
        stops = [Stop("Ponds" if config["populations"] == 2 or config["ponds"] > 1 else "Pond")]
        for i in range(1, k + 1):
            notes = [f"catches {word}{{P{g}}}" for g, word in groups(config).items()] if i == 1 else []
            stops.append(Stop(self.occasion_title(config, i), "net", str(i), notes))
        unlabelled = [""] * (k - 2)
        lanes = [
            Lane(f"{word}{{N{g}}}", ["", f"[survive ]{{S{g}}}, +{{B{g}}}[ new]", *unlabelled])
            for g, word in groups(config).items()
        ]
        return Diagram(stops, lanes)

    def population(self, config: Config, values: Values, group: str) -> Population:
        intervals = range(1, config["occasions"])
        return Population(
            first_size=values[f"N{group}"],
            survival=[values[f"S{group}{i}"] for i in intervals],
            recruits=[values[f"B{group}{i}"] for i in intervals],
            capture=self.chances_of_capture(config, values, group),
            loss=values["D"],
        )

    def truth(self, config: Config, values: Values) -> Mapping[str, Num]:
        @cache
        def sizes(group: str) -> list[Num]:
            return self.population(config, values, group).expected_sizes()

        def planned(entry: Entry) -> Num:
            if entry.group == _DIFFERENCE:
                return planned(entry._replace(group="t")) - planned(entry._replace(group="c"))
            if entry.quantity == "N":
                return sizes(entry.group)[entry.occasion - 1]
            if entry.quantity == "S_mean":
                survivals = [values[f"S{entry.group}{i}"] for i in range(1, config["occasions"] - 1)]
                return sum(survivals, ZERO) / len(survivals)
            return values[entry.name]

        return Lazy({name: partial(planned, entry) for name, entry in self._entries(config).items()})

    def observe(self, config: Config, values: Values, sampler: Sampler) -> Mapping[str, Estimator]:
        return {g: self.sample(config, values, g, sampler) for g in groups(config)}

    def estimate(self, config: Config, values: Values, data: Mapping[str, Estimator]) -> Findings:
        def estimated(entry: Entry) -> Estimate:
            if entry.group == _DIFFERENCE:
                control, treatment = (estimates[entry._replace(group=g).name] for g in "ct")
                return minus(treatment, control)
            fit = data[entry.group]
            if entry.quantity == "S_mean":
                return fit.mean_survival()
            estimator = {"N": fit.size, "B": fit.recruits, "S": fit.survival, "P": fit.capture}[entry.quantity]
            return estimator(entry.occasion)

        def present(entry: Entry) -> Num:
            if entry.group == _DIFFERENCE:
                return present(entry._replace(group="t")) - present(entry._replace(group="c"))
            return data[entry.group].census.alive[entry.occasion - 1]

        entries = self._entries(config)
        estimates = Lazy({name: partial(estimated, entry) for name, entry in entries.items()})
        realised = Lazy({name: partial(present, entry) for name, entry in entries.items() if entry.quantity == "N"})
        return Findings(estimates, realised=realised)

    def counts(self, config: Config, values: Values, data: Mapping[str, Estimator]) -> Iterator[Count]:
        for g, group in groups(config).items():
            for occasion in range(1, config["occasions"] + 1):
                yield from _occasion_counts(data[g].census, group, occasion, has_losses=bool(values["D"].any()))

    def visits(self, config: Config) -> int:
        return int(config["occasions"] * config.get("samples", 1))

    def handled(self, config: Config, values: Values) -> Handled:
        """Every animal is marked when it is first caught, so the unmarked ones in the catch count each just once."""
        captures, animals = ZERO, ZERO
        for g, fit in self.observe(config, values, EXPECTED).items():
            census = fit.census
            for i, (alive, caught, marked) in enumerate(
                zip(census.alive, census.caught, census.recaptured, strict=True), 1
            ):
                captures = captures + alive * values[f"P{g}{i}"] * config.get("samples", 1)
                animals = animals + caught - marked
        return Handled(None if config.get("closed_model") == "Mb" else captures, animals)

    def obstacles(self, config: Config, values: Values) -> Iterator[Flag]:
        yield Flag(values["D"] == 1, "D is 1, so no animal is ever released")
        for name, field in self.inputs_by_name(config).items():
            if field.replaces and not name.startswith("B"):
                yield Flag((values[name] == 0) & (values[field.replaces] > 0), f"{name} ({field.meaning}) is 0")

    def _entries(self, config: Config) -> Mapping[str, Entry]:
        return _entries(config["occasions"], config["populations"], *self.sized(config))


@lru_cache(maxsize=64)
def _entries(occasions: int, populations: int, with_size: range, with_recruits: range) -> Mapping[str, Entry]:
    estimable: dict[Quantity, Sequence[int]] = {
        "N": with_size,
        "B": with_recruits,
        "S": range(1, occasions - 1),
        "S_mean": [0],
        "P": range(2, occasions),
    }
    owners = ("c", "t", _DIFFERENCE) if populations == 2 else ("c",)
    entries = (Entry(quantity, i, group) for quantity, when in estimable.items() for i in when for group in owners)
    return {entry.name: entry for entry in entries}


def row_name(group: str, occasion: int) -> str:
    return f"{group.strip().capitalize()}, occasion {occasion}" if group else f"Occasion {occasion}"


def _occasion_counts(census: Census, group: str, occasion: int, has_losses: bool) -> Iterator[Count]:
    row, last = row_name(group, occasion), len(census.caught)
    yield Count(row, "Caught", census.caught[occasion - 1])
    divisor = f"marked {group}animals caught on occasion {occasion}" if 1 < occasion < last else ""
    yield Count(row, "Marked", census.recaptured[occasion - 1], divisor)
    if occasion == last:
        return
    again = census.tally[occasion - 1].again
    if has_losses:
        yield Count(row, "Released", again.total)
    yield Count(row, "Seen again", again.yes, f"{group}animals seen again after occasion {occasion}")
    if occasion < last - 1:
        never = f"{group}animals that die or are never seen after occasion {occasion}"
        yield Count(row, "Never seen again", again.no, never, tabled=False)
