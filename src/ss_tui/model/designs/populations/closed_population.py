"""How many animals there are, from marking and recapture while none arrives or leaves (Otis et al. 1978)."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ss_tui.model.design import ABUNDANCE_QUESTION, TAGS_HOLD, Count, Findings, Flag, Parameter
from ss_tui.model.designs.populations.population_inputs import CLOSED_ESTIMATORS
from ss_tui.model.designs.sources import CHAPMAN, DARROCH, OTIS
from ss_tui.model.diagram import Diagram, Lane, Stop
from ss_tui.model.fields import DETECTION, HETEROGENEITY, POPULATION, RELEASE, Config, Input, Setting, Values
from ss_tui.model.parts import CatchesAtLarge, Handled
from ss_tui.model.stats import closed_population
from ss_tui.model.stats.cjs import ZERO
from ss_tui.model.stats.estimates import Estimate
from ss_tui.model.stats.sampling import EXPECTED, Sampler
from ss_tui.numbers import Num


class Captures(NamedTuple):
    classes: list[Num]
    """The animals first caught in each sample or, under M0 and Mh, those caught once, twice and so on."""
    are_random: bool


_ESTIMATORS = {
    "Mt": "Two samples are analysed with Chapman's form of the Petersen estimate, and more with Darroch's estimate.",
    "M0": "M0 takes the chance of capture to be the same for every animal and in every sample.",
    "Mb": "Mb uses first captures alone, so it also suits a removal study, such as passes of electrofishing.",
    "Mh": "Mh is analysed with Chao's estimate, which is a lower bound.",
}


class ClosedPopulation(CatchesAtLarge[Captures]):
    name = "closed-population"
    title = "Closed population"
    family = ABUNDANCE_QUESTION
    keywords = (
        "Petersen",
        "Lincoln",
        "Chapman",
        "Schnabel",
        "Darroch",
        "mark-recapture",
        "abundance",
        "smolt trap",
        "screw trap",
        "escapement",
        "lake",
        "electrofishing",
        "removal",
        "depletion",
        "hair snare",
        "bear",
    )
    about_totals = "An animal caught in two samples counts twice."
    summary = "How many there are: Petersen, Schnabel, a smolt trap"
    description = (
        "Catch a sample, mark it and let it go, and see what share of the next sample is marked. Two samples "
        "give a Petersen estimate, and more a Schnabel census. At a smolt trap, n1 is the fish marked upstream "
        "and n2 the whole catch. Under Mt you choose how many to catch each time. The other models take a "
        "chance of capture instead: M0 if all animals are equally catchable, Mb if capture makes them trap-shy "
        "or trap-happy, and Mh if some are easier to catch."
    )
    assumptions = (
        "No animal is born, dies, arrives or leaves between the first sample and the last.",
        TAGS_HOLD,
        "No mark is overlooked, and marked animals mix fully with the rest before the next sample.",
        "Mt and M0: in any one sample, every animal is as likely to be caught as any other, marked or not. If "
        "some are easier to catch, the estimate is too low; if marked ones shun the gear, it is too high.",
        "Mb: the effort, and the chance of a first capture, are the same in every sample.",
        "A trap whose efficiency changes with the flow needs a separate estimate for each period.",
    )
    method = (
        "With set sample sizes (Mt), population size is Chapman's estimate for two samples and Darroch's for more, "
        "with Darroch's large-sample variance. Under M0 and Mb it is the maximum-likelihood estimate, conditional "
        "on the animals caught, and under Mh Chao's, with large-sample variances at the expected counts."
    )
    sources = (OTIS, CHAPMAN, DARROCH)
    settings = (
        Setting("samples", "Samples", "visits or passes that catch animals", range(2, 21), effort=True),
        Setting(
            "closed_model",
            "Closed model",
            "who gets caught: Mt, M0, Mb or Mh",
            ("Mt", "M0", "Mb", "Mh"),
            labels={"Mt": "set catches", "M0": "all alike", "Mb": "removal or trap response", "Mh": "unequal catching"},
        ),
    )

    def inputs(self, config: Config) -> Iterator[Input]:
        yield Input("N", POPULATION, 5000, "animals in all, at a guess", if_zero="there is no animal to catch")
        if config["closed_model"] == "Mt":
            for j, name in enumerate(_catches(config), 1):
                meaning = "caught and marked in sample 1" if j == 1 else f"caught in sample {j}, marked or not"
                yield Input(
                    name,
                    RELEASE,
                    700,
                    meaning,
                    if_zero=f"sample {j} is empty",
                    at_most="N",
                    can_be_lost=j == 1 and config["samples"] == 2,
                )
            return
        yield Input("P", DETECTION, 0.3, "an animal is caught in one sample", if_zero="no animal is caught")
        if config["closed_model"] == "Mh":
            yield Input("cv", HETEROGENEITY, 0.4, "how much animals differ in catchability")

    def parameters(self, config: Config) -> Iterator[Parameter]:
        yield Parameter("N", "number of animals", "abundance")

    def notes(self, config: Config) -> Sequence[str]:
        return (_ESTIMATORS[config["closed_model"]],)

    def estimator(self, config: Config) -> str:
        if config["closed_model"] != "Mt":
            return CLOSED_ESTIMATORS[config["closed_model"]]
        return "Chapman's estimator" if config["samples"] == 2 else "Darroch's estimator"

    def protocol(self, config: Config) -> str:
        if config["closed_model"] == "Mh":
            return (
                "Each animal needs a tag of its own, or each sample its own mark: Mh counts how often each is caught."
            )
        return "One batch mark, such as a fin clip or a dye, will do: you need only tell marked from unmarked."

    def diagram(self, config: Config) -> Diagram:
        stops = [Stop("Population", notes=["catch varies {cv}"] if config["closed_model"] == "Mh" else ())]
        for j, name in enumerate(_catches(config), 1):
            note = f"catch {{{name}}}" if config["closed_model"] == "Mt" else "catches {P}"
            title = f"Sample {j}" if config["closed_model"] == "Mb" else "Mark" if j == 1 else "Recapture"
            stops.append(Stop(title, "net", str(j), [note]))
        return Diagram(stops, [Lane("about {N}", ["" for _ in stops[1:]])])

    def observe(self, config: Config, values: Values, sampler: Sampler) -> Captures:
        model, size = config["closed_model"], values["N"]
        if model != "Mt":
            chances = closed_population.class_chances(model, values["P"], values.get("cv", ZERO), config["samples"])
            caught = sampler.split(size, np.minimum(sum(chances, ZERO), 1)).yes
            return Captures(sampler.spread(caught, chances), sampler.is_random)
        first, *later = _sizes(config, values)
        marks = sampler.release(first)
        marked, newly_caught = marks.yes, [marks.total]
        for sample in later:
            newly_caught.append(sample - sampler.catch(sample, marked, size))
            marked = marked + newly_caught[-1]
        return Captures(newly_caught, sampler.is_random)

    def estimate(self, config: Config, values: Values, data: Captures) -> Findings:
        if config["closed_model"] != "Mt":
            return Findings({"N": closed_population.from_classes(config["closed_model"], data.classes)})
        sizes, different = [data.classes[0], *_sizes(config, values)[1:]], sum(data.classes, ZERO)
        # Chapman's form undoes a bias that chance brings, so expected counts take Petersen's, which is Darroch's.
        estimator = closed_population.chapman if len(sizes) == 2 and data.are_random else closed_population.darroch
        return Findings({"N": closed_population.with_set_samples(estimator(sizes, different), sizes)})

    def precision(self, config: Config, values: Values) -> Mapping[str, Estimate]:
        if config["closed_model"] == "Mt":
            return {"N": closed_population.with_set_samples(values["N"], _sizes(config, values))}
        expected = self.observe(config, values, EXPECTED).classes
        return {"N": closed_population.from_classes(config["closed_model"], expected, true_size=values["N"])}

    def counts(self, config: Config, values: Values, data: Captures) -> Iterator[Count]:
        classes = data.classes
        model, different = config["closed_model"], sum(classes, ZERO)
        if model == "Mt":
            sizes = _sizes(config, values)
            for j, (caught, new) in enumerate(zip(sizes, classes, strict=True), 1):
                yield Count(f"Sample {j}", "Caught", caught)
                yield Count(f"Sample {j}", "Marked already", caught - new)
                yield Count(f"Sample {j}", "New", new)
            yield Count("All", "Recaptures", sum(sizes, ZERO) - different, "recaptures", tabled=False)
        elif model == "Mb":
            for j, new in enumerate(classes, 1):
                yield Count(f"First caught in sample {j}", "Animals", new)
            fall = "animals newly caught in the first sample beyond those in the last"
            yield Count("First less last", "Animals", classes[0] - classes[-1], fall, tabled=False)
        else:
            repeats = sum(classes[1:], ZERO)
            yield Count("Caught once", "Animals", classes[0])
            yield Count("Caught more than once", "Animals", repeats, "animals caught more than once")
            if model == "Mh" and len(classes) > 2:
                yield Count("Caught just twice", "Animals", classes[1], "animals caught just twice")
        never = np.maximum(values["N"] - different, 0)
        yield Count("Never caught", "Animals", never, "animals never caught", tabled=model != "Mt")

    def visits(self, config: Config) -> int:
        return int(config["samples"])

    def handled(self, config: Config, values: Values) -> Handled:
        different = sum(self.observe(config, values, EXPECTED).classes, ZERO)
        if config["closed_model"] == "Mt":
            return Handled(sum(_sizes(config, values), ZERO), different)
        return Handled(
            None if config["closed_model"] == "Mb" else values["N"] * values["P"] * config["samples"], different
        )

    def conflicts(self, config: Config, values: Values) -> Iterator[Flag]:
        if config["closed_model"] == "Mt":
            for name in _catches(config):
                message = f"{name} cannot be above N: a sample cannot hold more animals than there are."
                yield Flag(values[name] > values["N"], message, [name])
        if config["closed_model"] == "Mh":
            limit = closed_population.greatest_cv(values["P"])
            message = f"cv must be under {limit.min():.3g}, the most that a mean capture chance P of that size allows."
            yield Flag((values["cv"] > 0) & (values["cv"] >= limit), message, ["cv"])

    def cautions(self, config: Config, values: Values) -> Iterator[Flag]:
        yield Flag(
            values.get("cv", ZERO) > 0,
            "Under Mh, N comes out low by the bias shown, which its SE leaves out: the estimator misses the "
            "animals that are hardest to catch.",
        )


def _catches(config: Config) -> list[str]:
    return [f"n{j}" for j in range(1, config["samples"] + 1)]


def _sizes(config: Config, values: Values) -> list[Num]:
    return [values[name] for name in _catches(config)]


DESIGN = ClosedPopulation()
