"""Where each input of a single release comes from once a site is inserted or removed.

With K sites, only sites 1 to K - 1 have inputs of their own. The last reach and the last site share SP.
"""

from ss_tui.model.parts import Origin, SiteChange

_AT_A_SITE = ("R", "P", "D")


def insertion(sites: int, new: int) -> SiteChange:
    places = {old: old if old < new else old + 1 for old in range(sites + 1)}
    origins = _carried_over(places, sites, sites + 1)
    if new < sites:
        origins[f"S{new}"] = origins[f"S{new + 1}"] = Origin([f"S{new}"], power=0.5)
    elif new == sites:
        origins[f"S{new}"] = origins["SP"] = Origin(["SP"], power=0.5)
    else:
        origins[f"S{sites}"] = origins[f"P{sites}"] = Origin(["SP"], power=0.5)
        del origins["SP"]
    return SiteChange({"reaches": sites + 1}, places, origins)


def removal(sites: int, gone: int) -> SiteChange:
    places = {old: old if old < gone else old - 1 for old in range(sites + 1) if old != gone}
    origins = _carried_over(places, sites, sites - 1)
    if gone < sites - 1:
        origins[f"S{gone}"] = Origin([f"S{gone}", f"S{gone + 1}"])
    elif gone == sites - 1:
        origins["SP"] = Origin([f"S{gone}", "SP"])
    else:
        origins["SP"] = Origin([f"S{gone - 1}", f"P{gone - 1}"])
    return SiteChange({"reaches": sites - 1}, places, origins)


def _carried_over(places: dict[int, int], sites_before: int, sites_after: int) -> dict[str, Origin]:
    """Each site takes its own inputs, and the reach above it, to its new number."""
    origins = {"R0": Origin(["R0"]), "SP": Origin(["SP"])}
    for old, new in places.items():
        if 0 < old < sites_before and new < sites_after:
            origins |= {f"{prefix}{new}": Origin([f"{prefix}{old}"]) for prefix in ("S", *_AT_A_SITE)}
    return origins
