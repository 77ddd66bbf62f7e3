"""The models between a first-reach effect and one that changes everything (Burnham et al. 1987, 8.2.1.1).

The source counts the release as occasion 1, so its p2 is detection at site 1.
"""

from typing import NamedTuple

from ss_tui.model.designs.experiments.logistic import MOST_REACHES

FULL = "full"


class Model(NamedTuple):
    curves: int
    """Survival follows a curve in this many reaches from the top."""
    sites_by_group: int
    """Detection is estimated for each group at this many sites from the top."""

    @property
    def in_words(self) -> str:
        survival = "survival in reach 1" if self.curves == 1 else f"survival in reaches 1-{self.curves}"
        if self.sites_by_group == 0:
            return f"{survival} only"
        sites = "site 1" if self.sites_by_group == 1 else f"sites 1-{self.sites_by_group}"
        return f"{survival}, detection at {sites}"


def sequence(reaches: int) -> dict[str, Model]:
    """From the narrowest to the widest: H1phi, H2p, H2phi, ..., HKp, full."""
    models = {}
    for j in range(1, reaches):
        models[f"H{j}phi"] = Model(curves=j, sites_by_group=j - 1)
        models[f"H{j + 1}p"] = Model(curves=j, sites_by_group=j)
    models[FULL] = Model(curves=reaches - 1, sites_by_group=reaches)
    return models


def fewest_reaches(name: str) -> int:
    return next(reaches for reaches in range(2, MOST_REACHES + 1) if name in sequence(reaches))


LABELS = {FULL: "every survival and detection"} | {
    name: model.in_words for name, model in sequence(MOST_REACHES).items() if name != FULL
}
