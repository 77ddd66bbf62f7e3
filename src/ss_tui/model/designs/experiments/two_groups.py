"""Whether two groups survive differently: a Cormack-Jolly-Seber model for each, or one that shares detection."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial

import numpy as np

from ss_tui.model.design import FATES_APART, GROUPS_QUESTION, TAGS_HOLD, Count, Findings, Flag, Focus, Parameter
from ss_tui.model.designs import marked_groups, river
from ss_tui.model.designs.river import reach_name, series
from ss_tui.model.designs.sources import BURNHAM, LEBRETON
from ss_tui.model.diagram import RELEASE_STOP, Diagram, Lane
from ss_tui.model.fields import (
    DETECTION,
    RELEASE,
    REPLICATES,
    SURVIVAL,
    VARIATION,
    Config,
    Input,
    Setting,
    Values,
    link_setting,
    reaches_setting,
)
from ss_tui.model.parts import FitsHistories
from ss_tui.model.stats.cjs import Cjs, River, Tally, follow, still_due
from ss_tui.model.stats.delta import Statistic
from ss_tui.model.stats.estimates import Estimate, Lazy
from ss_tui.model.stats.fitting import shared_detection
from ss_tui.model.stats.fitting.edges import limit_at_edges
from ss_tui.model.stats.fitting.shared_detection import FittedGroup
from ss_tui.model.stats.histories import Histories
from ss_tui.model.stats.sampling import EXPECTED, Sampler
from ss_tui.numbers import Num

GROUPS = ("a", "b")
RELEASES = ("Ra", "Rb")
BLOCKS = REPLICATES._replace(
    name="blocks",
    label="Blocks",
    meaning="repeats, such as years or tanks",
    extra=True,
    also_called=("replicates",),
)
BLOCK_VARIATION = VARIATION._replace(
    advice="The SD of each group's true survival from one block to the next, apart from what a block does to both "
    "alike, which cancels. More fish cannot shrink it; more blocks can."
)


class TwoGroups(FitsHistories[list[Tally]]):
    name = "two-groups"
    title = "Two groups"
    family = GROUPS_QUESTION
    keywords = (
        "hatchery",
        "wild",
        "compare",
        "difference",
        "return rate",
        "SAR",
        "coded wire",
        "CWT",
        "PIT",
        "stock",
        "strain",
        "tag type",
        "release site",
        "two years",
        "tanks",
        "blocks",
    )
    summary = "Whether two groups survive or return differently"
    description = (
        "Mark two groups, a and b, and compare them: hatchery and wild, two years, two release sites or two "
        "tag types. With one reach you compare the shares that return or are seen. With more, you compare "
        "survival to the last site but one, free of detection. Sharing detection needs fewer fish, and suits "
        "only groups that travel together and survive the last reach alike. To repeat the comparison over several "
        "years, paired releases or pairs of tanks, set blocks."
    )
    assumptions = (
        TAGS_HOLD,
        FATES_APART,
        "One release of each compares those two releases. Whatever else sets them apart, such as their "
        "raceway, size or release day, is part of the difference. Blocks allow for that, through block_sigma.",
        "With one reach, both groups are equally likely to be seen if alive. Otherwise the difference is "
        "partly one of detection.",
        "With more reaches, being detected at one site does not change a fish's chances further down.",
        "With shared detection, each site detects both groups equally well, and both survive the last reach alike.",
    )
    method = (
        "The groups are compared by the difference and the ratio of two binomial return rates or, with two or "
        "more sites, of two Cormack-Jolly-Seber estimates of survival. With shared detection both come from one "
        "likelihood. Variances are first-order, at the expected counts. Blocks are analysed apart, and averaged."
    )
    sources = (BURNHAM, LEBRETON)
    link = RELEASES
    settings = (
        reaches_setting(marked_groups.MOST_SITES, least=1),
        Setting("detection", "Detection", "estimated for each group, or shared by both", ("separate", "shared")),
        link_setting(*link),
        BLOCKS,
    )
    replicate_setting = BLOCKS.name
    how_fitted = "The first group is a and the second is b. The difference is b minus a, and the ratio b over a."

    def inputs(self, config: Config) -> Iterator[Input]:
        yield from self._of_one_block(config)
        yield Input(
            "block_sigma",
            BLOCK_VARIATION,
            0,
            "SD of true survival between blocks",
            optional=True,
            varies=("SPa", "SPb") if config["reaches"] == 1 else ("Sa1", "Sb1"),
            also_called=("sigma",),
            extra=config["blocks"] == 1,
        )

    def _of_one_block(self, config: Config) -> Iterator[Input]:
        reaches = config["reaches"]
        for g in GROUPS:
            size = 8000 if reaches == 1 else 1500
            yield Input(f"R{g}", RELEASE, size, f"group {g} fish released", if_zero=f"group {g} is empty")
        if reaches == 1:
            for g, rate in zip(GROUPS, (0.01, 0.015), strict=True):
                meaning = f"share of group {g} that return or are seen"
                yield Input(f"SP{g}", SURVIVAL, rate, meaning, if_zero=f"no fish of group {g} is seen")
            return
        for g, first_reach in zip(GROUPS, (0.8, 0.9), strict=True):
            for i in range(1, reaches):
                survival, if_zero = first_reach if i == 1 else 0.9, f"no fish of group {g} survives reach {i}"
                yield Input(f"S{g}{i}", SURVIVAL, survival, f"group {g}, {reach_name(i)}", if_zero=if_zero)
        if config["detection"] == "shared":
            yield from river.detections(reaches, 0.5, 0.6)
        else:
            for g in GROUPS:
                yield from _own_detections(g, reaches)

    def parameters(self, config: Config) -> Iterator[Parameter]:
        last = config["reaches"] - 1
        measure = "survival" if last else "share seen"
        yield Parameter("difference", f"difference in {measure} (group b minus group a)", "difference")
        yield Parameter("ratio", f"{measure} for group b over group a", "ratio")
        for g in GROUPS:
            if last == 0:
                yield Parameter(f"S{g}", f"share seen for group {g}", input=f"SP{g}")
            else:
                own_input = f"S{g}1" if last == 1 else ""
                yield Parameter(f"S{g}", f"survival for group {g} from release to site {last}", input=own_input)
        for i in _compared_reaches(config):
            yield Parameter(f"d{i}", f"difference in survival from {reach_name(i)}", "difference")

    def focus(self, config: Config) -> Focus:
        return Focus(["difference", "ratio"], "difference", "difference", power_aim="tell the groups apart")

    def notes(self, config: Config) -> Sequence[str]:
        if config["blocks"] == 1:
            return ()
        return (
            "Releases are for each block, and results are means over the blocks. A mean of ratios runs high when "
            "blocks are small, so plan on the difference.",
        )

    def estimator(self, config: Config) -> str:
        if config["reaches"] == 1:
            return "the share of each group that is seen"
        if config["detection"] == "shared":
            return "one Cormack-Jolly-Seber model, with detection shared by the groups"
        return "a Cormack-Jolly-Seber model for each group"

    def protocol(self, config: Config) -> str:
        if config["reaches"] == 1:
            return "Batch marks will do, one for each group: only the share that is seen counts."
        return river.NEEDS_TAGS

    def needs_fit(self, config: Config) -> bool:
        return bool(config["detection"] == "shared" and config["reaches"] > 2)

    def diagram(self, config: Config) -> Diagram:
        reaches, lanes = config["reaches"], []
        for g in GROUPS:
            legs = [f"[survive ]{{S{g}{i}}}" for i in range(1, reaches)]
            final = "SP" + _detected_as(config, g)
            lanes.append(Lane(f"group {g}: {{R{g}}}", [*legs, f"[survive and ]seen {{{final}}}"], key=g))
        notes = ("P",) if config["detection"] == "shared" else ("Pa", "Pb")
        blocks = [f"{config['blocks']} blocks", "vary by {block_sigma}"] if config["blocks"] > 1 else []
        return Diagram([RELEASE_STOP._replace(notes=blocks), *river.sites(reaches, notes)], lanes)

    def truth(self, config: Config, values: Values) -> dict[str, Num]:
        a, b = (_overall_survival(_river(config, values, g)) for g in GROUPS)
        by_reach = {f"d{i}": values[f"Sb{i}"] - values[f"Sa{i}"] for i in _compared_reaches(config)}
        return {"difference": b - a, "ratio": b / a, "Sa": a, "Sb": b, **by_reach}

    def observe(self, config: Config, values: Values, sampler: Sampler) -> list[Tally]:
        return [follow(sampler, _river(config, values, g), [values[f"R{g}"]]) for g in GROUPS]

    def estimate(self, config: Config, values: Values, data: list[Tally]) -> Findings:
        """Each group's share seen (SampleSize 3, A.1) or its survival (A.2), unless detection is shared."""
        return Findings(_compared(config, self._estimators(config, data)))

    def precision(self, config: Config, values: Values) -> Mapping[str, Estimate]:
        if not self.needs_fit(config):
            return super().precision(config, values)

        def from_information(values: Values) -> Mapping[str, Estimate]:
            rivers = [_river(config, values, g) for g in GROUPS]
            return _compared(config, shared_detection.planned(rivers, self.observe(config, values, EXPECTED)))

        chances = [field.name for field in self._of_one_block(config) if field.role is not RELEASE]
        return limit_at_edges(from_information, values, chances)

    def estimate_inputs(self, config: Config, values: Values, data: list[Tally]) -> Mapping[str, Estimate]:
        found = {}
        for g, group in zip(GROUPS, self._estimators(config, data), strict=True):
            detected_as = _detected_as(config, g)
            for i in range(1, config["reaches"]):
                found[f"S{g}{i}"] = group.survival(i).estimate
                found[f"P{detected_as}{i}"] = group.detection(i).estimate
            found[f"SP{detected_as}"] = group.final().estimate
        return found

    def config_for(self, groups: Sequence[Histories], given: Config) -> Config:
        marked_groups.require_groups(self.name, groups, RELEASES)
        marked_groups.require_one_release(self.name, groups)
        fewest = 2 if given.get("detection") == "shared" else 1
        name = f"{self.name} with shared detection" if fewest == 2 else self.name
        return {"reaches": marked_groups.require_sites(name, groups, fewest, marked_groups.MOST_SITES)}

    def read_histories(self, config: Config, groups: Sequence[Histories]) -> tuple[list[Tally], Mapping[str, float]]:
        return [group.tally() for group in groups], marked_groups.first_releases(groups, RELEASES)

    def counts(self, config: Config, values: Values, data: list[Tally]) -> Iterator[Count]:
        for g, release, tally in zip(GROUPS, RELEASES, data, strict=True):
            yield Count("Released", release, tally[0].again.total)
            for i, site in enumerate(tally[1:], 1):
                yield Count(f"Seen at site {i}", release, site.seen)
            yield Count(f"Seen at site {len(tally)}", release, still_due(tally[-1]))
            anywhere = f"fish of group {g} that are ever seen"
            yield Count("Seen anywhere", release, tally[0].again.yes, anywhere, tabled=len(tally) > 1)
            never_seen = f"fish of group {g} that die or are never seen"
            yield Count("Never seen", release, tally[0].again.no, never_seen, tabled=False)
        for i in range(1, config["reaches"]):
            seen_again = {f"fish of group {g}": tally[i].again.yes for g, tally in zip(GROUPS, data, strict=True)}
            if config["detection"] == "shared":
                seen_again = {"fish": data[0][i].again.yes + data[1][i].again.yes}
            for whose, fish in seen_again.items():
                yield Count(f"Seen again after site {i}", whose, fish, f"{whose} seen at site {i} and later", False)

    def conflicts(self, config: Config, values: Values) -> Iterator[Flag]:
        if config["detection"] == "shared" and config["reaches"] == 1:
            message = (
                "detection cannot be shared with one reach, since one site cannot tell detection from survival. "
                "Set detection to separate, or add a reach."
            )
            yield Flag(np.ones(1, bool), message, ["detection"])

    def _estimators(self, config: Config, data: list[Tally]) -> Sequence[Cjs | FittedGroup]:
        if self.needs_fit(config):
            return shared_detection.fitted(data)
        if config["detection"] == "shared":
            return shared_detection.with_two_sites(data)
        return [Cjs.of(tally) for tally in data]


def _own_detections(g: str, reaches: int) -> Iterator[Input]:
    for i in range(1, reaches):
        if_zero = f"no fish of group {g} is seen at site {i}"
        meaning = f"group {g}, seen at site {i}"
        yield Input(f"P{g}{i}", DETECTION, 0.5, meaning, if_zero=if_zero, array=True, site=i)
    yield Input(
        f"SP{g}",
        DETECTION,
        0.6,
        f"group {g}, reach the last site and be seen",
        if_zero=f"no fish of group {g} is seen at the last site",
        array=True,
        with_survival=True,
        site=reaches,
    )


def _detected_as(config: Config, g: str) -> str:
    """The group's letter in the names of its detection inputs, which have none if they are shared."""
    return "" if config["detection"] == "shared" and config["reaches"] > 1 else g


def _compared_reaches(config: Config) -> range:
    return range(1, config["reaches"]) if config["reaches"] > 2 else range(0)


def _river(config: Config, values: Values, g: str) -> River:
    reaches, detected_as = config["reaches"], _detected_as(config, g)
    detection = series(values, f"P{detected_as}", reaches)
    return River(series(values, f"S{g}", reaches), detection, values[f"SP{detected_as}"])


def _overall_survival(chances: River) -> Num:
    return math.prod(chances.survival[1:], start=chances.survival[0]) if chances.survival else chances.final


def _compared(config: Config, groups: Sequence[Cjs | FittedGroup]) -> Mapping[str, Estimate]:
    """The delta method gives each variance, and allows for whatever the two groups' estimates share."""
    a, b = groups

    def overall(group: Cjs | FittedGroup) -> Statistic:
        return group.overall() if config["reaches"] > 1 else group.final()

    def in_reach(i: int) -> Estimate:
        return (b.survival(i) - a.survival(i)).estimate

    recipes: dict[str, Callable[[], Estimate]] = {
        "difference": lambda: (overall(b) - overall(a)).estimate,
        "ratio": lambda: (overall(b) / overall(a)).estimate,
        "Sa": lambda: overall(a).estimate,
        "Sb": lambda: overall(b).estimate,
    }
    return Lazy(recipes | {f"d{i}": partial(in_reach, i) for i in _compared_reaches(config)})


DESIGN = TwoGroups()
