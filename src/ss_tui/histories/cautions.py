"""What a group's estimates say about themselves: that they are rough, or that they cannot be believed."""

import shlex
from collections.abc import Iterator, Sequence

from ss_tui.errors import listed
from ss_tui.histories.arranging import site_labels
from ss_tui.histories.choices import Sites, sites_text
from ss_tui.histories.estimates import GroupFit
from ss_tui.histories.reading import Reading
from ss_tui.remedies import Remark

_FEW_ANIMALS = 20
_FEW_SEEN_AGAIN = 10
_FAR_ABOVE_ONE = 1.5
_ROUNDING = 1e-7


def alarms(group: GroupFit, reading: Reading) -> Iterator[Remark]:
    """These mostly mean that the file was taken for what it is not."""
    if group.histories.animals < _FEW_ANIMALS:
        return
    names = site_labels(reading)
    survivals = {names[i]: (value, se or 0) for i, (value, se) in group.survivals.items() if value is not None}
    certain = [name for name, (value, se) in survivals.items() if abs(value - 1) < _ROUNDING and se < _ROUNDING]
    if len(certain) > 1:
        yield Remark(
            f"Do not plan on these estimates yet: survival to {listed(certain)} is exactly 1, with no error. "
            "Either none died there, or a column that is not a site was taken for one, or the animals were chosen "
            "by a later sighting.",
            "Check the sites, and name them with --sites.",
            "Press {s} to check the sites.",
        )
    far = {name: pair for name, pair in survivals.items() if pair[0] > min(1 + 3 * pair[1] + _ROUNDING, _FAR_ABOVE_ONE)}
    if far:
        is_chance = all(value <= 1 + 3 * se for value, se in far.values())
        cause = (
            "Too few animals were seen round there: merge those sites with their neighbours."
            if is_chance
            else "Chance does not explain that. Check the order of the sites, and whether being seen at one makes "
            "an animal less likely to be seen at the next."
        )
        places = listed([f"{name} ({value:.2f})" for name, (value, _) in far.items()])
        yield Remark(
            f"Do not plan on these estimates yet: survival to {places} is too far above 1. {cause}",
            by_key="Press {s} for the sites.",
        )


def cautions(group: GroupFit, reading: Reading, has_design: bool) -> Iterator[Remark]:
    """A design may well have only one site, or release a group below some: those are then no faults to mend."""
    histories, names = group.histories, site_labels(reading)
    if histories.animals < _FEW_ANIMALS:
        are = "There is only one animal" if histories.animals == 1 else f"There are only {histories.animals} animals"
        yield Remark(f"{are}, too few for these estimates or their errors to mean much.")
        return
    if histories.occasions == 2 and not has_design:
        yield Remark("With one site after the release, survival cannot be told from detection.")
    if silent := [name for name, seen in zip(names, histories.seen(), strict=True) if not seen]:
        yield Remark(
            f"No animal was seen at {listed(silent)}, so the reaches on either side have no estimates.",
            "" if has_design else "Leave it out of --sites, or merge it with the next.",
            "" if has_design else "Press {s} to leave it out, or to merge it with the next.",
        )
    again = [float(site.again.yes[0]) for site in histories.tally()]
    if few := [name for name, n in zip(names, again, strict=False) if n < _FEW_SEEN_AGAIN and name not in silent]:
        fewer = _steadier_sites(reading.sites, again, any(histories.newly_released()[1:]))
        yield Remark(
            f"Fewer than {_FEW_SEEN_AGAIN} of the animals seen at {listed(few)} were seen again, so the estimates "
            "and errors round there are rough. Merging sparse sites steadies them.",
            f"For example: --sites {shlex.quote(sites_text(fewer))}" if fewer else "",
        )
    if above := [name for name, (value, _) in group.results.items() if value and value > 1 + 1e-9]:
        yield Remark(f"Estimates above 1 are not cut off: {listed(above)}.")


def _steadier_sites(sites: Sites, again: Sequence[float], is_marking_staggered: bool) -> Sites:
    """Drops sparse first occasions, and merges neighbours. Nothing, if that would not keep most of them."""
    first = 0
    while is_marking_staggered and first < len(again) - 1 and again[first] < _FEW_SEEN_AGAIN:
        first += 1
    merged, gathered = [sites[first]], float(_FEW_SEEN_AGAIN)
    for together, seen_again in zip(sites[first + 1 :], [*again[first + 1 :], 0], strict=True):
        if gathered < _FEW_SEEN_AGAIN:
            merged[-1], gathered = merged[-1] + together, gathered + seen_again
        else:
            merged, gathered = [*merged, together], seen_again
    return tuple(merged) if max(len(sites) / 2, 2) < len(merged) < len(sites) else ()
