"""What a design declares. Everything outside `designs/` is written once, against this."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property, lru_cache
from itertools import product
from typing import ClassVar, Generic, Literal, NamedTuple, TypeVar

from ss_tui.model.diagram import Diagram
from ss_tui.model.field import field_inputs
from ss_tui.model.fields import Config, Input, Setting, Values
from ss_tui.model.kinds import Typed
from ss_tui.model.stats.estimates import Estimate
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


class Source(NamedTuple):
    short: str
    """As it is cited in a sentence."""
    reference: str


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
    other_variance: str = ""
    """The same estimate under another variance, which a solution mentions."""
    quantity: str = ""
    """A key that it shares with the parameters of other designs that estimate the same thing."""
    needs: str = ""
    """An optional input without which it is not listed."""
    binomial: tuple[str, str] | None = None
    """For a plain count of animals seen: the release and the chance. Its chances are then exact."""
    of_animals: bool = False
    """Whether it is a difference between numbers of animals."""

    @property
    def is_number_of_animals(self) -> bool:
        return self.of_animals or self.kind in ("abundance", "count")

    @property
    def is_survival(self) -> bool:
        """Whether an estimate above 1 would be a surprise."""
        return self.kind in ("probability", "relative survival")

    @property
    def usual_null(self) -> float | None:
        return {"relative survival": 1, "ratio": 1, "difference": 0}.get(self.kind)


def by_ends(parameters: Mapping[str, Parameter]) -> dict[tuple[int, int], str]:
    """Survivals by their two sites. Where a usual parameter and an extra one cover the same reaches, the usual one."""
    return {p.ends: p.name for p in sorted(parameters.values(), key=lambda p: not p.extra) if p.ends}


class Focus(NamedTuple):
    """What a design is first about. The command line's two defaults are released, and so may differ from the app's."""

    featured: Sequence[str]
    """The parameters and tests that the app leads with."""
    solved: str
    """The parameter of a target that names none."""
    reported: str
    """The parameter of the command line's simulations, comparisons and graphs."""
    power_aim: str = ""
    """To follow "Power to", where the answer gives the power against the usual null, unasked."""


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
    suggestion: str = ""
    """What the first of those inputs was probably meant to be."""


class Design(ABC, Generic[Data]):
    """One kind of study. `Data` is what a single replicate of it yields in the field.

    Methods take the configuration and the input values, which are arrays that broadcast. `observe` is the world, and
    is given what is true. `estimate` is the analyst, and is given only the data and what the analyst believes.
    What only some designs can do is in `parts.py`.
    """

    name: ClassVar[str]
    title: ClassVar[str]
    family: ClassVar[str]
    """The question that it answers, from QUESTIONS."""
    animals: ClassVar[str] = "animals"
    """The word for them, where the study gives none."""
    keywords: ClassVar[Sequence[str]] = ()
    """What a biologist might search for it by, with the word that suits it best first."""
    summary: ClassVar[str]
    description: ClassVar[str]
    assumptions: ClassVar[Sequence[str]]
    method: ClassVar[str]
    sources: ClassVar[Sequence[Source]]
    settings: ClassVar[Sequence[Setting]] = ()
    example_config: ClassVar[Mapping[str, Typed]] = {}
    link: ClassVar[tuple[str, str] | None] = None
    replicate_setting: ClassVar[str] = "replicates"
    """The setting, if the design has it, that repeats the whole study."""
    about_totals: ClassVar[str] = ""
    """What a buyer of tags must know, where the releases do not add up to the animals to tag."""

    @abstractmethod
    def inputs(self, config: Config) -> Iterable[Input]: ...

    @abstractmethod
    def parameters(self, config: Config) -> Iterable[Parameter]: ...

    @abstractmethod
    def diagram(self, config: Config) -> Diagram: ...

    @abstractmethod
    def observe(self, config: Config, values: Values, sampler: Sampler) -> Data:
        """The sampling process. The sampler decides whether it yields expected counts or random ones.

        Newly tagged animals enter through `sampler.sight` or `sampler.release`, where tags may be lost.
        """

    @abstractmethod
    def estimate(self, config: Config, values: Values, data: Data) -> Findings:
        """The estimator and its variance, NaN where the data give none."""

    @abstractmethod
    def counts(self, config: Config, values: Values, data: Data) -> Iterable[Count]: ...

    def truth(self, config: Config, values: Values) -> Mapping[str, Num]:
        """The planning value of each parameter."""
        return {parameter.name: values[parameter.name] for parameter in self.parameters(config)}

    def precision(self, config: Config, values: Values) -> Mapping[str, Estimate]:
        """The estimator's own variance at the expected counts, where the world is as the analyst believes.

        A design may take a short cut here, since it then knows where the estimate falls.
        """
        return self.estimate(config, values, self.observe(config, values, EXPECTED)).estimates

    def needs_fit(self, config: Config) -> bool:
        """Whether `estimate` iterates to a maximum, which makes each simulated run slow."""
        return False

    def estimate_inputs(self, config: Config, values: Values, data: Data) -> Mapping[str, Estimate]:
        """What one replicate's data say of the guessed inputs, not cut off at 1.

        They are a simulated run's own estimates for a score test, and last season's for a new plan.
        Inputs that the data cannot tell apart get any values that give the estimated chances.
        """
        estimates = self.estimate(config, values, data).estimates
        return {name: estimates[name] for name in self.inputs_by_name(config) if name in estimates}

    def derive(self, config: Config, values: Values) -> Mapping[str, Num]:
        """The inputs that are marked as derived."""
        return {}

    def replacements(self, config: Config, values: Values) -> Mapping[str, Num]:
        """For a release that is topped up: the further animals that are expected to be marked."""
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

    def estimator(self, config: Config) -> str:
        """How a simulated study is analysed, to follow "analysed with"."""
        return "the design's own estimator"

    def protocol(self, config: Config) -> str:
        """Whether batch marks will do, or individual tags are needed."""
        return ""

    def focus(self, config: Config) -> Focus:
        first = next(iter(self.parameters_by_name(config)))
        return Focus([first], solved=first, reported=first)

    def inputs_by_name(self, config: Config) -> Mapping[str, Input]:
        """The design's own, and then the field conditions."""
        return _inputs_by_name(self, tuple(config.items()))

    def parameters_by_name(self, config: Config) -> Mapping[str, Parameter]:
        return _parameters_by_name(self, tuple(config.items()))

    @cached_property
    def every_input(self) -> Mapping[str, Input]:
        """The inputs of all configurations together."""
        options = [s.choices[-1:] if isinstance(s.choices, range) else s.choices for s in self.settings]
        names = [setting.name for setting in self.settings]
        configs = (dict(zip(names, chosen, strict=True)) for chosen in product(*options))
        return {field.name: field for config in configs for field in _with_field_inputs(self, config)}


def _with_field_inputs(design: Design[Data], config: Config) -> list[Input]:
    own = list(design.inputs(config))
    return [*own, *field_inputs(own)]


@lru_cache(maxsize=256)
def _inputs_by_name(design: Design[object], config: tuple[tuple[str, Typed], ...]) -> Mapping[str, Input]:
    return {field.name: field for field in _with_field_inputs(design, dict(config))}


@lru_cache(maxsize=256)
def _parameters_by_name(design: Design[object], config: tuple[tuple[str, Typed], ...]) -> Mapping[str, Parameter]:
    return {parameter.name: parameter for parameter in design.parameters(dict(config))}
