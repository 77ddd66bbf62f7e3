"""What a design declares. Everything outside `designs/` is written once, against this."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property, lru_cache
from itertools import product
from typing import ClassVar, Generic, NamedTuple, TypeVar

from ss_tui.model.diagram import Diagram
from ss_tui.model.fields import Config, Input, Setting, Values
from ss_tui.model.kinds import Typed
from ss_tui.model.stats.estimates import Estimate
from ss_tui.model.stats.sampling import EXPECTED, Sampler
from ss_tui.numbers import Num

Data = TypeVar("Data")

SAMPLESIZE = (
    "Lockhart, T., J. Lady and J. R. Skalski. 2024. Program SampleSize 3: sample size calculations for fish "
    "and wildlife survival studies. Columbia Basin Research, University of Washington, Seattle."
)
BURNHAM = (
    "Burnham, K. P., D. R. Anderson, G. C. White, C. Brownie and K. H. Pollock. 1987. Design and analysis "
    "methods for fish survival experiments based on release-recapture. American Fisheries Society Monograph 5."
)
TAGS_HOLD = "Tags are not lost, do not fail, and do not harm the animal."
FATES_APART = "Each animal's fate is independent of the others', and all in a group have the same chances."


class Parameter(NamedTuple):
    name: str
    meaning: str
    survival: bool = True
    """Whether a value above 1 is impossible, though an estimate may come out there."""


class Test(NamedTuple):
    name: str
    meaning: str


class Findings(NamedTuple):
    """What an analyst would get from one replicate's data."""

    estimates: Mapping[str, Estimate]
    p_values: Mapping[str, Num] = {}
    realised: Mapping[str, Num] = {}
    """The truth, for parameters that themselves differ by chance from run to run."""


class Count(NamedTuple):
    row: str
    column: str
    value: Num
    critical: str = ""
    """Its description, if the formula fails when it is small, as when the estimator divides by it."""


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
    summary: ClassVar[str]
    description: ClassVar[str]
    assumptions: ClassVar[Sequence[str]]
    method: ClassVar[str]
    sources: ClassVar[Sequence[str]]
    settings: ClassVar[Sequence[Setting]] = ()
    example_config: ClassVar[Mapping[str, Typed]] = {}
    link: ClassVar[tuple[str, str] | None] = None
    tests: ClassVar[Sequence[Test]] = ()
    effort: ClassVar[Sequence[str]] = ()
    """What solving varies in a design that has no releases."""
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

    def power(self, config: Config, values: Values, test: str, alpha: float) -> Num:
        raise NotImplementedError(f"{self.name} has no test {test}")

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

    def default_parameter(self, config: Config) -> str:
        return next(iter(self.parameters(config))).name

    def headline(self, config: Config) -> str:
        """The parameter that the app opens on."""
        return self.default_parameter(config)

    def inputs_by_name(self, config: Config) -> Mapping[str, Input]:
        return _inputs_by_name(self, tuple(config.items()))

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
