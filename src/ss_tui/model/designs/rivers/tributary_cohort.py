"""Cohort survival of fish that leave a tributary at different ages (TribPit SampleSize)."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from ss_tui.model.design import FATES_APART, RIVER_QUESTION, TAGS_HOLD, Count, Design, Findings, Flag, Focus, Parameter
from ss_tui.model.designs import river
from ss_tui.model.designs.sources import TRIBPIT
from ss_tui.model.diagram import Diagram, Lane, Stop
from ss_tui.model.fields import DETECTION, RELEASE, SURVIVAL, Config, Input, Role, Setting, Values
from ss_tui.model.kinds import PROBABILITY
from ss_tui.model.stats.cjs import Cjs, River, Tally, first_reach, follow
from ss_tui.model.stats.delta import share
from ss_tui.model.stats.estimates import Estimate, without_error
from ss_tui.model.stats.sampling import Sampler, Split
from ss_tui.numbers import Num

SHARE = Role(
    "Shares",
    PROBABILITY,
    "Of the fish that reach array 1, the share that do so at this age. The last share is what the others leave.",
)
_EXAMPLE_SHARES = (0.6, 0.25, 0.08, 0.03, 0.01, 0.01, 0.01, 0.005, 0.005)
_ROUNDING = 1e-9


class TributaryCohort(Design[Tally]):
    name = "tributary-cohort"
    title = "Tributary cohort"
    family = RIVER_QUESTION
    animals = "fish"
    keywords = ("parr", "steelhead", "PIT", "holdover", "TribPit")
    summary = "Survival of a cohort that migrates over several years"
    description = (
        "Juveniles tagged in a tributary may stay a year or more before they leave, so a fish not seen this "
        "spring need not be dead. This design adds up all the ages at which they leave, to give the survival "
        "of the whole cohort to the first array."
    )
    assumptions = (
        TAGS_HOLD,
        FATES_APART,
        "The arrays run until the oldest migrants have left, and detect equally well in every year.",
        "Being detected at array 1 does not change a fish's chances further down.",
    )
    method = (
        "Cohort survival is the number detected at the first array divided by the release and by that array's "
        "estimated detection probability, with all ages pooled. S has the delta-method variance of the TribPit "
        "SampleSize manual; S_full also includes the covariance of the count and the detection estimate."
    )
    sources = (TRIBPIT,)
    settings = (
        Setting("ages", "Age classes", "ages at which fish migrate", range(2, 10)),
        Setting("arrays", "Arrays", "detection arrays downstream", range(2, 4)),
    )

    def inputs(self, config: Config) -> Iterator[Input]:
        yield Input("R0", RELEASE, 3000, "fish tagged in the tributary", if_zero="no fish is released")
        yield Input("S", SURVIVAL, 0.3, "the whole cohort, release to array 1")
        for i in _upto(config["arrays"]):
            yield Input(
                f"P{i}",
                DETECTION,
                0.5,
                f"seen at array {i}",
                if_zero=f"no fish is seen at array {i}",
                array=True,
                site=i,
            )
        for j in _upto(config["ages"]):
            yield Input(
                f"pi{j}",
                SHARE,
                _EXAMPLE_SHARES[j - 1],
                f"share of arrivals at array 1 in age class {j}",
                symbol=f"π{j}",
                cell=("Age class", str(j), "Share π"),
                derived=j == config["ages"],
            )
        for i in _upto(config["arrays"]):
            for j in _upto(config["ages"]):
                reach = "release to array 1 (changes θ only)" if i == 1 else f"array {i - 1} to array {i}"
                yield Input(
                    f"S{i}_{j}",
                    SURVIVAL,
                    0.5 if i == 1 else 0.8,
                    f"age class {j}, {reach}",
                    cell=("Age class", str(j), f"Survival S{i}"),
                    if_zero=f"age class {j} never reaches array 2" if i == 2 else "",
                )
        for j in _upto(config["ages"]):
            meaning = f"chance of migrating in age class {j}"
            yield Input(
                f"theta{j}",
                SHARE,
                0,
                meaning,
                symbol=f"θ{j}",
                cell=("Age class", str(j), "Migrate θ"),
                derived=True,
            )

    def parameters(self, config: Config) -> Iterator[Parameter]:
        yield Parameter("S", "cohort survival (TribPit's wider error)")
        yield Parameter("S_full", "cohort survival", input="S", other_variance="S")

    def focus(self, config: Config) -> Focus:
        return Focus(["S_full"], solved="S_full", reported="S_full")

    def notes(self, config: Config) -> Sequence[str]:
        return (
            "S and S_full are one estimate with two standard errors. When array 1 happens to see more fish, its "
            "estimated detection rises too, and the two errors partly cancel. S_full allows for that and agrees "
            "with simulation. S, as in TribPit SampleSize, does not, and so asks for more fish than you need.",
        )

    def estimator(self, config: Config) -> str:
        return "the count at the first array over its estimated detection, with all ages pooled"

    def protocol(self, config: Config) -> str:
        return f"{river.NEEDS_TAGS} The tags must last until the oldest migrants have left."

    def diagram(self, config: Config) -> Diagram:
        arrays = _upto(config["arrays"])
        stops = [
            Stop("Tributary"),
            Stop("Array 1", "main site", "1", ["sees {P1}", "cohort survival {S}"], key="1"),
            *(Stop(f"Array {i}", "site", str(i), [f"sees {{P{i}}}"], key=str(i)) for i in arrays[1:]),
        ]
        lanes = []
        for j in _upto(config["ages"]):
            legs = [f"[survive ]{{S{i}_{j}}}" for i in arrays]
            legs[0] = f"age {j}: [share ]{{pi{j}}}, {legs[0]}"
            lanes.append(Lane("{R0}" if j == 1 else "", legs, forks=j > 1))
        return Diagram(stops, lanes)

    def derive(self, config: Config, values: Values) -> dict[str, Num]:
        shares = _shares(config, values)
        derived = {f"pi{config['ages']}": shares[-1]}
        for j, arriving in enumerate(shares, 1):
            derived[f"theta{j}"] = np.where(arriving * values["S"] == 0, 0, arriving * values["S"] / values[f"S1_{j}"])
        return derived

    def truth(self, config: Config, values: Values) -> dict[str, Num]:
        return {"S": values["S"], "S_full": values["S"]}

    def observe(self, config: Config, values: Values, sampler: Sampler) -> Tally:
        # The estimator pools the ages, and with one detection rate for all, each fish has the average outlook.
        later = np.zeros(1)
        for j, arriving in enumerate(_shares(config, values), 1):
            third = values[f"S3_{j}"] * values["P3"] if config["arrays"] == 3 else 0
            later = later + arriving * values[f"S2_{j}"] * (values["P2"] + (1 - values["P2"]) * third)
        return follow(sampler, River([values["S"]], [values["P1"]], later), [values["R0"]])

    def estimate(self, config: Config, values: Values, data: Tally) -> Findings:
        """S = n1/(R0 p1). The TribPit manual's variance takes n1 and p1 as independent. S_full's is that of A.2
        in SampleSize 3, which is smaller by their covariance, 2S(1 - p1)/(R0 p1).
        """
        first = data[1]
        counted = share(Split(first.seen, data[0].again.total - first.seen))
        detection = share(Split(first.again.yes, first.missed))
        return Findings({"S": (counted / detection).estimate, "S_full": first_reach(data)})

    def estimate_inputs(self, config: Config, values: Values, data: Tally) -> Mapping[str, Estimate]:
        """The pooled data give one chance of being seen after array 1, and all of it is put down to survival."""
        cjs = Cjs.of(data)
        onward = {f"S2_{j}": cjs.final().estimate for j in _upto(config["ages"])}
        return {"S": cjs.survival(1).estimate, "P1": cjs.detection(1).estimate, "P2": without_error(1), **onward}

    def counts(self, config: Config, values: Values, data: Tally) -> Iterator[Count]:
        totals = dict.fromkeys(_upto(config["arrays"]), np.zeros(1))
        for j, arriving in enumerate(_shares(config, values), 1):
            alive = values["R0"] * values["S"] * arriving
            for i in totals:
                alive = alive * values[f"S{i}_{j}"] if i > 1 else alive
                totals[i] = totals[i] + alive * values[f"P{i}"]
                yield Count(f"Age class {j}", f"Array {i}", alive * values[f"P{i}"])
        for i, total in totals.items():
            yield Count("All ages", f"Array {i}", total)
        yield Count("Seen again later", "Array 1", data[1].again.yes, "fish seen at array 1 and again later")
        yield river.never_seen(data[0].again.no, "R0")

    def conflicts(self, config: Config, values: Values) -> Iterator[Flag]:
        left = _shares(config, values)[-1]
        names = [f"pi{j}" for j in range(1, config["ages"])]
        message = (
            f"The shares {', '.join(names)} add up to {1 - left.min():.4g}, "
            f"which leaves {left.min():.4g} for pi{config['ages']}. Keep their sum to 1 or less."
        )
        yield Flag(left < 0, message, names)

    def cautions(self, config: Config, values: Values) -> Iterator[Flag]:
        derived = self.derive(config, values)
        total = sum((derived[f"theta{j}"] for j in _upto(config["ages"])), np.zeros(1))
        yield Flag(
            total > 1 + _ROUNDING,
            "The chances of migrating (θ) add up to more than 1: cohort survival S is higher than the "
            "first-reach survivals S1 allow. Lower S or raise S1.",
        )


def _upto(last: int) -> range:
    return range(1, last + 1)


def _shares(config: Config, values: Values) -> list[Num]:
    given = [values[f"pi{j}"] for j in range(1, config["ages"])]
    return [*given, np.round(1 - sum(given, np.zeros(1)), 12) + 0.0]


DESIGN = TributaryCohort()
