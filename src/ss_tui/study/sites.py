"""The names that a user gives to sites. Designs speak of "site 2", and the names are put in afterwards."""

import re
from collections.abc import Mapping
from typing import Any

from ss_tui.model.design import Design
from ss_tui.model.diagram import RELEASE_SITE
from ss_tui.model.fields import Config

_PLACE = re.compile(
    r"\b(?:(?:site|array|route) (\d+)|group ([ab]))\b|(?<!control )\brelease(?= to (?:site|array) \d)", re.IGNORECASE
)


def site_keys(design: Design[Any], config: Config) -> list[str]:
    """The keys of a study's `sites` table, in river order: the release, if there is just one, and then 1, 2..."""
    stops, lanes = design.diagram(config)
    return [key for key in (*(stop.key for stop in stops), *(lane.key for lane in lanes)) if key]


def with_names(text: str, names: Mapping[str, str]) -> str:
    """One of a design's own phrases, such as "site 1 to site 2", with the sites' names in it."""
    if not names:
        return text
    return _PLACE.sub(lambda place: names.get(place[1] or place[2] or RELEASE_SITE, place[0]), text)
