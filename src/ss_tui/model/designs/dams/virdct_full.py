"""Virtual release with dead-fish correction, where carcasses may reach both arrays."""

from collections.abc import Iterator, Mapping

import numpy as np

from ss_tui.model.design import DAM_QUESTION, FATES_APART, TAGS_HOLD, Flag
from ss_tui.model.designs.dams.virdct import Seen, Virdct, contrast
from ss_tui.model.diagram import Diagram, Lane, Stop
from ss_tui.model.fields import CARCASS, Config, Input, Values
from ss_tui.numbers import Num


class VirdctFull(Virdct):
    name = "virdct-full"
    title = "ViRDCt full"
    family = DAM_QUESTION
    animals = "fish"
    keywords = ("carcass", "JSATS", "acoustic", "tailrace")
    summary = "Virtual release, with dead-fish correction at both arrays"
    description = (
        "ViRDCt is a virtual release with a dead-fish correction. "
        "Fish detected at the dam face are followed to a tailrace array and a tailwater array. Some that die "
        "in passage drift past an array and look alive, so dead tagged fish are released to measure that. "
        "It needs far fewer live fish than a virtual paired release."
    )
    assumptions = (
        TAGS_HOLD,
        FATES_APART,
        "The dead fish you release drift and are detected just as fish killed in passage are. Spread them over "
        "the routes and the season in the same way.",
    )
    method = (
        "Dam passage survival is the maximum-likelihood estimate of the full virtual release with dead-fish "
        "correction (ViRDCt) model, and its variance is the inverse of the expected information."
    )

    def inputs(self, config: Config) -> Iterator[Input]:
        yield from super().inputs(config)
        yield Input("omega", CARCASS, 0.25, "carcass drifts to the tailrace array", symbol="ω")
        yield Input("PD", CARCASS, 0.85, "carcass is seen there")
        yield Input("psi", CARCASS, 0.1, "carcass goes on to the tailwater and is seen", symbol="ψ")

    def diagram(self, config: Config) -> Diagram:
        return Diagram(
            [
                Stop("Dam", "dam"),
                Stop("Tailrace", "site", "1", ["sees live {P1}", "sees dead {PD}"]),
                Stop("Tailwater", "site", "2"),
            ],
            [
                Lane("live {V1}", ["[survive ]{SD}", "[survive and ]seen {lambda}"]),
                Lane("", ["killed, then drift", ""], dead=True, forks=True),
                Lane("dead {D1}", ["drift {omega}", "[drift and ]seen {psi}"], dead=True),
            ],
        )

    def carcass(self, values: Values) -> Seen:
        return Seen.of(values["omega"], values["PD"], values["psi"])

    def carcass_inputs(self, dead: Seen) -> Mapping[str, Num]:
        """The Petersen estimate of the share that drift. With few heard twice it would pass 1, and is held there."""
        both, tailrace, tailwater = dead.rates()
        drift = np.where(both > tailrace * tailwater, tailrace * tailwater / both, 1)
        return {"omega": drift, "PD": tailrace / drift, "psi": tailwater / drift}

    def cautions(self, config: Config, values: Values) -> Iterator[Flag]:
        has_two_roots = (values["omega"] < 1) & (values["omega"] * values["PD"] * values["psi"] > 0)
        yield Flag(
            has_two_roots & (contrast(self.carcass(values), values["P1"], values["lambda"]) < 0),
            "Carcasses are heard so readily that a higher SD fits the same data, and the estimator would take it.",
        )


DESIGN = VirdctFull()
