"""A guess at which sites make a study, and in what order, from when the same tags passed them."""

import re
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from itertools import combinations
from statistics import median

import numpy as np

from ss_tui.histories.choices import Sites
from ss_tui.histories.dates import HOUR, YEAR
from ss_tui.histories.sightings.passages import Passages
from ss_tui.histories.site_names import WILDCARD, matches

Trips = Sequence[Mapping[str, int]]
"""For each of a sample of the animals, when it first passed each site."""

_BUSY_SHARE = 0.02
"""A site that saw fewer of the tags than this cannot carry an estimate of its own."""
_MOST_TAGS_COMPARED = 20_000
_MOST_PASSAGES_COMPARED = 60_000
_MOST_SITES_COMPARED = 40
_FEW_TAGS = 10
_NUMBERED = re.compile(r"(.*?[^0-9])[0-9]+")
_ONE_PLACE = 3 * HOUR
"""Receivers that a tag reaches further apart than this are lines along the river, whatever their names."""


def trips_of(seen: Passages, names: Sequence[str]) -> list[dict[str, int]]:
    animals = np.unique(seen.animal)
    count = min(len(animals), _MOST_TAGS_COMPARED, _MOST_PASSAGES_COMPARED * len(animals) // len(seen.animal) + 1)
    sampled = np.isin(seen.animal, animals[np.arange(count) * len(animals) // count])
    trips: dict[int, dict[str, int]] = defaultdict(dict)
    for animal, place, first in zip(*(values[sampled].tolist() for values in seen[:3]), strict=True):
        trips[animal][names[place]] = first
    return list(trips.values())


def arrays_of(trips: Trips, names: Sequence[str]) -> dict[str, list[str]]:
    """Receivers whose names differ only by a last number, and that hear the same tags at about the same time."""
    namesakes = defaultdict(list)
    for name in names:
        if numbered := _NUMBERED.fullmatch(name):
            namesakes[numbered[1]].append(name)
    arrays = {}
    for stem, receivers in namesakes.items():
        is_all_that_match = len(matches(stem + WILDCARD, names)) == len(receivers)
        for together in _neighbours(receivers, trips):
            is_whole = is_all_that_match and len(together) == len(receivers)
            arrays[stem + WILDCARD if is_whole else "+".join(together)] = together
    return arrays


def _neighbours(receivers: Sequence[str], trips: Trips) -> list[list[str]]:
    """The sets of two or more that are linked by sharing most of their tags."""
    heard, gaps, candidates = Counter[str](), defaultdict(list), set(receivers)
    for times in trips if len(receivers) > 1 else ():
        passed = [site for site in times if site in candidates][:_MOST_SITES_COMPARED]
        heard.update(passed)
        for one, other in combinations(passed, 2):
            gaps[one, other].append(abs(times[one] - times[other]))
    linked = {name: {name} for name in receivers}
    for (one, other), apart in gaps.items():
        if len(apart) > min(heard[one], heard[other]) / 2 and median(apart) <= _ONE_PLACE:
            joined = linked[one] | linked[other]
            linked |= dict.fromkeys(joined, joined)
    sets = dict.fromkeys(frozenset(linked[name]) for name in receivers)
    arrays = [together for together in sets if len(together) > 1]
    # Those on two ways past one dam share few tags, and no fish takes long between them.
    if arrays and all(median(apart) <= _ONE_PLACE for apart in gaps.values() if len(apart) >= _FEW_TAGS):
        arrays = [frozenset(receivers)]
    return [sorted(together, key=lambda name: (len(name), name)) for together in arrays]


class Comparisons:
    """How many tags passed one site before another, and how many each pair of sites shares."""

    def __init__(self, trips: Trips, are_dated: bool) -> None:
        self.tags = len(trips)
        self.before: Counter[tuple[str, str]] = Counter()
        self.shared: Counter[frozenset[str]] = Counter()
        for times in trips:
            # An adult passes the same sites in reverse, a year or more after it went down.
            end = min((time for time in times.values() if time), default=0) + YEAR
            outward = [site for site, time in times.items() if time <= end or not are_dated]
            for first, second in combinations(sorted(outward, key=times.__getitem__)[:_MOST_SITES_COMPARED], 2):
                self.shared[frozenset((first, second))] += 1
                if 0 < times[first] < times[second]:
                    self.before[first, second] += 1

    def ordered(self, animals: Mapping[str, int]) -> list[str]:
        """Takes, in turn, the site that the fewest of those left come before.

        Mean travel times would mislead, since slow fish and fast ones are seen at different sites. Where nothing
        tells two apart the sparser goes first, so that a site counts as downstream only if some tag shows it to be.
        """
        before = self.before
        leads = {pair: count - before[pair[::-1]] for pair, count in before.items() if count > before[pair[::-1]]}
        below: dict[str, list[str]] = {site: [] for site in animals}
        outranked = dict.fromkeys(animals, 0)
        for (first, second), lead in leads.items():
            if first in below and second in below:
                below[first].append(second)
                outranked[second] += lead
        order = []
        while outranked:
            site = min(outranked, key=lambda site: (outranked[site] / animals[site], animals[site], site))
            order.append(site)
            del outranked[site]
            for lower in below[site]:
                if lower in outranked:
                    outranked[lower] -= leads[site, lower]
        return order

    def sites_to_use(self, animals: Mapping[str, int], total: int, released: int, release: str) -> Sites:
        """Of these, in river order: the busy ones, with all the sparse ones below the last pooled into a final site.

        `total` is the number of tags seen at all, and `released` counts the others too.
        """
        order = list(animals)
        busy = [site for site in order if site == release or animals[site] >= _BUSY_SHARE * total] or order[:1]
        guess = [[site] for site in busy[:1]]
        for site in busy[1:]:
            # A dam's bypass and its spillway would share many tags by chance, if a fish could take both.
            by_chance = min(animals[site] * animals[other] for other in guess[-1]) * self.tags / total / released
            in_fact = sum(self.shared[frozenset((site, other))] for other in guess[-1])
            if guess[-1] != [release] and by_chance >= 3 and in_fact <= by_chance / 20:
                guess[-1].append(site)
            else:
                guess.append([site])
        if busy and (later := order[order.index(busy[-1]) + 1 :]):
            guess.append(later)
        return tuple(map(tuple, guess))
