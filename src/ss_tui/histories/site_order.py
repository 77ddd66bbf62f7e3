"""A guess at which sites make a study, and in what order, from when the same tags passed them."""

from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import combinations

from ss_tui.histories.choices import Sites
from ss_tui.histories.dates import YEAR

_BUSY_SHARE = 0.02
"""A site that saw fewer of the tags than this cannot carry an estimate of its own."""
_MOST_TAGS_COMPARED = 20_000
_MOST_SITES_COMPARED = 40


class Passages:
    """When each tag was first seen at each site."""

    def __init__(self) -> None:
        self.sites: dict[str, str] = {}
        self.marked: Counter[str] = Counter()
        self.first_seen: dict[str, dict[str, float]] = {}

    def add(self, tag: str, site: str, is_mark: bool, moment: float) -> None:
        site = self.sites.setdefault(site, site)
        times = self.first_seen.setdefault(tag, {})
        if site not in times or 0 < moment < times[site]:
            times[site] = moment
        if is_mark:
            self.marked[site] += 1


def guess_sites(passages: Passages) -> tuple[dict[str, int], Sites]:
    """The tags seen at every site, in river order, and the sites to use.

    Those are the busy ones, with all the sparse ones below the last pooled into a final site.
    """
    animals = Counter(site for times in passages.first_seen.values() for site in times)
    before, shared = _comparisons(passages)
    release = [site for site, _ in passages.marked.most_common(1)]
    order = release + _ordered([site for site in animals if site not in release], before, animals)
    total = len(passages.first_seen)
    busy = [site for site in order if site in release or animals[site] >= _BUSY_SHARE * total] or order[:1]
    compared = min(total, _MOST_TAGS_COMPARED)
    guess = [[busy[0]]]
    for site in busy[1:]:
        # A dam's bypass and its spillway would share many tags by chance, if a fish could take both.
        by_chance = min(animals[site] * animals[other] for other in guess[-1]) * compared / total**2
        in_fact = sum(shared[frozenset((site, other))] for other in guess[-1])
        if guess[-1] != release and by_chance >= 3 and in_fact <= by_chance / 20:
            guess[-1].append(site)
        else:
            guess.append([site])
    if later := order[order.index(busy[-1]) + 1 :]:
        guess.append(later)
    return {site: animals[site] for site in order}, tuple(map(tuple, guess))


def _comparisons(passages: Passages) -> tuple[Counter[tuple[str, str]], Counter[frozenset[str]]]:
    """How many tags passed one site before another, and how many each pair of sites shares."""
    before: Counter[tuple[str, str]] = Counter()
    shared: Counter[frozenset[str]] = Counter()
    tags = list(passages.first_seen.values())
    compared = min(len(tags), _MOST_TAGS_COMPARED)
    for times in (tags[i * len(tags) // compared] for i in range(compared)):
        # An adult passes the same sites in reverse, a year or more after it went down.
        end = min((time for time in times.values() if time), default=0) + YEAR
        outward = sorted((site for site, time in times.items() if time <= end), key=times.__getitem__)
        for first, second in combinations(outward[:_MOST_SITES_COMPARED], 2):
            shared[frozenset((first, second))] += 1
            if 0 < times[first] < times[second]:
                before[first, second] += 1
    return before, shared


def _ordered(sites: Sequence[str], before: Counter[tuple[str, str]], animals: Mapping[str, int]) -> list[str]:
    """Takes, in turn, the site that the fewest of those left come before.

    Mean travel times would mislead, since slow fish and fast ones are seen at different sites. Where nothing tells
    two apart the sparser goes first, so that a site counts as downstream only if some tag shows it to be.
    """
    leads = {pair: count - before[pair[::-1]] for pair, count in before.items() if count > before[pair[::-1]]}
    below: dict[str, list[str]] = {site: [] for site in sites}
    outranked = dict.fromkeys(sites, 0)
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
