"""What a design declares. Everything outside `designs/` is written once, against this."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property, lru_cache
from itertools import product
from typing import ClassVar, Generic, Literal, NamedTuple, TypeVar

from ss_tui.model.diagram import Diagram
from ss_tui.model.fields import Config, Input, Setting, Values
from ss_tui.model.kinds import Typed
from ss_tui.model.stats.estimates import Estimate
from ss_tui.model.stats.histories import Histories
from ss_tui.model.stats.sampling import EXPECTED, Sampler
from ss_tui.numbers import Num

Data = TypeVar("Data")

TAGS_HOLD = "Tags are not lost, do not fail, and do not harm the animal."
FATES_APART = "Each animal's fate is independent of the others', and all in a group have the same chances."


RIVER_QUESTION = "Survival down a river"
DAM_QUESTION = "Through a dam or turbine"
GROUPS_QUESTION = "Do groups differ?"
YEARS_QUESTION = "From year to year"
ABUNDANCE_QUESTION = "How many are there?"
QUESTIONS = (RIVER_QUESTION, DAM_QUESTION, GROUPS_QUESTION, YEARS_QUESTION, ABUNDANCE_QUESTION)

ParameterKind = Literal["probability", "relative survival", "ratio", "abundance", "count", "difference"]
"""A relative survival is a ratio that is usually under 1. A count may be 0, and a slope is a difference."""


class Parameter(NamedTuple):
    name: str
    meaning: str
    kind: ParameterKind = "probability"
    """This settles how it is tested against a null value, and which null is usual."""
    input: str = ""
    """The input that is its planning value, if that has another name."""
    extra: bool = False
    """Listed only when it is asked for by name, or with all the others."""
    ends: tuple[int, int] | None = None
    """For survival over a span of reaches: the sites at its two ends, with 0 for the release."""

    @property
    def is_survival(self) -> bool:
        """Whether an estimate above 1 would be a surprise."""
        return self.kind in ("probability", "relative survival")

    @property
    def usual_null(self) -> float | None:
        return {"relative survival": 1, "ratio": 1, "difference": 0}.get(self.kind)


class Test(NamedTuple):
    name: str
    label: str
    """A few plain words, such as "Harm rises with dose"."""
    meaning: str
    """What the test finds, to follow "Finds that"."""
    directional: bool = False
    """Whether it can be one-sided."""
    extra: bool = False
    """Listed only when it is asked for by name, or with all the others."""


class WiderModel(NamedTuple):
    """The same study, to be analysed with fewer assumptions."""

    name: str
    meaning: str
    config: Config
    values: Values


class Origin(NamedTuple):
    """An input's new value: the product of some old inputs, to a power."""

    inputs: Sequence[str]
    power: float = 1

    @property
    def is_unchanged(self) -> bool:
        return len(self.inputs) == 1 and self.power == 1


class SiteChange(NamedTuple):
    """A river with a site more or a site fewer."""

    config: Config
    """The settings that change."""
    places: Mapping[int, int]
    """The new number of each old site that remains, with 0 for the release."""
    origins: Mapping[str, Origin]
    """For each new input that is not simply new. Natural variation follows its survival, and is not listed."""


class Findings(NamedTuple):
    """What an analyst would get from one replicate's data."""

    estimates: Mapping[str, Estimate]
    p_values: Mapping[str, Num] = {}
    realised: Mapping[str, Num] = {}
    """The truth, for parameters that themselves differ by chance from run to run."""
    directions: Mapping[str, Num] = {}
    """For a directional test, a number whose sign says which way the data point."""


class Count(NamedTuple):
    row: str
    column: str
    value: Num
    critical: str = ""
    """Its description, if the formula fails when it is small, as when the estimator divides by it."""
    tabled: bool = True
    """False for a count that is only there to draw that warning."""


class Flag(NamedTuple):
    """A message that holds at some points of a range."""

    where: Num
    message: str
    inputs: Sequence[str] = ()


class Design(ABC, Generic[Data]):
    """One kind of study. `Data` is what a single replicate of it yields in the field.

    Methods take the configuration and the input values, which are arrays that broadcast.
    """

    name: ClassVar[str]
    title: ClassVar[str]
    family: ClassVar[str]
    """The question that it answers, from QUESTIONS."""
    keywords: ClassVar[Sequence[str]] = ()
    """What a biologist might search for it by, with the word that suits it best first."""
    summary: ClassVar[str]
    description: ClassVar[str]
    assumptions: ClassVar[Sequence[str]]
    method: ClassVar[str]
    sources: ClassVar[Sequence[str]]
    settings: ClassVar[Sequence[Setting]] = ()
    example_config: ClassVar[Mapping[str, Typed]] = {}
    link: ClassVar[tuple[str, str] | None] = None
    replicate_setting: ClassVar[str] = "replicates"
    """The setting, if the design has it, that repeats the whole study."""
    site_setting: ClassVar[str] = ""
    """The setting that counts the sites, if one can be inserted or removed: see `site_inserted`."""
    fits_histories: ClassVar[bool] = False
    """Whether its data are capture histories of marked groups, which `read_histories` then takes."""
    first_site: ClassVar[int] = 1
    """The place in a capture history, after the release, of the site that it numbers 1."""
    how_fitted: ClassVar[str] = ""
    """What a reader should know of how it takes histories, and of the planning values that they give."""
    about_totals: ClassVar[str] = ""
    """What a buyer of tags must know, where the releases do not add up to the animals to tag."""
    other_variance: ClassVar[Mapping[str, str]] = {}
    """For a parameter, the same estimate under another variance, which a solution mentions."""

    @abstractmethod
    def inputs(self, config: Config) -> Iterable[Input]: ...

    @abstractmethod
    def parameters(self, config: Config) -> Iterable[Parameter]: ...

    @abstractmethod
    def diagram(self, config: Config) -> Diagram: ...

    @abstractmethod
    def observe(self, config: Config, values: Values, sampler: Sampler) -> Data:
        """The sampling process. The sampler decides whether it yields expected counts or random ones."""

    @abstractmethod
    def estimate(self, config: Config, values: Values, data: Data) -> Findings:
        """The estimator and its variance, NaN where the data give none."""

    @abstractmethod
    def counts(self, config: Config, values: Values, data: Data) -> Iterable[Count]: ...

    def truth(self, config: Config, values: Values) -> Mapping[str, Num]:
        """The planning value of each parameter."""
        return {parameter.name: values[parameter.name] for parameter in self.parameters(config)}

    def precision(self, config: Config, values: Values) -> Mapping[str, Estimate]:
        """The large-sample variance is the estimator's own, at the expected counts."""
        return self.estimate(config, values, self.observe(config, values, EXPECTED)).estimates

    def tests(self, config: Config) -> Sequence[Test]:
        return ()

    def power(self, config: Config, values: Values, test: str, alpha: float, one_sided: bool = False) -> Num:
        """One-sided, a directional test looks the way that the planning values point."""
        raise NotImplementedError(f"{self.name} has no test {test}")

    def power_aim(self, config: Config) -> str:
        """To follow "Power to", where the live answer gives the power against the usual null, unasked."""
        return ""

    def needs_fit(self, config: Config) -> bool:
        """Whether `estimate` iterates to a maximum, which makes each simulated run slow."""
        return False

    def effort(self, config: Config) -> Sequence[str]:
        """What solving varies where there are no releases."""
        return ()

    def wider_models(self, config: Config, values: Values) -> Sequence[WiderModel]:
        """The study's own model and then each wider one, or nothing if there is no such sequence."""
        return ()

    def estimate_inputs(self, config: Config, values: Values, data: Data) -> Mapping[str, Estimate]:
        """What one replicate's data say of the guessed inputs, not cut off at 1.

        They are a simulated run's own estimates for a score test, and last season's for a new plan.
        Inputs that the data cannot tell apart get any values that give the estimated chances.
        """
        estimates = self.estimate(config, values, data).estimates
        return {name: estimates[name] for name in self.inputs_by_name(config) if name in estimates}

    def config_for(self, groups: Sequence[Histories], given: Config) -> Config:
        """The settings that these histories fix. Raises an InputError if they cannot be from this design."""
        raise NotImplementedError(f"{self.name} is not fitted to histories")

    def read_histories(self, config: Config, groups: Sequence[Histories]) -> tuple[Data, Mapping[str, float]]:
        """Real data in the shape that `observe` gives, and the releases and removals as they were."""
        raise NotImplementedError(f"{self.name} is not fitted to histories")

    def site_inserted(self, config: Config, site: int) -> SiteChange:
        """With a new site that takes this number."""
        raise NotImplementedError(f"{self.name} has fixed sites")

    def site_removed(self, config: Config, site: int) -> SiteChange:
        raise NotImplementedError(f"{self.name} has fixed sites")

    def site_of(self, config: Config, name: str) -> int | None:
        """Where sites can change: the one that an input belongs to, or that its reach ends at."""
        return None

    def derive(self, config: Config, values: Values) -> Mapping[str, Num]:
        """The inputs that are marked as derived."""
        return {}

    def conflicts(self, config: Config, values: Values) -> Iterable[Flag]:
        """Inputs that are each allowed but impossible together."""
        return ()

    def obstacles(self, config: Config, values: Values) -> Iterable[Flag]:
        """Reasons for a missing estimate, beyond the inputs' own `if_zero`."""
        return ()

    def cautions(self, config: Config, values: Values) -> Iterable[Flag]:
        return ()

    def notes(self, config: Config) -> Sequence[str]:
        """What a reader needs in order to understand the results."""
        return ()

    def protocol(self, config: Config) -> str:
        """Whether batch marks will do, or individual tags are needed."""
        return ""

    def default_parameter(self, config: Config) -> str:
        return next(iter(self.parameters(config))).name

    def headline(self, config: Config) -> str:
        """The parameter that the command line's simulations, comparisons and graphs are about."""
        return self.default_parameter(config)

    def featured(self, config: Config) -> Sequence[str]:
        """The parameters and tests that the app's live answer leads with. It opens on the first parameter."""
        return [self.headline(config), *(test.name for test in self.tests(config) if not test.extra)]

    def inputs_by_name(self, config: Config) -> Mapping[str, Input]:
        return _inputs_by_name(self, tuple(config.items()))

    def parameters_by_name(self, config: Config) -> Mapping[str, Parameter]:
        return _parameters_by_name(self, tuple(config.items()))

    @cached_property
    def every_input(self) -> Mapping[str, Input]:
        """The inputs of all configurations together."""
        options = [s.choices[-1:] if isinstance(s.choices, range) else s.choices for s in self.settings]
        names = [setting.name for setting in self.settings]
        configs = (dict(zip(names, chosen, strict=True)) for chosen in product(*options))
        return {field.name: field for config in configs for field in self.inputs(config)}


@lru_cache(maxsize=256)
def _inputs_by_name(design: Design[object], config: tuple[tuple[str, Typed], ...]) -> Mapping[str, Input]:
    return {field.name: field for field in design.inputs(dict(config))}


@lru_cache(maxsize=256)
def _parameters_by_name(design: Design[object], config: tuple[tuple[str, Typed], ...]) -> Mapping[str, Parameter]:
    return {parameter.name: parameter for parameter in design.parameters(dict(config))}
