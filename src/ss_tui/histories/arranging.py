"""What is done alike to every layout's histories: choosing and merging sites, and pooling groups."""

import math
import re
import shlex
from collections import Counter
from collections.abc import Sequence

from ss_tui.errors import InputError, listed, quoted, suggestion
from ss_tui.histories.choices import Choices, Sites, sites_text
from ss_tui.histories.doubts import Guess, SitesNeeded
from ss_tui.histories.limits import MAX_OCCASIONS
from ss_tui.histories.reading import EVERYONE, Reading, followed
from ss_tui.histories.site_names import THROUGH, WILDCARD, matches, positions
from ss_tui.model.kinds import MAX_COUNT
from ss_tui.model.stats.histories import MISSED, REMOVED, Histories
from ss_tui.remedies import DataError, Remark

_MANY = 20
"""Too many animals for all to be seen at one site by chance."""
_YEAR = re.compile(r"[^0-9]*((?:19|20)[0-9]{2})")


def arranged(reading: Reading, choices: Choices) -> Reading:
    own = dict(zip(reading.site_names, seen_at(reading.groups), strict=False))
    reading = reading._replace(on_offer=reading.on_offer._replace(animals=own | dict(reading.on_offer.doubtful)))
    if choices.sites and not reading.has_chosen_sites:
        reading = _with_sites(reading, choices.sites)
    if len(reading.sites) > MAX_OCCASIONS:
        raise _too_many(reading)
    return _without_unseen(_pooled(reading) if choices.pool else reading)


def _with_sites(reading: Reading, sites: Sites) -> Reading:
    """A release that has no column of its own comes first, whether or not it is listed."""
    names = reading.site_names
    for name in (name for together in sites for name in together if not matches(name, names)):
        raise InputError(f"There is no site {quoted(name)}. {suggestion(name, names)}")
    occasions = positions(sites, names)
    if reading.implied_release and not any(0 in together for together in occasions):
        occasions.insert(0, [0])
    elif reading.implied_release and 0 not in occasions[0]:
        raise DataError(f"{names[0]} must come first.", "Move it in --sites.")
    unused = sorted(set(range(len(names))).difference(*occasions))
    if unused:
        reading.account.say(f"Sites that are not used: {listed([names[i] for i in unused])}.")
    last = max(map(max, occasions))
    removed = sum(taken[i] for taken in map(Histories.removed, reading.groups) for i in unused if i < last)
    if removed:
        reading.account.warn(f"Animals taken out at sites that are not used: {removed:,}. They count as dead.")
    groups = []
    for group in reading.groups:
        counts: Counter[str] = Counter()
        for history, animals in group.merged(occasions).counts.items():
            counts[followed(history, animals, reading.account)] += animals
        groups.append(Histories(group.name, len(occasions), counts))
    return reading._replace(sites=tuple(tuple(names[i] for i in together) for together in occasions), groups=groups)


def _too_many(reading: Reading) -> SitesNeeded:
    """The guess merges neighbours, as few at a time as will do."""
    first = 1 if reading.implied_release else 0
    step = math.ceil((len(reading.sites) - first) / (MAX_OCCASIONS - first))
    merged = tuple(sum(reading.sites[i : i + step], ()) for i in range(first, len(reading.sites), step))
    own = list(reading.on_offer.animals)
    ranges = [(f"{names[0]}{THROUGH}{names[-1]}",) if len(names) > 2 else names for names in merged]
    is_in_order = positions(tuple(ranges), own) == positions(merged, own)
    return SitesNeeded(
        f"There are {len(reading.sites):,} sites or occasions, and the limit is {MAX_OCCASIONS}.",
        "Merge or leave out some, where 3..7 merges all from 3 to 7. For example:\n"
        f"  --sites {shlex.quote(sites_text(tuple(ranges) if is_in_order else merged))}",
        Guess(
            reading.on_offer,
            reading.sites[:first] + merged,
            [Remark(f"The limit is {MAX_OCCASIONS} occasions, so neighbours are merged, {step} at a time.")],
            reading.implied_release,
        ),
    )


def _pooled(reading: Reading) -> Reading:
    if len(reading.groups) < 2:
        return reading
    counts: Counter[str] = Counter()
    for group in reading.groups:
        counts.update(group.counts)
    reading.account.say(f"These groups are pooled: {listed([group.name for group in reading.groups])}.")
    return reading._replace(groups=[Histories(EVERYONE, len(reading.sites), counts)])


def _without_unseen(reading: Reading) -> Reading:
    """Less the animals that no site saw, and the groups that are then empty. Raises if nothing useful is left."""
    account, groups = reading.account, []
    for group in reading.groups:
        counts = {history: animals for history, animals in group.counts.items() if history.strip(MISSED)}
        account.leave_out(
            "animals seen at none of the sites, the release included", group.animals - sum(counts.values())
        )
        if counts:
            groups.append(group._replace(counts=counts))
        else:
            account.warn(f"Group {quoted(group.name)} has no animals, and is left out.")
    if not groups:
        raise InputError("The file has no animals that were released or seen at these sites.")
    if len(reading.sites) < 2:
        raise InputError("There is only one site or occasion. Survival needs a release and at least two after it.")
    reading = reading._replace(groups=groups)
    if reading.animals > MAX_COUNT:
        raise InputError(f"The file counts more animals than the limit of {MAX_COUNT:,}.")
    if later := sum(sum(group.newly_released()[1:]) for group in groups):
        account.say(f"Animals that start after the first site, at their first detection: {later:,}.")
        _warn_of_late_release(reading)
    if removed := sum(n for group in groups for history, n in group.counts.items() if REMOVED in history):
        account.say(f"Animals taken out after a detection, and not released again: {removed:,}.")
    return reading


def _warn_of_late_release(reading: Reading) -> None:
    seen = seen_at(reading.groups)
    if reading.animals >= _MANY and reading.animals in seen[1:]:
        reading.account.warn(
            f"Every animal was seen at {reading.site_names[seen.index(reading.animals, 1)]}, as at a release, yet it "
            "is not first. Are the sites in river order? Or were these animals chosen because they were seen there?",
            "Give the order with --sites.",
            "Press {s} to order the sites.",
        )


def seen_at(groups: Sequence[Histories]) -> list[int]:
    """The animals seen on each occasion."""
    return [sum(counts) for counts in zip(*map(Histories.seen, groups), strict=True)]


def is_yearly(reading: Reading) -> bool:
    years = [_YEAR.fullmatch(together[0]) for together in reading.sites if len(together) == 1]
    numbers = [int(year[1]) for year in years if year]
    return len(numbers) == len(reading.sites) > 2 and numbers == list(range(numbers[0], numbers[-1] + 1))


def site_labels(reading: Reading) -> list[str]:
    """Short enough for a sentence or a diagram. Sites that have only numbers are occasions."""
    labels = []
    for together in reading.sites:
        label = short_name([name.removesuffix(WILDCARD) or name for name in together])
        is_number = together[0].isdecimal() and len(together[0]) <= 3
        labels.append(f"{'site' if reading.implied_release else 'occasion'} {label}" if is_number else label)
    return labels


def short_name(together: Sequence[str]) -> str:
    return "+".join(together) if is_spelled_out(together) else f"{together[0]}+{len(together) - 1} more"


def is_spelled_out(together: Sequence[str]) -> bool:
    return len(together) <= 3
