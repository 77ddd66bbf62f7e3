"""What is offered when sightings come without a list of sites: those that there are, and a guess to edit."""

import shlex
from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from ss_tui.errors import listed
from ss_tui.histories.choices import Choices, sites_text
from ss_tui.histories.doubts import Guess, SiteOffer, SitesNeeded
from ss_tui.histories.reading import RELEASE
from ss_tui.histories.sightings import cautions
from ss_tui.histories.sightings.passages import PassageLog, Passages
from ss_tui.histories.sightings.sightings import Sightings
from ss_tui.histories.sightings.site_order import Comparisons, arrays_of, trips_of
from ss_tui.histories.site_names import WILDCARD
from ss_tui.remedies import Remark

_STRAY_SHARE = 0.02
"""A group that a site saw less of than this, beside the other groups, did not pass it: a bird or noise did."""


def sites_needed(sightings: Sightings, choices: Choices) -> SitesNeeded:
    guess = _guess(sightings, choices)
    sites = guess.sites[1:] if guess.implied_release else guess.sites
    in_arrays = {name for members in guess.offer.arrays.values() for name in members}
    counts = [f"{site} {n:,}" for site, n in guess.offer.animals.items() if site not in in_arrays and site != RELEASE]
    first = "The release is implied" if guess.implied_release else "The release is first"
    return SitesNeeded(
        f"The file ({sightings.layout}) does not say which sites to use, or their order.",
        "These are its sites, with the tags seen at each, in the order that the same tags pass them:\n  "
        + "\n  ".join(_in_lines(counts))
        + "".join(f"\n{remark}" for remark in guess.remarks)
        + f"\nOur guess follows, to check and edit. {first}, and + merges sites:\n"
        f"  --sites {shlex.quote(sites_text(sites))}",
        guess,
    )


def _guess(sightings: Sightings, choices: Choices) -> Guess:
    survey, implied = sightings.survey, sightings.has_tag_list
    receivers, is_dated = survey.places.names, survey.columns.time is not None
    arrays = _arrays(sightings)
    site_of = {receiver: array for array, members in arrays.items() for receiver in members}
    names = list(dict.fromkeys(site_of.get(name, name) for name in receivers))
    numbers = {name: i for i, name in enumerate(names)}
    merged = np.array([numbers[site_of.get(name, name)] for name in receivers])
    seen, early = (_merged(passages, merged) for passages in (survey.seen, survey.early))
    animals = {name: n for name, n in zip(names, _counts(seen.place, names), strict=True) if n}
    marked_at = survey.marked_at[survey.marked_at >= 0]
    release = names[np.bincount(merged[marked_at]).argmax()] if len(marked_at) and not implied else ""
    comparisons = Comparisons(trips_of(seen, names), is_dated)
    order = [release] if release else []
    order += comparisons.ordered({site: n for site, n in animals.items() if site != release})
    upstream = _passed_before(seen, early, names, numbers.get(release))
    unshared = _not_shared(seen, names, survey.group) if choices.has_control else []
    usable = {site: animals[site] for site in order if site == release or site not in (*upstream, *unshared)}
    sites = comparisons.sites_to_use(usable, seen.animals(), survey.animals, release)

    remarks = [*cautions.of_selection(sightings, [numbers[release]] if release else [], seen)]
    if stars := [array for array in order if array in arrays]:
        remarks.append(Remark(f"Receivers that share a name and most of their tags are one site: {listed(stars)}."))
    if left := [site for site in order if site in upstream]:
        remarks.append(Remark(f"Left out, since fish passed them before the release: {listed(left)}."))
    if left := [site for site in order if site in unshared and site != release]:
        remarks.append(Remark(f"Left out, since one of the groups never passes them: {listed(left)}."))
    if not is_dated:
        remarks.append(Remark("The file has no times, so the order is only that of its rows."))
    if not implied and not release:
        remarks.append(cautions.NO_TAG_LIST)
    remarks += cautions.of_release_sites(sightings, np.ones(survey.animals, bool), choices)

    at_receivers = dict(zip(receivers, _counts(survey.seen.place, receivers), strict=True))
    starred = {array: members for array, members in arrays.items() if array.endswith(WILDCARD)}
    spelled = {site: [site] if site in starred else arrays.get(site, [site]) for site in order}
    sites = tuple(tuple(name for site in together for name in spelled[site]) for together in sites)
    on_offer = {RELEASE: survey.animals} if implied else {}
    for site in order:
        if site not in arrays or site in starred:
            on_offer[site] = animals[site]
        on_offer |= {receiver: at_receivers[receiver] for receiver in arrays.get(site, ())}
    dropped = {name: on_offer[name] for site in order if site not in usable for name in spelled[site]}
    return Guess(
        SiteOffer(on_offer, starred, dropped),
        ((RELEASE,), *sites) if implied else sites,
        remarks,
        implied,
        not implied and not release,
        sightings.release_column,
        sightings.release_counts(np.ones(survey.animals, bool)) if sightings.release_column else {},
    )


def _arrays(sightings: Sightings) -> Mapping[str, Sequence[str]]:
    survey = sightings.survey
    if survey.columns.dialect.is_pit:
        return {}
    heard = [name for name, rows in zip(survey.places.names, survey.rows_at, strict=False) if rows]
    arrays = arrays_of(trips_of(survey.seen, survey.places.names), survey.places.names)
    sites_left = len(heard) - sum(len(members) - 1 for members in arrays.values())
    return arrays if sites_left > 1 else {}


def _merged(passages: Passages, site_of_place: np.ndarray) -> Passages:
    log = PassageLog()
    log.add(passages.animal, site_of_place[passages.place], passages.first)
    return log.passages()


def _counts(places: np.ndarray, names: Sequence[str]) -> list[int]:
    return list(map(int, np.bincount(places, minlength=len(names))))


def _passed_before(seen: Passages, early: Passages, names: Sequence[str], release: int | None) -> list[str]:
    """The sites that a third or more of their fish passed before their release, or before they reached its site."""
    reached = np.zeros(seen.animal.max() + 1, np.int64)
    reached[seen.animal[seen.place == release]] = seen.first[seen.place == release]
    is_before = (seen.first > 0) & (seen.first < reached[seen.animal])
    before = _counts(np.concatenate([early.place, seen.place[is_before]]), names)
    after = _counts(seen.place[~is_before], names)
    return [name for i, name in enumerate(names) if i != release and before[i] and 2 * before[i] >= after[i]]


def _not_shared(seen: Passages, names: Sequence[str], group: np.ndarray) -> list[str]:
    sizes = np.bincount(group[group >= 0])
    if np.count_nonzero(sizes) < 2:
        return []
    counts = np.zeros((len(sizes), len(names)))
    np.add.at(counts, (group[seen.animal], seen.place), 1)
    shares = counts[sizes > 0] / sizes[sizes > 0, None]
    return [name for name, at in zip(names, shares.T, strict=True) if at.min() < _STRAY_SHARE * at.max()]


def _in_lines(items: Iterable[str]) -> list[str]:
    lines = [""]
    for item in items:
        if len(lines[-1]) + len(item) > 74:
            lines.append("")
        lines[-1] += f"{item};  "
    return [line.rstrip("; ") for line in lines]
