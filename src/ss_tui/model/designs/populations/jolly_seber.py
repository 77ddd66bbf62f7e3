"""Abundance, recruitment and survival in two open populations (Burnham et al. 1987, 8.3)."""

from ss_tui.model.design import ABUNDANCE_QUESTION
from ss_tui.model.designs.populations.open_populations import ASSUMPTIONS, Populations
from ss_tui.model.designs.populations.population_inputs import OCCASIONS, PONDS, POPULATIONS
from ss_tui.model.fields import Config, Values
from ss_tui.model.stats.open_population import JollySeberFit, take_census
from ss_tui.model.stats.sampling import Sampler


class JollySeber(Populations[JollySeberFit]):
    name = "jolly-seber"
    title = "Jolly-Seber"
    family = ABUNDANCE_QUESTION
    keywords = ("open population", "abundance", "recruitment", "pond")
    summary = "Numbers, recruits and survival in two open populations"
    description = (
        "Sample a control and a treatment population on several occasions, marking every unmarked animal "
        "that you catch. You get each population's size, recruits and survival over time, and the "
        "differences between them. There are no releases to choose: effort is the capture probability. "
        "For a single population, set populations to 1. If some animals are easier to catch, use Robust design."
    )
    assumptions = (
        *ASSUMPTIONS,
        "No animal is trap-shy or easier to catch. If some are, population size is badly biased.",
    )
    method = (
        "Population size, recruitment and survival are estimates of the fully time-specific Jolly-Seber "
        "model, fitted to each population apart, with large-sample variances at the expected counts. The "
        "error of a population size is about the number actually present."
    )
    settings = (OCCASIONS, PONDS, POPULATIONS)
    example_config = {"occasions": 5}

    def estimator(self, config: Config) -> str:
        return "the fully time-specific Jolly-Seber model"

    def sized(self, config: Config) -> tuple[range, range]:
        return range(2, config["occasions"]), range(2, config["occasions"] - 1)

    def sample(self, config: Config, values: Values, group: str, sampler: Sampler) -> JollySeberFit:
        return JollySeberFit(take_census(sampler, self.population(config, values, group)))


DESIGN = JollySeber()
