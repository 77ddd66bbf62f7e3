"""All that the files of one read say, before any sites or occasions are chosen."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ss_tui.histories.reading import EVERYONE, Account, GroupCounts, followed
from ss_tui.histories.sightings.survey import Survey
from ss_tui.model.stats.histories import MISSED, Histories


class Sightings(NamedTuple):
    survey: Survey
    account: Account
    has_tag_list: bool
    release_column: str

    @property
    def layout(self) -> str:
        return self.survey.columns.dialect.name

    def release_counts(self, among: np.ndarray) -> dict[str, int]:
        """The animals released at each site, the commonest first. Where none is named, it is where they were marked."""
        survey, counts = self.survey, Counter[str]()
        sites, places = [*survey.release_sites.names, ""], [*survey.places.names, ""]  # -1 stands for none.
        pairs = (survey.release_site[among] % len(sites)).astype(int) * len(places) + survey.marked_at[among] % len(
            places
        )
        for pair, animals in zip(*(values.tolist() for values in np.unique(pairs, return_counts=True)), strict=True):
            counts[sites[pair // len(places)] or places[pair % len(places)]] += animals
        return {name: count for name, count in counts.most_common() if name}

    def no_codes(self, occasions: int) -> np.ndarray:
        """A row for each animal, to be filled with the characters of its history."""
        return np.full((self.survey.animals, occasions), ord(MISSED), np.uint8)

    def counted(self, codes: np.ndarray) -> Sequence[Histories]:
        survey, counted = self.survey, GroupCounts(self.account)
        histories = codes.view(f"S{codes.shape[1]}").ravel().tolist()
        names = [*survey.groups.names, "" if survey.groups.names else EVERYONE]
        for (group, history), animals in Counter(zip(survey.group.tolist(), histories, strict=True)).items():
            counted.add(names[group], followed(history.decode(), animals, self.account), animals)
        return counted.histories(codes.shape[1])
