"""What is done alike to every layout's histories: choosing and merging sites, and pooling groups."""

from collections import Counter
from collections.abc import Sequence

from ss_tui.errors import InputError, listed, quoted, suggestion
from ss_tui.histories.choices import Sites
from ss_tui.histories.reading import EVERYONE, Reading, ended_at_removal
from ss_tui.histories.table import plain_name
from ss_tui.model.kinds import MAX_COUNT
from ss_tui.model.stats.histories import MISSED, REMOVED, SEEN, Histories

_MANY = 20
"""Too many animals for all to be seen at one site by chance."""


def with_sites(reading: Reading, sites: Sites) -> Reading:
    """A release that has no column of its own comes first, whether or not it is listed."""
    names = reading.site_names
    occasions = [[_position(name, names) for name in together] for together in sites]
    if reading.implied_release and not any(0 in together for together in occasions):
        occasions.insert(0, [0])
    elif reading.implied_release and 0 not in occasions[0]:
        raise InputError(f"{names[0]} must come first in --sites.")
    unused = [i for i in range(len(names)) if not any(i in together for together in occasions)]
    if unused:
        reading.account.say(f"Sites that are not used: {listed([names[i] for i in unused])}.")
    removed = sum(group.removed()[i] for group in reading.groups for i in unused if i < max(map(max, occasions)))
    if removed:
        reading.account.warn(f"Animals taken out at sites that are not used: {removed:,}. They count as dead.")
    groups = []
    for group in reading.groups:
        counts: Counter[str] = Counter()
        for history, animals in group.merged(occasions).counts.items():
            followed = ended_at_removal(history)
            lost = followed.count(MISSED) - history.count(MISSED)
            reading.account.leave_out("detections after a removal", animals * lost)
            counts[followed] += animals
        groups.append(Histories(group.name, len(occasions), counts))
    return reading._replace(sites=tuple(tuple(names[i] for i in together) for together in occasions), groups=groups)


def _position(name: str, names: Sequence[str]) -> int:
    for spell in (str, str.casefold, plain_name):
        spelled = list(map(spell, names))
        if spell(name) in spelled:
            return spelled.index(spell(name))
    raise InputError(f"There is no site {quoted(name)}. {suggestion(name, names)}")


def pooled(reading: Reading) -> Reading:
    if len(reading.groups) < 2:
        return reading
    counts: Counter[str] = Counter()
    for group in reading.groups:
        counts.update(group.counts)
    reading.account.say(f"These groups are pooled: {listed([group.name for group in reading.groups])}.")
    return reading._replace(groups=[Histories(EVERYONE, len(reading.sites), counts)])


def without_unseen(reading: Reading) -> Reading:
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
    for occasion, name in enumerate(reading.site_names[1:], 1):
        if reading.animals >= _MANY and seen_at(reading.groups, occasion) == reading.animals:
            reading.account.warn(
                f"Every animal was seen at {name}, as at a release, yet it is not first. Are the sites in river order?",
                "If not, give the order with --sites.",
            )
            return


def seen_at(groups: Sequence[Histories], occasion: int) -> int:
    return sum(n for group in groups for history, n in group.counts.items() if history[occasion] in (SEEN, REMOVED))
