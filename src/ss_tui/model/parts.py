"""The optional parts of a design: its own tests, fitting to histories, sites that can be edited, and catching."""

from abc import abstractmethod
from collections.abc import Mapping, Sequence
from typing import Any, ClassVar, NamedTuple

from ss_tui.model.design import Data, Design
from ss_tui.model.fields import Config, Values
from ss_tui.model.stats.histories import Histories
from ss_tui.model.stats.sampling import EXPECTED, Sampler
from ss_tui.numbers import Num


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
    loss_cancels: bool = True
    """False where a loss that all groups share can look like the effect, so that the analyst must correct for it."""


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


class HasTests(Design[Data]):
    """An experiment with tests of its own, beyond that of one parameter against a null value."""

    @abstractmethod
    def tests(self, config: Config) -> Sequence[Test]: ...

    @abstractmethod
    def power(
        self,
        config: Config,
        values: Values,
        test: str,
        alpha: float,
        one_sided: bool = False,
        sampler: Sampler = EXPECTED,
    ) -> Num:
        """At the expected counts that the sampler gives. One-sided, a test looks the way that the values point."""

    def wider_models(self, config: Config, values: Values) -> Sequence[WiderModel]:
        """The study's own model and then each wider one, or nothing if there is no such sequence."""
        return ()


class FitsHistories(Design[Data]):
    """A design whose data are capture histories of marked groups."""

    first_site: ClassVar[int] = 1
    """The place in a capture history, after the release, of the site that it numbers 1."""
    how_fitted: ClassVar[str] = ""
    """What a reader should know of how it takes histories, and of the planning values that they give."""

    @abstractmethod
    def config_for(self, groups: Sequence[Histories], given: Config) -> Config:
        """The settings that these histories fix. Raises an InputError if they cannot be from this design."""

    @abstractmethod
    def read_histories(self, config: Config, groups: Sequence[Histories]) -> tuple[Data, Mapping[str, float]]:
        """Real data in the shape that `observe` gives, and the releases and removals as they were."""


class EditableSites(Design[Data]):
    """A river in which a site can be inserted or removed."""

    site_setting: ClassVar[str]
    """The setting that counts the sites."""

    @abstractmethod
    def site_inserted(self, config: Config, site: int) -> SiteChange:
        """With a new site that takes this number."""

    @abstractmethod
    def site_removed(self, config: Config, site: int) -> SiteChange: ...


class Handled(NamedTuple):
    captures: Num | None
    """None where the design does not follow an animal after its first."""
    animals: Num


class CatchesAtLarge(Design[Data]):
    """A design that catches from a population, so that the animals handled are not a number that is chosen."""

    @abstractmethod
    def handled(self, config: Config, values: Values) -> Handled:
        """Expected in one replicate."""

    @abstractmethod
    def visits(self, config: Config) -> int:
        """How many times the chance of capture applies."""


def tests_of(design: Design[Any], config: Config) -> Sequence[Test]:
    return design.tests(config) if isinstance(design, HasTests) else ()
