"""What sightings may show about a study that the estimates cannot allow for."""

import shlex
from collections.abc import Iterator, Sequence

import numpy as np

from ss_tui.errors import listed
from ss_tui.histories.choices import Choices
from ss_tui.histories.dates import DAY, YEAR, date_of
from ss_tui.histories.sightings.passages import Passages
from ss_tui.histories.sightings.sightings import Sightings
from ss_tui.remedies import Remark

NO_TAG_LIST = Remark(
    "With no list of the animals released, those never seen are missing, and survival from release cannot be had. "
    "Each animal counts only from the first listed site that saw it.",
    "Give the list with --tags FILE.",
    "Press {l} to add the list.",
)
NO_REMOVALS = Remark("The file does not show removals. Fish that were barged or sampled at a site count as dead.")
_SEASON = 120 * DAY
_MANY = 20
_RETURNING_SHARE = 0.005


def of_release_sites(sightings: Sightings, among: np.ndarray, choices: Choices) -> Iterator[Remark]:
    group, mixed = sightings.survey.group, dict[str, int]()
    for together in [among] if choices.pool else (among & (group == number) for number in np.unique(group)[:200]):
        if len(counts := sightings.release_counts(together)) > 1:
            mixed |= {site: mixed.get(site, 0) + count for site, count in counts.items()}
    if mixed:
        yield Remark(
            "Animals that were released at different sites are pooled: "
            f"{listed([f'{site} ({count:,})' for site, count in mixed.items()])}. Their first reaches differ.",
            f"Part them with --by {shlex.quote(sightings.release_column)}." if sightings.release_column else "",
            "Press {g} to part them." if sightings.release_column else "",
        )


def of_selection(sightings: Sightings, release: Sequence[int], seen: Passages) -> Iterator[Remark]:
    """A query for the tags seen at one place also brings fish that were marked elsewhere, years before."""
    survey = sightings.survey
    if survey.columns.time is None or survey.animals < _MANY:
        return
    at_release, start = np.isin(seen.place, release), survey.start[seen.animal]
    is_late = (start > 0) & (seen.first - start > YEAR)
    returned = seen.animals(at_release & is_late)
    are_all_there = seen.animals(at_release) == survey.animals
    if are_all_there and returned >= _RETURNING_SHARE * survey.animals:
        yield Remark(
            "These look like returning adults, or fish chosen because they were seen at the first site: all were "
            f"seen there, {returned:,} of them over a year after being marked elsewhere. Adults go upstream and part "
            "among streams, so one that is not seen again need not have died."
        )
    elif seen.animals(is_late) > max(seen.animals(~at_release) / 2, _MANY):
        yield Remark(
            "These look like returning adults: most of those seen again were seen over a year after release. "
            "They pass the sites in reverse, and an estimate that spans the sea is not one of passage."
        )


def of_dates(sightings: Sightings, among: np.ndarray, is_listed: np.ndarray) -> Iterator[Remark]:
    survey = sightings.survey
    released = survey.released[among & (survey.released > 0)]
    if (survey.marked_at >= 0).any() and not len(released):
        yield Remark("No dates could be read, so nothing shows whether these fish are from one season.")
    if len(released) and released.max() // DAY * DAY - released.min() // DAY * DAY > _SEASON:
        yield Remark(
            f"Marking spans seasons, from {date_of(int(released.min()))} to {date_of(int(released.max()))}. "
            "The estimates are averages over fish that may have fared very differently."
        )
    seen = survey.seen
    release = survey.released[seen.animal]
    is_late = is_listed & (release > 0) & (seen.last // DAY - release // DAY > YEAR // DAY)
    if survey.columns.time is not None and (late := seen.animals(is_late)):
        yield Remark(
            f"Tags seen over a year after release: {late:,}. They may be returning adults or shed tags, "
            "and count here as detections."
        )


def of_order(sightings: Sightings, occasion: np.ndarray, names: Sequence[str]) -> list[str]:
    """The sites that most animals reached before the one listed above. `occasion` is for each passage, or -1."""
    seen = sightings.survey.seen
    used = np.flatnonzero((occasion >= 0) & (seen.first > 0))
    used = used[np.argsort(seen.animal[used] * len(names) + occasion[used], kind="stable")]
    starts = np.flatnonzero(np.diff(seen.animal[used] * len(names) + occasion[used], prepend=-1))
    used, first = used[starts], np.minimum.reduceat(seen.first[used], starts)
    is_next, is_earlier = np.diff(seen.animal[used]) == 0, np.diff(first) < 0
    compared = np.bincount(occasion[used][1:][is_next], minlength=len(names))
    earlier = np.bincount(occasion[used][1:][is_next & is_earlier], minlength=len(names))
    return [name for name, wrong, total in zip(names, earlier, compared, strict=True) if wrong > total / 2]
