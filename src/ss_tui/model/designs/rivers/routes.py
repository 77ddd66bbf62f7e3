"""Fish that take one of several routes, which then join again (Skalski et al. 2002)."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial

import numpy as np

from ss_tui.model import kinds
from ss_tui.model.design import DAM_QUESTION, FATES_APART, TAGS_HOLD, Count, Design, Findings, Flag, Focus, Parameter
from ss_tui.model.designs import river
from ss_tui.model.designs.sources import SKALSKI_2002
from ss_tui.model.diagram import RELEASE_STOP, Diagram, Lane, Stop
from ss_tui.model.fields import DETECTION, RELEASE, SURVIVAL, Config, Input, Role, Setting, Values
from ss_tui.model.stats.cjs import ZERO
from ss_tui.model.stats.delta import Statistic
from ss_tui.model.stats.estimates import Estimate, Lazy
from ss_tui.model.stats.route_survival import Passage, Route, RouteEstimator, pass_the_fork
from ss_tui.model.stats.sampling import Sampler
from ss_tui.numbers import Num

SHARE = Role(
    "Shares",
    kinds.PROBABILITY,
    "Of the fish that reach the fork, the share that take this route. The last route has what the others leave.",
)
_EXAMPLE_SHARES = (0.4, 0.25, 0.1, 0.08, 0.07, 0.1)
_EXAMPLE_SURVIVALS = (0.95, 0.85, 0.9, 0.9, 0.9, 0.9)


class Routes(Design[Passage]):
    name = "routes"
    title = "Routes"
    family = DAM_QUESTION
    animals = "fish"
    keywords = (
        "spillway",
        "bypass",
        "turbine",
        "delta",
        "channel",
        "junction",
        "diversion",
        "entrainment",
        "passage efficiency",
        "route-specific",
        "acoustic",
        "fork",
    )
    summary = "Which way fish go, and how each route treats them"
    description = (
        "Release tagged fish above a fork: the spillway, bypass and turbines of a dam, or the channels of a delta. "
        "Two lines of receivers at the head of each route count the fish that take it, and two sites below the join "
        "tell how many survive. You get each route's share and survival, and survival through all of them together."
    )
    assumptions = (
        TAGS_HOLD,
        FATES_APART,
        "The two lines in a route detect independently, and no fish dies between them. Lines that miss the same "
        "fish make that route's share look too small.",
        "A fish keeps to the route in which it is heard. A fork within a fork is not allowed for.",
        "Below the join, fish from every route survive and are detected alike, and no dead fish is heard there.",
    )
    method = (
        "The number that took each route is a Lincoln-Petersen estimate from its two lines of receivers. A route's "
        "survival is the share of the fish seen in it that are seen below, divided by the chance of being seen "
        "below, which is estimated from all fish at the last two sites. Variances are by the delta method."
    )
    sources = (SKALSKI_2002,)
    settings = (Setting("routes", "Routes", "ways past the fork", range(2, 7)),)

    def inputs(self, config: Config) -> Iterator[Input]:
        routes = _routes(config)
        yield Input("R0", RELEASE, 1000, "fish released", if_zero="no fish is released")
        yield Input("S0", SURVIVAL, 0.9, "release to the fork", if_zero="no fish reaches the fork")
        yield Input("P", DETECTION, 0.85, "seen at the join", if_zero="no fish is seen at the join", array=True)
        yield river.final_chance(0.8, "the last site")
        for j in routes:
            meaning, cell = f"share that take route {j}", ("Route", str(j), "Share")
            yield Input(f"psi{j}", SHARE, _EXAMPLE_SHARES[j - 1], meaning, cell=cell, derived=j == routes[-1])
        for j in routes:
            meaning, cell = f"route {j}, to the join", ("Route", str(j), "Survival")
            yield Input(f"S{j}", SURVIVAL, _EXAMPLE_SURVIVALS[j - 1], meaning, cell=cell)
        for line in "ab":
            for j in routes:
                yield Input(
                    f"P{line}{j}",
                    DETECTION,
                    0.9,
                    f"seen by line {line} in route {j}",
                    cell=("Route", str(j), f"Line {line} sees"),
                    if_zero=f"line {line} of route {j} sees no fish",
                )

    def parameters(self, config: Config) -> Iterator[Parameter]:
        yield Parameter("S_routes", "survival through all routes together")
        yield Parameter("S_overall", "survival from release to the join")
        yield Parameter("S0", "survival from release to the fork")
        for j in _routes(config):
            yield Parameter(f"psi{j}", f"share that take route {j}")
        for j in _routes(config):
            yield Parameter(f"S{j}", f"survival through route {j}")
        for j in _routes(config)[1:]:
            yield Parameter(f"d{j}", f"survival of route {j} minus route 1", "difference")

    def focus(self, config: Config) -> Focus:
        return Focus(["S_routes", *(f"S{j}" for j in _routes(config)), "psi1"], solved="S_routes", reported="S_routes")

    def estimator(self, config: Config) -> str:
        return "a Lincoln-Petersen count in each route, and the share of its fish seen below"

    def protocol(self, config: Config) -> str:
        return river.NEEDS_TAGS

    def diagram(self, config: Config) -> Diagram:
        stops = [
            RELEASE_STOP,
            Stop("Fork"),
            Stop("Lines", "site", "ab"),
            Stop("Join", "site", "J", ["sees {P}"]),
            Stop("Last", "site", "L"),
        ]
        lanes = [Lane("{R0}", ["{S0}[ live]"])]
        for j in _routes(config):
            legs = [f"{{psi{j}}} go, seen {{Pa{j}}} {{Pb{j}}}", f"{{S{j}}} live"]
            is_last = j == config["routes"]
            if is_last:
                legs.append("[survive and ]seen {SP}")
            lanes.append(Lane(f"Route {j}", legs, start=1, forks=True, merges=not is_last, key=str(j)))
        return Diagram(stops, lanes)

    def derive(self, config: Config, values: Values) -> dict[str, Num]:
        return {f"psi{config['routes']}": _shares(config, values)[-1]}

    def truth(self, config: Config, values: Values) -> dict[str, Num]:
        routes = dict(enumerate(_planned_routes(config, values), 1))
        through = sum((route.share * route.survival for route in routes.values()), ZERO)
        truth = {"S_routes": through, "S_overall": through * values["S0"], "S0": values["S0"]}
        for j, route in routes.items():
            truth |= {f"psi{j}": route.share, f"S{j}": route.survival, f"d{j}": route.survival - values["S1"]}
        return truth

    def observe(self, config: Config, values: Values, sampler: Sampler) -> Passage:
        arrivals = sampler.sight(values["R0"], values["S0"])
        return pass_the_fork(sampler, arrivals, _planned_routes(config, values), values["P"], values["SP"])

    def estimate(self, config: Config, values: Values, data: Passage) -> Findings:
        found = RouteEstimator(data)
        statistics: dict[str, Callable[[], Statistic]] = {
            "S_routes": found.through_routes,
            "S_overall": found.overall,
            "S0": found.to_fork,
            "P": partial(data.below.detection, "a"),
            "SP": partial(data.below.detection, "b"),
        }
        for j, lines in enumerate(data.lines, 1):
            statistics[f"psi{j}"] = partial(found.share, j)
            statistics[f"S{j}"] = partial(found.survival, j)
            statistics[f"d{j}"] = partial(found.difference, j)
            statistics |= {f"P{line}{j}": partial(lines.detection, line) for line in "ab"}
        return Findings(Lazy({name: partial(_estimate, statistic) for name, statistic in statistics.items()}))

    def estimate_inputs(self, config: Config, values: Values, data: Passage) -> Mapping[str, Estimate]:
        estimates = self.estimate(config, values, data).estimates
        typed = (field.name for field in self.inputs(config) if field.role.guessed and not field.derived)
        return {name: estimates[name] for name in typed}

    def counts(self, config: Config, values: Values, data: Passage) -> Iterator[Count]:
        for j, (lines, onward) in enumerate(zip(data.lines, data.seen_below, strict=True), 1):
            row = f"Route {j}"
            yield Count(row, "Line a", lines.both + lines.a_only)
            yield Count(row, "Line b", lines.both + lines.b_only)
            yield Count(row, "Both", lines.both, f"fish seen by both lines in route {j}")
            yield Count(row, "Seen below", onward.yes, f"fish seen in route {j} and below the join")
            yield Count(row, "Lost", onward.no, f"fish seen in route {j} that die or are not seen again", tabled=False)
        yield Count("Join", "Both", data.below.both, "fish seen at both the join and the last site", tabled=False)

    def conflicts(self, config: Config, values: Values) -> Iterator[Flag]:
        left, names = _shares(config, values)[-1], [f"psi{j}" for j in _routes(config)[:-1]]
        message = (
            f"The shares {', '.join(names)} add up to {1 - left.min():.4g}, and the last route has what they leave. "
            "Keep their sum to 1 or less."
        )
        yield Flag(left < 0, message, names)

    def obstacles(self, config: Config, values: Values) -> Iterator[Flag]:
        for j, share in enumerate(_shares(config, values), 1):
            yield Flag(share == 0, f"psi{j} is 0, so no fish takes route {j}")


def _routes(config: Config) -> range:
    return range(1, config["routes"] + 1)


def _shares(config: Config, values: Values) -> Sequence[Num]:
    given = [values[f"psi{j}"] for j in _routes(config)[:-1]]
    return [*given, np.round(1 - sum(given, ZERO), 12) + 0.0]


def _planned_routes(config: Config, values: Values) -> list[Route]:
    return [
        Route(share, values[f"Pa{j}"], values[f"Pb{j}"], values[f"S{j}"])
        for j, share in enumerate(_shares(config, values), 1)
    ]


def _estimate(statistic: Callable[[], Statistic]) -> Estimate:
    return statistic().estimate


DESIGN = Routes()
