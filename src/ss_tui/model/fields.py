"""What a design asks the user for: its configuration and its inputs."""

from collections.abc import Mapping
from typing import Any, NamedTuple, TypeAlias

from ss_tui.model import values
from ss_tui.model.errors import InputError, listed, quoted
from ss_tui.model.numbers import Num
from ss_tui.model.values import Kind, Typed

Config: TypeAlias = Mapping[str, Any]
Values: TypeAlias = Mapping[str, Num]


class Role(NamedTuple):
    """What an input stands for, which settles how it is read, grouped, solved for and doubted."""

    heading: str
    kind: Kind
    advice: str
    guessed: bool = True


RELEASE = Role(
    "Releases",
    values.COUNT,
    "A number of tagged animals, for each replicate. Four times as many roughly halves the error.",
    guessed=False,
)
SURVIVAL = Role(
    "Survival",
    values.PROBABILITY,
    "Your best guess, from last season or a similar study. The study will estimate the real value.",
)
DETECTION = Role(
    "Detection",
    values.PROBABILITY,
    "Take it from earlier work with the same tags and gear. If in doubt guess low: that asks for more animals.",
)
REMOVAL = Role(
    "Removals",
    values.PROBABILITY,
    "The share of the fish detected at the site that do not go back in the river, such as those barged or "
    "sampled. Leave it at 0 if all go on.",
)
VARIATION = Role(
    "Variation",
    values.DEVIATION,
    "Natural variation: the SD of true survival from one replicate to the next. More fish cannot shrink it; "
    "more replicates can. Leave it at 0 if only the survival of these releases matters.",
)
CARCASS = Role(
    "Dead fish",
    values.PROBABILITY,
    "A carcass that is detected looks like a survivor. The release of dead fish measures how often that happens.",
)
POPULATION = Role("Population", values.COUNT, "A rough number will do, from a pilot survey or stocking records.")
COVARIATE = Role(
    "Levels", values.MEASURE, "Any unit will do, the same throughout. Each must exceed the one before.", False
)


class Input(NamedTuple):
    name: str
    role: Role
    example: float
    meaning: str
    optional: bool = False
    symbol: str = ""
    if_zero: str = ""
    """What follows from a value of 0, where that can leave a parameter without an estimate."""
    varies: str = ""
    """For natural variation: the survival whose standard deviation this is."""
    times: int = 1
    """For a release: how often it is made in one replicate."""
    cell: tuple[str, str, str] | None = None
    """Table, row and column, for inputs that are easier to enter as a table."""
    derived: bool = False
    """Worked out from the others: shown, and never typed."""

    @property
    def label(self) -> str:
        return self.symbol or self.name

    @property
    def kind(self) -> Kind:
        return self.role.kind


class Setting(NamedTuple):
    """A count, a switch or a choice that shapes a design."""

    name: str
    label: str
    meaning: str
    choices: range | tuple[str, ...] | tuple[bool, bool]

    @property
    def default(self) -> Typed:
        return self.choices[0]

    def parse(self, value: Typed) -> Any:
        if isinstance(self.choices, range):
            return values.parse_number(value, values.whole_number(self.choices[0], self.choices[-1]))
        if isinstance(self.default, bool):
            return values.parse_switch(value)
        names = [str(choice) for choice in self.choices]
        for name in names:
            if values.folded(name) == values.folded(values.as_text(value)):
                return name
        raise InputError(f"must be {listed(names, 'or')}, not {quoted(values.as_text(value))}.")


SWITCH = (False, True)
REPLICATES = Setting("replicates", "Replicates", "repeats of the whole study", range(1, 1001))


def reaches_setting(most: int) -> Setting:
    return Setting("reaches", "Reaches", "one for each detection site", range(2, most + 1))


def link_setting(first: str, second: str) -> Setting:
    return Setting("link", "Link", f"keep {second} equal to {first}", SWITCH)


def natural_variation(name: str, survival: str) -> Input:
    return Input(name, VARIATION, 0, f"SD of true {survival} between replicates", True, varies=survival)
