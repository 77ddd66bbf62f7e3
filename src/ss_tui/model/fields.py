"""What a design asks the user for: its configuration and its inputs."""

from collections.abc import Mapping
from typing import Any, NamedTuple, TypeAlias

from ss_tui.errors import listed
from ss_tui.model import kinds
from ss_tui.model.kinds import Kind, Typed
from ss_tui.numbers import Num

Config: TypeAlias = Mapping[str, Any]
Values: TypeAlias = Mapping[str, Num]


class Role(NamedTuple):
    """What an input stands for, which settles how it is read, grouped, solved for and doubted."""

    heading: str
    kind: Kind
    advice: str
    guessed: bool = True
    is_loss: bool = False
    """Whether it is a design's own allowance for tags that are lost."""


RELEASE = Role(
    "Releases",
    kinds.COUNT,
    "A number of animals to mark, in each replicate if there are several. Four times as many roughly halves the error.",
    guessed=False,
)
SURVIVAL = Role(
    "Survival",
    kinds.PROBABILITY,
    "Your best guess, from last season or a similar study. The study will estimate the real value.",
)
RELATIVE_SURVIVAL = Role(
    "Survival",
    kinds.SURVIVAL_RATIO,
    "The treatment group's survival over the control's. It is above 1 if the treatment helps, as transport may.",
)
DETECTION = Role(
    "Detection",
    kinds.PROBABILITY,
    "Take it from earlier work with the same tags and gear. If in doubt guess low: that asks for more animals.",
)
REMOVAL = Role(
    "Removals",
    kinds.PROBABILITY,
    "The share of the fish detected at the site that do not go back in the river, such as those barged or "
    "sampled. Leave it at 0 if all go on.",
)
VARIATION = Role(
    "Variation",
    kinds.DEVIATION,
    "Natural variation: the SD of true survival from one replicate to the next. More fish cannot shrink it; "
    "more replicates can. Leave it at 0 if only the survival of these releases matters.",
)
CARCASS = Role(
    "Dead fish",
    kinds.PROBABILITY,
    "A carcass that is detected looks like a survivor. The release of dead fish measures how often that happens.",
)
POPULATION = Role("Population", kinds.COUNT, "A rough number will do, from a pilot survey or stocking records.")
HETEROGENEITY = Role(
    "Heterogeneity",
    kinds.RATIO,
    "The standard deviation of capture probability between animals, over its mean. 0 makes all alike; "
    "at 0.5 some are several times easier to catch than others.",
)
COVARIATE = Role(
    "Levels", kinds.MEASURE, "Any unit will do, the same throughout. Each must exceed the one before.", guessed=False
)
FIELD_CONDITIONS = "Field conditions"
TEST_GROUP = Role(
    FIELD_CONDITIONS,
    kinds.COUNT,
    "Tags, or tagged animals, that you hold back and watch for as long as the study lasts. The share that last "
    "corrects the estimate for those lost unnoticed. One group serves the whole study, and the cheapest mix says "
    "how large it should be. Leave it at 0 for no correction.",
    guessed=False,
)


class Input(NamedTuple):
    name: str
    role: Role
    example: float
    meaning: str
    optional: bool = False
    default: float = 0
    """What an optional input stands at while it is not given."""
    symbol: str = ""
    if_zero: str = ""
    """What follows from a value of 0, where that can leave a parameter without an estimate."""
    varies: tuple[str, ...] = ()
    """For natural variation: the survivals whose standard deviation this is. Each varies on its own."""
    relative_to: str = ""
    """For a ratio that may pass 1: the survival that it multiplies."""
    at_most: str = ""
    """For a release: the input that it cannot exceed."""
    times: int = 1
    """For a release: how often it is made in one replicate."""
    at_least: int = 0
    """For an optional release that changes the analysis: the fewest that solving keeps, once it is in use."""
    can_be_lost: bool = True
    """For a release: whether its tags can fail unnoticed."""
    share_meaning: str = ""
    """For a release that many tagged animals never join: what their share is called. It is then asked in the open."""
    assumed: bool = False
    """Whether the analyst takes the typed value as known, so that a wrong guess is a bias."""
    also_called: tuple[str, ...] = ()
    """What other designs call it."""
    cell: tuple[str, str, str] | None = None
    """Table, row and column, for inputs that are easier to enter as a table."""
    derived: bool = False
    """Worked out from the others: shown, and never typed."""
    array: bool = False
    """For a detection: whether it is that of an array that could be doubled."""
    with_survival: bool = False
    """For a detection: whether it takes in surviving to the place as well."""
    site: int = 0
    """The numbered site that it belongs to, or that its reach ends at."""
    extra: bool = False
    """Optional and seldom needed: folded away in the app, and in the output only when it is given."""
    replaces: str = ""
    """For an extra input: the input whose value it takes while it is not given."""

    @property
    def label(self) -> str:
        return self.symbol or self.name

    @property
    def kind(self) -> Kind:
        return self.role.kind

    @property
    def is_release(self) -> bool:
        """Whether it is animals to tag, which solving can vary and which have a cost."""
        return self.role is RELEASE or self.role is TEST_GROUP

    @property
    def is_field_condition(self) -> bool:
        return self.role.heading == FIELD_CONDITIONS


class Setting(NamedTuple):
    """A count, a switch or a choice that shapes a design."""

    name: str
    label: str
    meaning: str
    choices: range | tuple[str, ...] | tuple[int, ...]
    labels: Mapping[str, str] = {}
    """Plain words for choices whose names say little."""
    effort: bool = False
    """A count that can be solved for, and given a range."""
    extra: bool = False
    """Seldom needed: folded away in the app, and in the output only when it is given."""
    only_when: tuple[str, Typed] | None = None
    """Another setting and its value, without which this one has no use and is not shown."""
    also_called: tuple[str, ...] = ()

    def applies(self, config: Config) -> bool:
        return self.only_when is None or config[self.only_when[0]] == self.only_when[1]

    @property
    def default(self) -> Typed:
        return self.choices[0]

    @property
    def allowed(self) -> str:
        if isinstance(self.choices, range):
            return f"{self.choices[0]} to {self.choices[-1]}"
        if self.choices == SWITCH:
            return "false or true"
        return listed([str(choice) for choice in self.choices], "or", most=12)


SWITCH = (False, True)
REPLICATES = Setting("replicates", "Replicates", "repeats of the whole study", range(1, 1001), effort=True)


def reaches_setting(most: int, least: int = 2) -> Setting:
    return Setting("reaches", "Reaches", "one for each detection site", range(least, most + 1))


def link_setting(first: str, second: str) -> Setting:
    return Setting("link", "Link", f"keep {second} equal to {first}", SWITCH)


def natural_variation(name: str, survival: str) -> Input:
    return Input(name, VARIATION, 0, f"SD of true {survival} between replicates", optional=True, varies=(survival,))
