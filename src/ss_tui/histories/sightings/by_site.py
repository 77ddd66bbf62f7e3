"""Histories from sightings of animals that pass sites in turn."""

import numpy as np

from ss_tui.errors import InputError, listed, nearest, quoted
from ss_tui.histories.arranging import short_name
from ss_tui.histories.choices import Choices, Sites
from ss_tui.histories.reading import RELEASE, Reading
from ss_tui.histories.sightings import cautions
from ss_tui.histories.sightings.guessing import sites_needed
from ss_tui.histories.sightings.sightings import Sightings
from ss_tui.histories.site_names import matches, positions
from ss_tui.model.stats.histories import MISSED, REMOVED, SEEN


def read(sightings: Sightings, choices: Choices) -> Reading:
    if not choices.sites:
        raise sites_needed(sightings, choices)
    survey, account, implied = sightings.survey, sightings.account, sightings.has_tag_list
    sites = _as_spelled(sightings, _below_release(sightings, choices.sites) if implied else choices.sites)
    members = positions(sites, survey.places.names)
    if implied:
        sites, members = ((RELEASE,), *sites), [[], *members]
    occasion_of = np.full(len(survey.places.names), -1)
    for position, places in enumerate(members):
        occasion_of[places] = position
    account.leave_out(
        "rows at sites that are not listed", int(survey.rows_at[: len(occasion_of)][occasion_of < 0].sum())
    )

    codes, seen, dead = sightings.no_codes(len(sites)), survey.seen, survey.recovered
    occasion, found_at = occasion_of[seen.place], occasion_of[dead.place]
    codes[seen.animal[occasion >= 0], occasion[occasion >= 0]] = ord(SEEN)
    codes[dead.animal[found_at > 0], found_at[found_at > 0]] = ord(REMOVED)  # At the release it removes nothing.
    if implied:
        codes[:, 0] = ord(SEEN)
    among = (codes != ord(MISSED)).any(axis=1)

    lacks_list = not implied and not (survey.marked_at >= 0).any()
    account.warnings += cautions.of_selection(sightings, members[0], seen)
    backwards = cautions.of_order(sightings, occasion, list(map(short_name, sites)))
    if backwards and survey.columns.time is not None:
        account.warn(
            f"Most animals reach {listed(backwards)} earlier than the site listed before. Are they in river order?",
            "Without --sites you get our guess.",
            "Press {s} to order them.",
        )
    if lacks_list:
        account.warnings.append(cautions.NO_TAG_LIST)
    account.warnings += cautions.of_release_sites(sightings, among, choices)
    account.warnings += cautions.of_dates(sightings, among, occasion >= 0)
    if survey.columns.dialect.is_pit:
        account.warnings.append(cautions.NO_REMOVALS)
    return Reading(sightings.layout, sites, sightings.counted(codes), account, implied, takes_tag_list=lacks_list)


def _below_release(sightings: Sightings, sites: Sites) -> Sites:
    """The release is implied, but may have been listed all the same."""
    survey = sightings.survey
    is_our_name = sites[0][0].casefold() == RELEASE.casefold()
    is_release_site = all(matches(name, survey.release_sites.names) for name in sites[0])
    if (is_our_name or is_release_site) and not matches(sites[0][0], survey.places.names):
        return sites[1:]
    if is_release_site and np.isin(survey.marked_at, positions(sites[:1], survey.places.names)[0]).any():
        return sites[1:]
    return sites


def _as_spelled(sightings: Sightings, sites: Sites) -> Sites:
    """As the file spells them. Says which are several, and which it does not have."""
    survey, account, known = sightings.survey, sightings.account, sightings.survey.places.names
    if not any(matches(name, known) for together in sites for name in together):
        raise InputError(f"The file has none of these sites. Its own are {listed(known, most=20)}.")
    is_pit, spelled = survey.columns.dialect.is_pit, {}
    for name in (name for together in sites for name in together):
        found = [known[i] for i in matches(name, known)]
        spelled[name] = found[0] if len(found) == 1 else name.upper() if is_pit else name
        if len(found) > 1:
            account.say(f"{name} is {listed(sorted(found, key=lambda site: (len(site), site)), most=12)}.")
        if not found:
            match = nearest(name, sorted(known))
            problem = f"The file has no row for the site {quoted(name)}." + (f" Did you mean {match}?" if match else "")
            is_marked = (survey.marked_at >= 0).any() and not sightings.has_tag_list
            if is_marked and not any(matches(release, known) for release in sites[0]):
                raise InputError(f"{problem} The first site is where the fish were marked.")
            account.warn(problem)
    return tuple(tuple(spelled[name] for name in together) for together in sites)
