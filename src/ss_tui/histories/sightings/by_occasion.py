"""Histories from sightings of animals that are caught again from time to time."""

import re
from collections.abc import Sequence
from datetime import date
from itertools import pairwise

import numpy as np

from ss_tui.errors import listed
from ss_tui.histories.choices import Choices
from ss_tui.histories.limits import check_length
from ss_tui.histories.reading import RELEASE, Reading, apart
from ss_tui.histories.sightings import cautions
from ss_tui.histories.sightings.sightings import Sightings
from ss_tui.histories.sightings.survey import period_name
from ss_tui.model.stats.histories import REMOVED, SEEN

_NUMBER = re.compile(r"-?[0-9]{1,12}(\.[0-9]{1,12})?")


def read(sightings: Sightings, choices: Choices) -> Reading:
    survey, account, every = sightings.survey, sightings.account, sightings.survey.columns.every
    known = survey.places.names
    names = [name for name, rows in zip(known, survey.rows_at, strict=False) if rows]
    releases = _staggered_releases(sightings, min(names)) if every and sightings.has_tag_list else []
    are_numbers = all(map(_NUMBER.fullmatch, names))
    if every or are_numbers:
        names = sorted({*names, *releases}, key=float if are_numbers else str)
    check_length(len(names))
    implied = sightings.has_tag_list and not releases
    sites = [RELEASE, *names] if implied else names
    occasions = {name: occasion for occasion, name in enumerate(sites)}
    occasion_of = np.array([occasions.get(name, -1) for name in known])

    codes, seen, dead = sightings.no_codes(len(sites)), survey.seen, survey.recovered
    codes[seen.animal, occasion_of[seen.place]] = ord(SEEN)
    codes[dead.animal, occasion_of[dead.place]] = ord(REMOVED)
    if implied:
        codes[:, 0] = ord(SEEN)
    elif releases:
        codes[np.arange(len(releases)), [occasions[name] for name in releases]] = ord(SEEN)
        account.say(f"Each animal starts in the {every} of its release.")

    if every or are_numbers:
        _warn_of_gaps(names, every, sightings)
    elif not choices.sites:
        account.say(
            f"The occasions are in the order that they first appear: {listed(names)}.",
            "--sites orders them.",
            "Press {s} to order them.",
        )
        if backwards := cautions.of_order(sightings, occasion_of[seen.place], sites):
            account.warn(
                f"Most animals have {listed(backwards)} above the occasion that we put before it. Check the order.",
                "Give it with --sites.",
            )
    return Reading(sightings.layout, apart(sites), sightings.counted(codes), account, implied)


def _staggered_releases(sightings: Sightings, first: str) -> list[str]:
    """Each animal's occasion of release, unless all went out together by the first."""
    survey = sightings.survey
    days = {moment: period_name(moment, survey.columns.every) for moment in set(survey.released.tolist())}
    if len(set(days.values()) - {""}) < 2 and max(days.values()) <= first:
        return []
    earliest = min(name for name in (first, *days.values()) if name)
    return [days[moment] or earliest for moment in survey.released.tolist()]


def _warn_of_gaps(names: Sequence[str], every: str, sightings: Sightings) -> None:
    steps = [round(_time(later, every) - _time(earlier, every), 9) for earlier, later in pairwise(names)]
    usual = {"week": 7}.get(every, 1) if every else min(steps, default=0)
    gaps = [f"{names[i]} to {names[i + 1]}" for i, step in enumerate(steps) if step > usual]
    if gaps and (len(set(steps)) > 1 or every):
        sightings.account.warn(
            f"There is a gap between occasions, with no sightings: {listed(gaps, most=5)}. "
            "The survival across one covers the whole of it."
        )


def _time(name: str, every: str) -> float:
    """In days, months or years, as suits the period."""
    if every == "month":
        return 12 * int(name[:4]) + int(name[5:])
    return date.fromisoformat(name).toordinal() if every in ("week", "day") else float(name)
