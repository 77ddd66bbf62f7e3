"""Virtual release with dead-fish correction, where no carcass reaches the tailwater."""

from collections.abc import Iterator, Mapping

import numpy as np

from ss_tui.model.design import DAM_QUESTION, FATES_APART, TAGS_HOLD
from ss_tui.model.designs.dams.virdct import Seen, Virdct
from ss_tui.model.diagram import Diagram, Lane, Stop
from ss_tui.model.fields import CARCASS, Config, Input, Values
from ss_tui.numbers import Num


class VirdctReduced(Virdct):
    name = "virdct-reduced"
    title = "ViRDCt reduced"
    family = DAM_QUESTION
    animals = "fish"
    keywords = ("carcass", "JSATS", "acoustic", "tailrace")
    summary = "Virtual release, with dead-fish correction in the tailrace"
    description = (
        "ViRDCt is a virtual release with a dead-fish correction. This form is "
        "for a tailwater array so far down that no carcass gets there. Dead tagged fish are "
        "released to measure how often a fish killed in passage is heard at the tailrace array."
    )
    assumptions = (
        TAGS_HOLD,
        FATES_APART,
        "The dead fish you release drift and are detected just as fish killed in passage are.",
        "No carcass is detected at the tailwater array. If one might be, plan with ViRDCt full.",
    )
    method = (
        "Dam passage survival is the maximum-likelihood estimate of the reduced virtual release with dead-fish "
        "correction (ViRDCt) model, and its variance is the inverse of the expected information."
    )

    def inputs(self, config: Config) -> Iterator[Input]:
        yield from super().inputs(config)
        yield Input("phi", CARCASS, 0.2, "carcass reaches the tailrace and is seen", symbol="φ")

    def diagram(self, config: Config) -> Diagram:
        return Diagram(
            [
                Stop("Dam", "dam"),
                Stop("Tailrace", "site", "1", ["sees live {P1}"]),
                Stop("Tailwater", "site", "2"),
            ],
            [
                Lane("live {V1}", ["[survive ]{SD}", "[survive and ]seen {lambda}"]),
                Lane("", ["killed, then drift"], dead=True, forks=True),
                Lane("dead {D1}", ["[drift and ]seen {phi}"], dead=True),
            ],
        )

    def carcass(self, values: Values) -> Seen:
        return Seen.of(values["phi"], np.ones(1), np.zeros(1))

    def carcass_inputs(self, dead: Seen) -> Mapping[str, Num]:
        _, tailrace, _ = dead.rates()
        return {"phi": tailrace}


DESIGN = VirdctReduced()
