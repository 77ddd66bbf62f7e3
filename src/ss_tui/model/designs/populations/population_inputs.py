"""The settings and inputs of the open-population designs."""

from collections.abc import Iterator, Mapping

from ss_tui.model.fields import DETECTION, POPULATION, REMOVAL, SURVIVAL, VARIATION, Config, Input, Setting

CLOSED_ESTIMATORS = {
    "M0": "the conditional maximum-likelihood estimator of model M0",
    "Mb": "the conditional maximum-likelihood estimator of model Mb",
    "Mh": "Chao's estimator",
}
OCCASIONS = Setting("occasions", "Occasions", "times each population is sampled", range(3, 31), effort=True)
PONDS = Setting("ponds", "Ponds", "for each treatment, all sampled alike", range(1, 1001), effort=True, extra=True)
POPULATIONS = Setting("populations", "Populations", "2 to compare, or just 1", (2, 1), extra=True)

_LOSS = REMOVAL._replace(
    heading="Losses",
    advice="The share of the animals caught on an occasion, marked or not, that die in handling or are kept.",
)
_POND_VARIATION = VARIATION._replace(
    advice="The SD of true survival between ponds that are treated alike. Catching more animals cannot shrink it; "
    "more ponds can. Leave it at 0 if only these very ponds matter."
)
_EXAMPLE_RECRUITS = {"c": 400, "t": 300}
_EXAMPLE_SURVIVAL = {"c": 0.8, "t": 0.7}


def groups(config: Config) -> Mapping[str, str]:
    """Each population's letter, and the word that goes before "animals". A single one keeps the control's letter."""
    return {"c": "control ", "t": "treatment "} if config["populations"] == 2 else {"c": ""}


def constants(config: Config, capture_unit: str, example_capture: float) -> Iterator[Input]:
    for g, group in groups(config).items():
        meaning = f"{group}animal caught in one {capture_unit}"
        yield Input(f"P{g}", DETECTION, example_capture, meaning, if_zero=f"no {group}animal is caught")
    for g, group in groups(config).items():
        if_zero = f"there is no {group}animal to mark at first"
        yield Input(f"N{g}", POPULATION, 2000, f"{group}animals at the start", if_zero=if_zero)
    for g, group in groups(config).items():
        yield Input(f"B{g}", POPULATION, _EXAMPLE_RECRUITS[g], f"{group}recruits in each interval")
    for g, group in groups(config).items():
        meaning = f"{group}survival over one interval"
        yield Input(f"S{g}", SURVIVAL, _EXAMPLE_SURVIVAL[g], meaning, if_zero=f"no {group}animal survives")


def extras(config: Config, constant_inputs: list[Input]) -> Iterator[Input]:
    yield Input("D", _LOSS, 0, "share of those caught that are lost", optional=True, extra=True)
    survivals = tuple(f"S{g}" for g in groups(config))
    meaning = "SD of true survival between ponds"
    yield Input("pond_sigma", _POND_VARIATION, 0, meaning, optional=True, varies=survivals, extra=True)

    by_name = {field.name: field for field in constant_inputs}
    for i in range(1, config["occasions"] + 1):
        for g, group in groups(config).items():
            yield _for_one(by_name[f"P{g}"], i, f"{group}capture, occasion {i}", "Capture by occasion", str(i))
    for i in range(1, config["occasions"]):
        interval = f"{i} to {i + 1}"
        for letter, quantity in (("S", "survival"), ("B", "recruits")):
            for g, group in groups(config).items():
                meaning = f"{group}{quantity}, occasion {interval}"
                yield _for_one(by_name[f"{letter}{g}"], i, meaning, "By interval", interval)


def _for_one(constant: Input, occasion: int, meaning: str, table: str, row: str) -> Input:
    """An input that takes a constant's place on one occasion."""
    return Input(
        f"{constant.name}{occasion}",
        constant.role,
        constant.example,
        meaning,
        optional=True,
        cell=(table, row, constant.name),
        extra=True,
        replaces=constant.name,
    )
