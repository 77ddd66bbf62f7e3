"""Whether a file's capture histories can have come from a design, and the releases and removals in them."""

from collections.abc import Sequence

from ss_tui.errors import listed, quoted
from ss_tui.model.stats.histories import Histories
from ss_tui.remedies import DataError

MOST_SITES = 30


def require_groups(design: str, groups: Sequence[Histories], releases: Sequence[str]) -> None:
    """One group for each of the design's releases."""
    if len(groups) == len(releases):
        return
    if len(releases) == 1:
        raise DataError(f"{design} takes one group, and there are {len(groups)}.", "Join them with --pool.")
    raise DataError(
        f"{design} takes {len(releases)} groups ({listed(releases)}), not {len(groups)}.",
        "Split the file with --by, and name the groups in that order with --order.",
    )


def require_sites(design: str, groups: Sequence[Histories], fewest: int, most: int | None = None) -> int:
    """The number of sites after the release."""
    sites = groups[0].occasions - 1
    if sites < fewest:
        needed = "1 site" if fewest == 1 else f"{fewest} sites"
        raise DataError(
            f"{design} needs at least {needed} after the release, and these histories have {sites}.",
            "If their first column is a detection and not the release, use --release implied.",
            "If their first column is a detection and not the release, press {r}.",
        )
    if most and sites > most:
        raise DataError(
            f"{design} takes at most {most} sites after the release, and these histories have {sites}.",
            "Merge or leave out some with --sites.",
            "Press {s} to merge or leave out some.",
        )
    return sites


def require_one_release(design: str, groups: Sequence[Histories]) -> None:
    for group in groups:
        if late := sum(group.newly_released()[1:]):
            raise DataError(
                f"{design} has one release for each group, but {late:,} of the animals in {quoted(group.name)} "
                "start after the first site. If they were marked later, leave them out of the file.",
                "If all were released above it, use --release implied or, for sightings, give their list with --tags.",
                "If all were released above it, press {r} or, for sightings, {l} to add their list.",
            )


def first_releases(groups: Sequence[Histories], releases: Sequence[str]) -> dict[str, float]:
    return {name: group.newly_released()[0] for name, group in zip(releases, groups, strict=True)}


def removal_shares(groups: Sequence[Histories]) -> dict[str, float]:
    """D1, D2...: of all the fish seen at a site, the share taken out."""
    tallies, removed = [group.tally() for group in groups], [group.removed() for group in groups]
    shares = {}
    for site in range(1, groups[0].occasions - 1):
        seen = sum(float(tally[site].seen[0]) for tally in tallies)
        shares[f"D{site}"] = sum(taken[site] for taken in removed) / seen if seen else 0.0
    return shares
