"""The names that a user gives to sites. Designs speak of "site 2", and the names are put in afterwards."""

import re
from collections.abc import Mapping
from typing import Any

from ss_tui.model.design import Design
from ss_tui.model.diagram import Stop
from ss_tui.model.fields import Config

RELEASE_SITE = "release"
_PLACE = re.compile(r"\b(?:site|array) (\d+)\b|(?<!control )\brelease(?= to (?:site|array) \d)", re.IGNORECASE)


def site_keys(design: Design[Any], config: Config) -> list[str]:
    """The keys of a study's `sites` table, in river order: the release, if there is just one, and then 1, 2..."""
    return [key for key in map(site_key, design.diagram(config).stops) if key]


def site_key(stop: Stop) -> str:
    """Empty for a stop that cannot be named."""
    if stop.title == "Release":
        return RELEASE_SITE
    return stop.tag if stop.title in (f"Site {stop.tag}", f"Array {stop.tag}") else ""


def with_names(text: str, names: Mapping[str, str]) -> str:
    """One of a design's own phrases, such as "site 1 to site 2", with the sites' names in it."""
    if not names:
        return text
    return _PLACE.sub(lambda place: names.get(place[1] or RELEASE_SITE, place[0]), text)


def place_in(text: str) -> str:
    """The first site that one of a design's phrases speaks of, such as "array 2"."""
    place = _PLACE.search(text)
    return place[0] if place else ""
